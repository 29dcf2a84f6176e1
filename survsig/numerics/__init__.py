"""Searches and integrals that know nothing of systems or components."""
