"""Learning components and structure from what whole systems did."""
