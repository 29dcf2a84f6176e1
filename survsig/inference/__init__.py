"""Learn from the lifetimes and inspections of whole systems."""
