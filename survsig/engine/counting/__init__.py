"""Count the working states of a BDD, by type."""
