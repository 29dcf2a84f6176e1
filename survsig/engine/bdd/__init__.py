"""Quasi-reduced binary decision diagrams."""
