"""Fit the small network that scores the second look's words."""
