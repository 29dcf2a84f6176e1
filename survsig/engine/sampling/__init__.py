"""Replications: a random order within each type, and the cells in which the system then fails."""
