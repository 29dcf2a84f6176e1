"""Readers of fault trees, one for each format."""
