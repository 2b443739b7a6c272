"""Fitting a law to a window of ages: solver, losses, goodness of fit, uncertainty."""
