"""What follows from a structure and models of its components."""
