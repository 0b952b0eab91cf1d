"""Studies: from one request to many plans, and from their summaries to a table."""
