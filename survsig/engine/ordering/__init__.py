"""Variable orders that keep a network's BDD narrow."""
