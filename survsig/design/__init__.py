"""Where redundancy, swaps and money do most good."""
