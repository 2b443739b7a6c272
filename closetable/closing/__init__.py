"""Joining a fitted tail to the data and ending the table."""
