"""Multi-valued decision diagrams."""
