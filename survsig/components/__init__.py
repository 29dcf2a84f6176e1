"""Component models: what is known of the chance that a component works at a time."""
