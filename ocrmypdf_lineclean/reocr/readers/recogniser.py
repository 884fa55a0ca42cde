"""A CTC line recogniser, the built-in one or PP-OCRv6, whose errors are not Tesseract's."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import cv2
import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ...core.arrays import Array
from ...document.readings import Reading
from ...document.whitelist import Whitelist
from ...document.words import Word
from .. import crops
from ..crops import Crop
from .alphabet import SPACE, Alphabet, can_read
from .ctc import Letter, LinePosteriors, best_path, in_likeliest_case, split_words
from .model import Model

ABOVE, BELOW = 1.2, 0.4  # of a line's height from its baseline, that the input has
SIDE_MARGIN = 8  # pixels of the input
MAX_INK = 180  # grey level
MAX_WIDTH = 4096  # pixels; a longer line is squeezed, which bounds the memory
MAX_CONFIDENCE = 0.93  # on Tesseract's scale, on which the scorer takes it
BASELINE = crops.MARGIN + crops.HEIGHT  # its row in a crop


@dataclass(frozen=True)
class Recogniser:
    model: Model
    alphabet: Alphabet

    def read(self, crops: Sequence[Crop]) -> list[Reading]:
        return [*map(self._read, crops)]

    def _read(self, crop: Crop) -> Reading:
        """Return the crop's best path as words on the page, with its posteriors."""
        strip, margin = strip_of(crop.pixels, self.model.height, self.model.stride)
        probabilities = self.alphabet.limit(self.model.run(strip))
        edges = np.linspace(-margin, len(crop.columns) + margin, len(probabilities) + 1)
        letters = best_path(probabilities)
        groups = [
            in_likeliest_case(group, probabilities, self.alphabet)
            for group in split_words(letters, self.alphabet)
        ]
        spaces = [letter.frame for letter in letters if letter.label == SPACE]
        words, last = {}, -1
        for group, sides in zip(groups, _extents(groups, edges), strict=True):
            text = "".join(self.alphabet.characters[letter.label] for letter in group)
            confidence = MAX_CONFIDENCE * min(1, *(letter.probability for letter in group))
            spaced = last < 0 or any(last < frame < group[0].frame for frame in spaces)
            element = OcrElement(OcrClass.WORD, text=text, confidence=confidence)
            ends = np.column_stack([sides, (BASELINE, BASELINE)])
            word = Word(element, ends, *_rise_and_fall(crop, sides), crops.HEIGHT, " " * spaced)
            words[crop.on_page(word)], last = group, group[-1].frame
        posteriors = LinePosteriors(probabilities, self.alphabet, words)
        return Reading(
            crop.candidate.line, crop.source, [*words], crop.candidate.doubted, posteriors
        )


@cache
def recogniser_for(
    model: Model, alphabets: tuple[frozenset[str], ...], whitelist: Whitelist
) -> Recogniser | None:
    """Return a reader limited to these `alphabets`; None if it cannot read one of them."""
    known = frozenset(model.characters)
    if not (alphabets and all(can_read(known, alphabet) for alphabet in alphabets)):
        return None
    return Recogniser(model, Alphabet(model.characters, frozenset().union(*alphabets), whitelist))


def strip_of(pixels: Array, height: int, stride: int) -> tuple[Array, float]:
    """Return a crop's line at a model's height, and its side margin in the crop's pixels."""
    top, bottom = (round(BASELINE + side * crops.HEIGHT) for side in (-ABOVE, BELOW))
    wanted = pixels.shape[1] * height / (bottom - top)
    width = int(np.clip(stride * round(wanted / stride), stride, MAX_WIDTH))
    margin = max(SIDE_MARGIN, (height - width) // 2)
    line = cv2.resize(pixels[top:bottom], (width, height), interpolation=cv2.INTER_AREA)
    strip = np.pad(line, ((0, 0), (margin, margin)), constant_values=255)
    return strip, margin * pixels.shape[1] / width


def _extents(words: list[list[Letter]], edges: Array) -> list[Array]:
    """Return each word's left and right, half a letter beyond its letters' frames."""
    middles = (edges[1:] + edges[:-1]) / 2
    steps = [b.frame - a.frame for word in words for a, b in pairwise(word)]
    half = np.median(steps) * (edges[1] - edges[0]) / 2 if steps else crops.HEIGHT / 3
    return [middles[[word[0].frame, word[-1].frame]] + (-half, half) for word in words]


def _rise_and_fall(crop: Crop, sides: Array) -> tuple[float, float]:
    """Return how far the ink between `sides` reaches. That tells a ditto mark from an 88."""
    left, right = sides.clip(0).astype(int)
    rows = np.flatnonzero((crop.pixels[:, left : right + 1] < MAX_INK).any(1))
    top, bottom = (rows[0], rows[-1] + 1) if len(rows) else (crops.MARGIN, BASELINE)
    return float(BASELINE - top), float(bottom - BASELINE)
