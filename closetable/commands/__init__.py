"""One folder a command, the registry that lists them, and the runner that they share."""
