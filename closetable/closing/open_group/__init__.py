"""Keeping what a file says of its open age group."""
