"""Find letter-sized ink, kept or erased, on which no word was read."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from ..core import arrays, boxes
from ..core.arrays import X_HEIGHT, Array, Mask
from ..core.boxes import window
from ..core.components import Components
from ..core.findings import Box
from ..core.levels import SURE_WORD
from ..text.words import Word
from .align import MAX_PHRASE_GAP
from .masks import PageMasks
from .trust import is_believed

# The chance that a word is won on it, by the network's certainty that it is no print.
CHANCES = {0.7: 0.5, 1.0: 0.03}
# Few people write lower than this, so the network is not believed on such a phrase.
MAX_SMALL_PRINT = 1.3  # x-heights
# A letter is at least the first this tall. Taller ink than the second is a picture or a border.
LETTER_HEIGHTS = (0.55, 7.0)  # x-heights
# Slivers of a border are narrower than a 1, and curves and signatures emptier than any type.
MIN_WIDTH, MIN_DENSITY = 0.28, 0.13  # x-heights, and of the box
MAX_SLIVER = 0.55  # of its height; beside all text, such ink is the edge of the sheet and no 1
WORD_GAP = 1.6  # x-heights; joins unread letters into a phrase
WORD_LENGTH = 6.0  # x-heights, on average
MIN_ENTRY = 3.0  # x-heights; long enough for a baseline


class Phrase(NamedTuple):
    box: Box
    gain: float  # the right words that reading it is expected to win


def unread_phrases(words: list[Word], masks: PageMasks) -> Iterator[Phrase]:
    ink, sure = masks.ink(), [w.box for w in words if w.confidence >= SURE_WORD and len(w.text) > 1]
    for word in filter(is_believed, words):
        ink[window(word.box, 2, 2)] = 0
    # Print first: with the signature that crosses it, a name falls into pieces.
    for item in (
        _phrases(ink & masks.printed, masks) if cv2.countNonZero(ink & masks.written) else ()
    ):
        if item.box[2] - item.box[0] > MIN_ENTRY * X_HEIGHT:
            ink[window(item.box, X_HEIGHT / 2)] = 0
            yield item
    left, _, right, _ = boxes.around(sure or [(0, 0, *masks.size)])
    for item in _phrases(ink, masks):
        box, reach = item.box, MAX_PHRASE_GAP * X_HEIGHT
        outside = box[2] < left - reach or box[0] > right + reach
        if not (outside and box[2] - box[0] < MAX_SLIVER * (box[3] - box[1])):
            yield item


def _phrases(ink: Mask, masks: PageMasks) -> Iterator[Phrase]:
    if not cv2.countNonZero(ink):
        return
    parts = Components.of(arrays.dilate(ink, 3))
    height = (parts.height - 2) / X_HEIGHT
    letters = (height > LETTER_HEIGHTS[0]) & (height < LETTER_HEIGHTS[1])
    mass = parts.count(ink)
    letters &= mass > X_HEIGHT
    # Only the middles of letters are joined, so that the lines of a block stay apart.
    middles = arrays.blank(ink)
    x, y = parts.left + parts.width // 2, parts.top + parts.height // 2
    for n in np.flatnonzero(letters):
        reach = (parts.width[n] + WORD_GAP * X_HEIGHT * max(1, height[n] / 2)) / 2
        middles[window((x[n], y[n], x[n], y[n]), reach, 0.22 * X_HEIGHT)] = 255
    phrase = Components.of(middles).at((y * ink.shape[1] + x)[letters])
    foreign = parts.total(masks.certainty & ink) / np.maximum(255 * mass, 1)
    for members in _grouped(np.flatnonzero(letters), phrase):
        box = boxes.around(map(parts.box, members))
        width, tall = box[2] - box[0] - 2, box[3] - box[1] - 2
        if width < MIN_WIDTH * X_HEIGHT or mass[members].sum() < MIN_DENSITY * width * tall:
            continue
        not_print = np.average(foreign[members], weights=parts.area[members])
        length = max(1.0, width / (WORD_LENGTH * X_HEIGHT))  # in words
        if tall < MAX_SMALL_PRINT * X_HEIGHT and width > MIN_ENTRY * X_HEIGHT:
            not_print, length = 0, max(1.0, width / (3 * tall))
        yield Phrase(box, length * float(np.interp(not_print, [*CHANCES], [*CHANCES.values()])))


def _grouped(values: Array, keys: Array) -> list[Array]:
    order = np.argsort(keys, kind="stable")
    return np.split(values[order], np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []
