"""Signatures that are estimated from replications."""
