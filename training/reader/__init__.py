"""Train the built-in reader: a small CTC line recogniser for the Latin script."""
