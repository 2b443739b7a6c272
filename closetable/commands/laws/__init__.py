"""`laws`: the laws, with formulas and sources."""
