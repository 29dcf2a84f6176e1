"""Readers of networks, one for each format."""
