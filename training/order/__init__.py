"""Train the layout model on generated boxes."""
