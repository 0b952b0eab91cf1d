"""What is on the air, and what it would take to change it."""
