"""The families of lifetimes that have a name in fits, priors, studies and R."""
