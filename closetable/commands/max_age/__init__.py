"""`max-age`: Thomson's maximum age."""
