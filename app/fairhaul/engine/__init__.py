"""Planning: a request compiles to a problem, an algorithm solves it, and one evaluator reports on the result."""
