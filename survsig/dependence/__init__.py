"""Components that do not fail independently."""
