"""Parts sheets."""
