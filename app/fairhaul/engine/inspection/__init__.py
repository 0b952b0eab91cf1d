"""Questions about a finished plan, answered by the same physics that made it."""
