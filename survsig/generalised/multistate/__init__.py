"""Systems and components with more than two states."""
