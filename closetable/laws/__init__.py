"""The laws of old-age mortality, one family a file."""
