"""Analyses built on closed tables."""
