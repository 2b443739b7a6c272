"""`read`: the tables of a file in tidy form."""
