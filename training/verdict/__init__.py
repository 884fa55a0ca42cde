"""Fit the small network that judges the second look's words."""
