"""Exact answers for small subsets of a network."""
