"""Repair crews that serve several types."""
