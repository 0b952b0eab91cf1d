"""What fairness means, one objective to a file."""
