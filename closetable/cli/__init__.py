"""The command line. Modules here import NumPy only when a command runs, so help is quick."""
