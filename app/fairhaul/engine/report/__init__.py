"""From an assignment to the figures and sentences of a plan, always by the full physics."""
