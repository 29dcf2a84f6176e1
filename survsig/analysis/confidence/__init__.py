"""The statistical error of a result."""
