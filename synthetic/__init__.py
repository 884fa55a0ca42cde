"""A seeded generator of pages with known text and a true mask for each layer."""
