"""Read amounts, and check a table's against each other."""
