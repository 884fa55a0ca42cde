"""Find dust and halftone dots, and spare full stops, accents and the dots of other scripts."""

import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT
from ..evidence.layers import Found, FoundByStage, Layers
from ..evidence.page import Page

# Punctuation lies this close to a letter, the last dot of a spaced ellipsis included.
MAX_PUNCTUATION_GAP = 3.0  # x-heights
# A page with this many dots far from any text has them among the text too.
MIN_DUSTY = 25
# Less ink than a full stop has in all but the thinnest type.
MAX_DUST_MASS = 6.0  # pixels
# A dot this close to a letter may be a piece of it, or its accent.
MAX_FRAGMENT_GAP = 0.25  # x-heights
MIN_FOREIGN = 90  # of 255; the dots of a leader reach this, and are no dust


def find_dust(page: Page, layers: Layers, earlier: FoundByStage) -> Found:
    """Return the dots that belong to no layer, or that lie far from all other ink."""
    parts, small = page.specks.parts, page.specks.small
    claimed = parts.total(layers.print) + parts.total(layers.foreign)
    unclaimed = claimed < 0.2 * parts.total(layers.ink)
    reach = 2 * MAX_PUNCTUATION_GAP * X_HEIGHT
    larger = parts.mask(~small) | arrays.above(layers.foreign, MIN_FOREIGN)
    # Dots that lie close together may be dot-matrix letters, or very small ones.
    larger |= arrays.opening(arrays.dilate(parts.mask(small & ~unclaimed), 5), 13, 1)
    isolated = parts.count(arrays.dilate(larger, reach, reach / 2)) == 0
    dust, mass = small & (unclaimed | isolated), parts.total(layers.ink) / 255
    if np.count_nonzero(small & isolated) >= MIN_DUSTY:
        # The dust in the margins sets the size limit for dust between the words.
        faint = mass <= min(MAX_DUST_MASS, np.quantile(mass[small & isolated], 0.9))
        detached = parts.count(arrays.dilate(larger, 2 * MAX_FRAGMENT_GAP * X_HEIGHT)) == 0
        dust |= small & faint & detached
    return Found(parts.mask(dust))
