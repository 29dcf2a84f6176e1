"""Signatures over several moments or states."""
