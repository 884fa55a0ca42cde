"""Decide word by word between print and handwriting."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT
from ..evidence.layers import Found, FoundByStage, Groups, Layers
from ..evidence.page import Page
from .passages import find_passages

WORD_GAP = (1.0, 0.4)  # x-heights, across and down
# Less ink than a letter's is too little evidence.
MIN_AREA = 0.25  # square x-heights
# The certainty that a word needs falls from the first to the second as its ink grows to AMPLE.
MIN_CERTAINTY = (0.92, 0.76)
AMPLE = 2.5  # square x-heights
# Beside accepted handwriting, this is enough: dots, accents and loose strokes go with it.
MIN_CERTAINTY_NEARBY = 0.62
NEARBY = 2.5  # x-heights


def find_handwriting(page: Page, layers: Layers, earlier: FoundByStage) -> Found:
    """Return the mask of the page's handwritten words, and a finding for each passage."""
    if layers.runs_down:  # the network takes print that lies on its side for handwriting
        return Found(arrays.blank(layers.ink))
    proposed = layers.proposed(layers.handwriting)
    if not cv2.countNonZero(proposed):
        return Found(proposed)
    words = Groups.of(proposed, WORD_GAP[0] * X_HEIGHT, WORD_GAP[1] * X_HEIGHT)
    area, certainty = words.area / X_HEIGHT**2, words.mean(layers.certainty)
    needed = np.interp(area, (MIN_AREA, AMPLE), MIN_CERTAINTY)
    accepted = (area >= MIN_AREA) & (certainty >= needed)
    near = arrays.dilate(words.mask(accepted), 2 * NEARBY * X_HEIGHT, NEARBY * X_HEIGHT)
    accepted |= (words.mean(near) > 0.3) & (certainty >= MIN_CERTAINTY_NEARBY)
    mask = words.mask(accepted)
    rules = earlier["rules"].mask if "rules" in earlier else arrays.blank(mask)
    return Found(mask, find_passages(layers, mask, rules))
