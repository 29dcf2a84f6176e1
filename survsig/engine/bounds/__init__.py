"""Limited-width diagrams that enclose a system."""
