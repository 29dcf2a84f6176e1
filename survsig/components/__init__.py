"""Component models: what is known of the probability that a component works at a time."""
