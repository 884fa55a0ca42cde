"""A page's text: words, lines, readings, edits and regions; and the formats that carry them."""
