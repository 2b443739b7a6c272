"""What each command's summary and report say, one command a file."""
