"""Each paper's own measure, for the product and for a compact version of its method."""
