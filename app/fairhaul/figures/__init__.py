"""Charts of a study and the map of a plan, as PNG or SVG."""
