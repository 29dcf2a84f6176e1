"""Probabilities on a BDD."""
