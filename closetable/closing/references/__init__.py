"""Standard tables: finding each table's own, and converging to it."""
