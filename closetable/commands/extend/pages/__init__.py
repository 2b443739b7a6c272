"""What the summary and the report say of closed tables."""
