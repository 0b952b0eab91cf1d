"""Antennas, their patterns, and the loss between any two of them. It knows nothing of carriers, pins or powers."""
