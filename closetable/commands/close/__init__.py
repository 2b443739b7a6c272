"""`close`: the best table that we can make. It chooses the options of `extend` for the user."""
