"""Where a table ends, and how q gets there: one file an ending, and `registry.py`."""
