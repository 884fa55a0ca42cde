"""Levels that several stages share."""

SURE_WORD = 0.8  # an engine's confidence; below it, a word is worth a person's look

# Of cover and of certainty, of 255.
HINT = 50  # less is the network's noise
FAINT = 60  # the doubtful ends and crumbs of a stroke reach this
STROKE = 100  # a stroke thinner than a pixel is still unbroken at this level
LIKELY = 110  # more likely than not, since a blurred edge never reaches half
HALF = 127  # keeps a shape's area, so it also turns a resampled mask back into one
SURE = 185  # the network seldom errs above this certainty
FULL = 200  # the core of a stroke
