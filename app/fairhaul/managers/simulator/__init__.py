"""A simulated RESTCONF controller and its radios, for trying a pull and a rollout without a network."""
