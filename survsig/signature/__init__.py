"""Signatures: what the structure contributes to the reliability."""
