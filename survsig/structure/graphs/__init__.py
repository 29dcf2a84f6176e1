"""Graphs as users give them, checked and made plain."""
