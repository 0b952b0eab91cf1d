"""Local search on a sparse copy of the coupling."""
