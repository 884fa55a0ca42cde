"""Decide word by word between print and handwriting."""

from __future__ import annotations

import cv2
import numpy as np

from . import arrays
from .arrays import TEXT_HEIGHT, Array, Components
from .inks import foreign_ink_share
from .layers import Finding, Found, Groups, Layers
from .marks import COLOUR_BONUS
from .prepare import Page

WORD_GAP = (1.0, 0.4)  # text heights, across and down
# Less ink than a letter's is too little evidence.
MIN_AREA = 0.25  # square text heights
# The certainty that a word needs falls from the first to the second as its ink grows to AMPLE.
MIN_CERTAINTY = (0.92, 0.76)
AMPLE = 2.5  # square text heights
# Beside accepted handwriting, this is enough: dots, accents and loose strokes go with it.
MIN_CERTAINTY_NEARBY = 0.62
NEARBY = 2.5  # text heights
# A stroke with less print in it than this is all handwriting.
MAX_PRINT_SHARE = 0.25


def settle_strokes(layers: Layers) -> None:
    """Give a written stroke's loops and flourishes to the handwriting, in place.

    Taken for marks, they would be cut out of a signature that is to be kept.
    """
    if min(layers.handwriting.max(), layers.marks.max()) < 60:
        return
    by_pen = cv2.add(layers.handwriting, layers.marks)
    strokes = Components.of(arrays.above(by_pen, 50))
    written = strokes.total(layers.handwriting) > strokes.total(layers.marks)
    pixels = strokes.pixels[written[strokes.owners]]
    layers.handwriting.flat[pixels], layers.marks.flat[pixels] = by_pen.flat[pixels], 0


def find_handwriting(page: Page, layers: Layers) -> Found:
    """Return the page's handwritten words, in working coordinates."""
    proposed = layers.proposed(layers.handwriting)
    if not cv2.countNonZero(proposed):
        return Found(proposed)
    words = Groups.of(proposed, WORD_GAP[0] * TEXT_HEIGHT, WORD_GAP[1] * TEXT_HEIGHT)
    area, certainty = words.area / TEXT_HEIGHT**2, words.mean(layers.certainty)
    evidence = certainty + COLOUR_BONUS * foreign_ink_share(page, layers, words)
    accepted = (area >= MIN_AREA) & (evidence >= np.interp(area, (MIN_AREA, AMPLE), MIN_CERTAINTY))
    near = arrays.dilate(words.mask(accepted), 2 * NEARBY * TEXT_HEIGHT, NEARBY * TEXT_HEIGHT)
    accepted |= (words.mean(near) > 0.3) & (evidence >= MIN_CERTAINTY_NEARBY)
    mask = words.mask(accepted)
    listed = np.flatnonzero(accepted & (area >= MIN_AREA))
    findings = [Finding("handwriting", words.parts.box(n), float(certainty[n])) for n in listed]
    return Found(mask, findings)


def whole_strokes(layers: Layers, handwriting: Array) -> Array:
    """The mask of connected ink that is voted handwriting as a whole.

    Scraps that the network calls print in the middle of a written word would be read as junk.
    """
    if not cv2.countNonZero(handwriting):
        return handwriting
    written = arrays.above(cv2.max(layers.print, layers.handwriting), 70)
    strokes = Components.of(written)
    printed = strokes.total(layers.print)
    sure = strokes.count(arrays.above(layers.print, 200) & arrays.below(layers.foreign, 50))
    by_hand = strokes.total(layers.foreign & arrays.dilate(handwriting, 3))
    scraps = (printed < MAX_PRINT_SHARE * (printed + by_hand)) & (sure < 0.1 * TEXT_HEIGHT**2)
    return strokes.mask(scraps)
