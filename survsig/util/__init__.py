"""Helpers that know nothing of reliability."""
