"""Clients for network managers and webhook targets, and the rules of a rollout."""
