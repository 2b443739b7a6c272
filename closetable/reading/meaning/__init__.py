"""Strip to tables: measure, scale, groups, last rows and exposures."""
