"""Ages that are overstated or heaped: finding them, and the correction of --overstated-ages."""
