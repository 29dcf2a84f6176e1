"""Pictures of systems."""
