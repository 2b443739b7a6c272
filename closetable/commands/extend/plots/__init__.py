"""Figures of closed tables."""
