"""Durable workflows, and the processes that solve plans."""
