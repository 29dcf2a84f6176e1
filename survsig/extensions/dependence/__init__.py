"""Components that fail together."""
