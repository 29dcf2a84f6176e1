"""What a study writes out."""
