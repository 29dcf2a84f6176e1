"""Design decisions, dependence, generalised signatures and private evaluation."""
