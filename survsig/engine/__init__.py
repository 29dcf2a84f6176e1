"""Arrays in, arrays out: ordering, frontier search, decision diagrams and counting."""
