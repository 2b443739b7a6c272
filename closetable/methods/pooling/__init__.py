"""--pool: the parts of one population lean on the whole, as far as their own deaths are few."""
