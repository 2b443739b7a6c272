"""`inspect`: how a file was understood."""
