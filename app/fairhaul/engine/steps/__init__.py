"""The steps that algorithms are made of."""
