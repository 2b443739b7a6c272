"""The limits of --interval."""
