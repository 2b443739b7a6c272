"""`compare`: fit several laws to one window, and rank them."""
