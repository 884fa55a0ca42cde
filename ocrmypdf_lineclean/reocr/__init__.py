"""The second look: read doubtful places again, align the readings, and select among them."""
