"""Redundancy, allocation and swaps."""
