"""Systems that share components."""
