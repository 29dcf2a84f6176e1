"""Evaluate a system without showing its makers' data."""
