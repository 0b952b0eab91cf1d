"""Network files in: from bytes to tables, from tables to rows of values, from rows to a topology."""
