"""The availability of plant whose components are restored."""
