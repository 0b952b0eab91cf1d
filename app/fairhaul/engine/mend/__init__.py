"""The mend: channels and powers for a network that is on the air, within the work that is allowed."""
