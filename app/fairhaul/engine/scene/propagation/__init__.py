"""Propagation models, one to a file. Each adds its part to the `Losses` that every consumer reads."""
