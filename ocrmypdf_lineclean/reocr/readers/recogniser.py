"""PaddleOCR's line recogniser, PP-OCRv6 small, as a reader whose errors are not Tesseract's."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import pairwise

import cv2
import numpy as np
from ocrmypdf import OcrClass, OcrElement

from ...core.arrays import Array
from ...text.regions import Kind
from ...text.whitelist import Whitelist
from ...text.words import Word
from ..crops import Band, LineCrop
from ..hypotheses import Hypothesis
from .alphabet import SPACE, Alphabet, can_read
from .ctc import Letter, LinePosteriors, best_path, split_words
from .model import HEIGHT, STRIDE, Model

PADDING = 1.2  # the input's height, to the line's from its ascenders to its descenders
SIDE_MARGIN = 0.25  # of the input's height
CONTEXT = 1.0  # line heights of the neighbouring words, on each side; more gains nothing
MIN_WIDE_GAP = 0.5  # of the input's height; more than lies beside a typewriter's point
MAX_WIDTH = 4096  # pixels; a longer line is squeezed, which bounds the memory
MAX_CONFIDENCE = 0.96  # as Tesseract's, on whose scale the scorer takes it
ASCENT = 0.77  # of a line's height, above its baseline


@dataclass(frozen=True)
class Recogniser:
    model: Model
    alphabet: Alphabet

    def read(self, crops: Sequence[LineCrop]) -> list[list[Hypothesis]]:
        """A hypothesis for each line of each crop."""
        return [[self._read(crop, band) for band in crop.bands] for crop in crops]

    def _read(self, crop: LineCrop, band: Band) -> Hypothesis:
        strip, left, right = _strip(crop, band)
        probabilities = self.alphabet.limit(self.model.run(strip))
        edges = np.linspace(left, right, len(probabilities) + 1)
        letters = _with_wide_gaps(best_path(probabilities), strip)
        groups = split_words(letters, self.alphabet)
        spaces = [letter.frame for letter in letters if letter.label == SPACE]
        paragraph, line = OcrElement(OcrClass.PARAGRAPH), OcrElement(OcrClass.LINE)
        words, last = {}, -1
        for own, sides in zip(groups, _extents(groups, edges, band), strict=True):
            text = "".join(self.alphabet.characters[letter.label] for letter in own)
            confidence = MAX_CONFIDENCE * min(1, *(letter.probability for letter in own))
            ascent = ASCENT * band.height
            baseline = np.interp(sides, *band.ends.T) + ascent - band.height / 2
            spaced = last < 0 or any(last < frame < own[0].frame for frame in spaces)
            word = Word(
                OcrElement(OcrClass.WORD, text=text, confidence=confidence),
                paragraph,
                line,
                np.stack([sides, baseline], 1),
                ascent,
                0.0,
                ascent,
                " " * spaced,
            )
            words[word], last = own, own[-1].frame
        region = crop.region
        if region.kind is not Kind.LINE:
            (_, y), (_, end), half = *band.ends, band.height / 2
            region = replace(region, kind=Kind.LINE, box=(left, y - half, right, end + half))
        posteriors = LinePosteriors(probabilities, self.alphabet, edges, words)
        return Hypothesis(region, crop.source, [*words], posteriors)


@cache
def recogniser_for(
    model: Model, alphabets: tuple[frozenset[str], ...], whitelist: Whitelist
) -> Recogniser | None:
    """Limited to the languages that have these `alphabets`; None if it cannot read one of them."""
    known = frozenset(model.characters)
    if not (alphabets and all(can_read(known, alphabet) for alphabet in alphabets)):
        return None
    return Recogniser(model, Alphabet(model.characters, frozenset().union(*alphabets), whitelist))


def _strip(crop: LineCrop, band: Band) -> tuple[Array, float, float]:
    """The line, level and at the model's height; and the x of its two sides."""
    step = PADDING * band.height / HEIGHT  # working pixels to one of the strip
    (left, start), (right, end) = band.ends
    slope, margin = (end - start) / (right - left), SIDE_MARGIN * HEIGHT * step
    if crop.region.kind is Kind.LINE:
        first = max(left, crop.region.box[0] - CONTEXT * band.height)
        left, right, start = (
            first,
            min(right, crop.region.box[2] + CONTEXT * band.height),
            start + slope * (first - left),
        )
    left, right, start = left - margin, right + margin, start - slope * margin
    width = int(np.clip(STRIDE * round((right - left) / step / STRIDE), HEIGHT, MAX_WIDTH))
    across = (right - left) / width
    # From a pixel of the strip to one of the crop.
    matrix = np.array([(across, 0, left), (slope * across, step, start - step * HEIGHT / 2)])
    matrix *= crop.zoom[:, None]
    matrix[:, 2] -= crop.corner
    reduction, pixels = matrix[1, 1], crop.pixels
    if reduction > 1.3:
        pixels = cv2.GaussianBlur(pixels, (0, 0), 0.4 * reduction)
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    return (
        cv2.warpAffine(pixels, matrix, (width, HEIGHT), flags=flags, borderValue=255),
        left,
        right,
    )


def _with_wide_gaps(letters: list[Letter], strip: Array) -> list[Letter]:
    """With a space wherever bare paper parts two letters. It fuses the columns of a bill."""
    level = cv2.threshold(strip, 0, 255, cv2.THRESH_OTSU)[0]
    inked = (strip[HEIGHT // 4 : -HEIGHT // 6] <= level).any(0)
    result = letters[:1]
    for before, letter in pairwise(letters):
        start, end = STRIDE * before.frame, STRIDE * (letter.frame + 1)
        columns = np.flatnonzero(inked[start:end])
        gap = np.diff(columns, prepend=-1, append=end - start).max()
        if gap > MIN_WIDE_GAP * HEIGHT and SPACE not in (before.label, letter.label):
            result.append(Letter(SPACE, (before.frame + letter.frame) // 2, 1.0))
        result.append(letter)
    return result


def _extents(words: list[list[Letter]], edges: Array, band: Band) -> list[Array]:
    """The left and right of each word, which reach half a letter beyond its letters' frames."""
    middles = (edges[1:] + edges[:-1]) / 2
    steps = [b.frame - a.frame for word in words for a, b in pairwise(word)]
    half = np.median(steps) * (edges[1] - edges[0]) / 2 if steps else 0.25 * band.height
    return [middles[[word[0].frame, word[-1].frame]] + (-half, half) for word in words]
