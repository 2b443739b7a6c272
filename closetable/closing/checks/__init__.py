"""Warnings for what would embarrass the user of a closed table."""
