"""Learns the numbers that ship with closetable: see docs/training.md."""
