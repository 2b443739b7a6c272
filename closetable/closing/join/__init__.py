"""The input at single ages, and how it meets the tail."""
