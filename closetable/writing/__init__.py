"""The output table, one file a format; and the safe replacement of files."""
