"""What would raise the level of a plan: changes are proposed, screened on a few links, and tried on the whole."""
