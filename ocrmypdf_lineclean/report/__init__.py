"""JSON and HTML views of what was done to pages."""
