"""A batch of life tables as arrays, their arithmetic, and how they are related."""
