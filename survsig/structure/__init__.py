"""Systems: what has to work for the whole to work."""
