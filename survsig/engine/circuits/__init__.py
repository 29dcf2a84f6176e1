"""From gates to a BDD."""
