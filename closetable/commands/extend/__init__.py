"""`extend`: close each table as the options ask."""
