"""`lifespan`: the modal age, compression and the oldest age."""
