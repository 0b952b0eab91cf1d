"""The problem that every algorithm works on, and its physics."""
