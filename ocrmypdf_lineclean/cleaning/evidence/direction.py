"""Tell a page whose lines run down, as vertical Japanese or a sheet on its side, from the rest."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Mask
from ...core.components import Components

# Closes the gaps between letters and most between words, but not those between lines.
GAP = 0.7  # x-heights
# About a word: a few letters that happen to lie one above the other are shorter.
MIN_RUN = 5.0  # x-heights
# A blot, a picture or a halftone is this thick both ways, and says nothing.
MAX_THICKNESS = 4.0  # x-heights
# Tables have a few turned headings, and margins a turned note.
MIN_LEAD = 2.5  # times the ink that runs across
MIN_EVIDENCE = 15  # square x-heights
# Smaller ink is a speck; longer ink is a rule if it is thin, and a border if it is not.
MIN_LETTER, MAX_STROKE, MAX_WORD = 0.4, 2.2, 10.0  # x-heights
MIN_ASPECT = 1.2  # a figure is taller than this for its width, and a Chinese character is not
REDUCTION = 2


def runs_down(text: Mask, rules: Mask) -> bool:
    """Whether the letters in a working-size mask follow each other down the page.

    No line of text runs through `rules`.
    """
    if _is_upright(text):
        return False
    unit = X_HEIGHT / REDUCTION
    small = arrays.above(arrays.resize(text, arrays.scaled(arrays.size_of(text), 1 / REDUCTION)), 0)
    parts = Components.of(small)
    thick = np.minimum(parts.width, parts.height) > MIN_LETTER * unit
    letters = (parts.extent > MIN_LETTER * unit) & (
        parts.extent < np.where(thick, MAX_WORD, MAX_STROKE) * unit
    )
    # As boxes, since the strokes of a kana leave most of its square empty.
    small = arrays.blank(small)
    for label in np.flatnonzero(letters[1:]) + 1:
        small[parts.window(label)] = 255
    lined = []
    walls = arrays.above(arrays.resize(rules, arrays.size_of(small)), 0)
    for turned, wall in ((small, walls), (cv2.transpose(small), cv2.transpose(walls))):
        words = arrays.closing(turned, GAP * unit, 1) & ~arrays.opening(wall, 1, MAX_STROKE * unit)
        words = words & ~arrays.opening(words, 1, MAX_THICKNESS * unit)
        # Thinner than a letter's body is a rule.
        lined.append(cv2.countNonZero(arrays.opening(words, MIN_RUN * unit, 0.4 * unit)))
    return lined[1] > max(MIN_LEAD * lined[0], MIN_EVIDENCE * unit**2)


def _is_upright(text: Mask) -> bool:
    """Whether most letters stand upright. Closely set rows of figures form columns too."""
    parts = Components.of(text)
    sized = (parts.extent > X_HEIGHT) & (parts.extent < MAX_STROKE * X_HEIGHT)
    tall = np.count_nonzero(sized & (parts.height > MIN_ASPECT * parts.width))
    wide = np.count_nonzero(sized & (parts.width > MIN_ASPECT * parts.height))
    return bool(tall > max(MIN_LEAD * wide, np.count_nonzero(sized) / 2))


def upright(image: arrays.Plane, down: bool) -> arrays.Plane:
    """Return a page whose lines run `down` turned so that they run across, the first on top."""
    return cv2.rotate(image, cv2.ROTATE_90_COUNTERCLOCKWISE) if down else image


def turned_back(image: arrays.Plane, down: bool) -> arrays.Plane:
    return cv2.rotate(image, cv2.ROTATE_90_CLOCKWISE) if down else image
