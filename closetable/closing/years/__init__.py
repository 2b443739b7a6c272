"""Closing a series of years: from a base year, and along the generations."""
