"""From a network to its BDD, by frontier search."""
