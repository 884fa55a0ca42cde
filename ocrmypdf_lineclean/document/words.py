"""A word with its place on the page."""

import math
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import regex
from ocrmypdf import OcrClass, OcrElement

from ..core.arrays import Array
from ..core.findings import Box

# The scripts that put no spaces between words.
UNSPACED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]")
# Around words that a line cancels.
OPENING, CLOSING = "[struck: ", "]"
STRUCK = regex.compile(r"\[struck: ([^\]]*)\]")
MAX_SLOPE = 0.2  # of a word whose box is drawn around the middle of its baseline


@dataclass(frozen=True, eq=False)
class Word:
    """A recognised word and its baseline. Sizes are in working pixels."""

    element: OcrElement
    ends: Array  # (2, 2): its baseline from left to right, as seen with its letters upright
    rise: float  # of its own box above the baseline
    fall: float
    ascent: float  # of its line
    space: str = " "  # what the engine's text has before it; nothing, in Chinese
    space_after: bool = False  # a space follows it, also in a script that has none
    # Its number and its paragraph's in the engine's reading; None for a word that was added.
    rank: int | None = None
    paragraph: int | None = None
    probability: float | None = None  # that it is right, by the scorer

    @classmethod
    def over(cls, box: Box) -> "Word":
        """Return a word with no text, so that a box can be mapped as words are."""
        left, top, right, bottom = box
        ends = np.array([(left, bottom), (right, bottom)], float)
        return cls(OcrElement(OcrClass.WORD), ends, bottom - top, 0.0, bottom - top)

    @property
    def text(self) -> str:
        return self.element.text

    @property
    def has_digit(self) -> bool:
        return any(map(str.isdigit, self.text))

    @property
    def confidence(self) -> float:
        """The reader's confidence, from 0 to 1; 1 if the engine states none."""
        return 1.0 if self.element.confidence is None else self.element.confidence

    @property
    def reported_confidence(self) -> float:
        """The scorer's probability, or the reader's confidence where nothing was scored."""
        return self.confidence if self.probability is None else self.probability

    @cached_property
    def angle(self) -> float:
        """The angle of its baseline, in radians, clockwise."""
        (left, start), (right, end) = self.ends.tolist()
        return math.atan2(end - start, right - left)

    @property
    def turned(self) -> bool:
        """Whether it runs up or down more than across."""
        return abs(math.sin(self.angle)) > abs(math.cos(self.angle))

    @property
    def up(self) -> Array:
        """The unit vector from its baseline to the tops of its letters."""
        return np.array([math.sin(self.angle), -math.cos(self.angle)])

    @cached_property
    def box(self) -> Box:
        if abs(self.angle) < MAX_SLOPE:
            (left, start), (right, end) = self.ends.tolist()
            level = (start + end) / 2
            return left, level - self.rise, right, level + self.fall
        corners = np.vstack([self.ends + self.rise * self.up, self.ends - self.fall * self.up])
        return (*corners.min(0).tolist(), *corners.max(0).tolist())

    @cached_property
    def middle(self) -> Array:
        left, top, right, bottom = self.box
        return np.array([left + right, top + bottom]) / 2

    @property
    def baseline(self) -> float:
        """The y of its baseline, under the middle of the word."""
        return self.box[3] - self.fall

    def respelt(self, text: str) -> "Word":
        """Return another word in the same place."""
        return replace(self, element=replace(self.element, text=text))


def joined(first: Word, second: Word, text: str | None = None) -> Word:
    """Return one word in the place of two neighbours; by default with the letters of both."""
    least_sure = min(first, second, key=lambda word: word.reported_confidence)
    return replace(
        first,
        element=replace(least_sure.element, text=text or first.text + second.text),
        ends=np.stack([first.ends[0], second.ends[1]]),
        rise=max(first.rise, second.rise),
        fall=max(first.fall, second.fall),
        probability=least_sure.probability,
    )


def right_to_left(words: Iterable[Word]) -> bool:
    """Whether most of the letters are of a script such as Arabic."""
    text = "".join(word.text for word in words)
    if text.isascii():
        return False
    classes = [*map(unicodedata.bidirectional, text)]
    return classes.count("R") + classes.count("AL") > classes.count("L")


def mean_confidence(words: Sequence[Word]) -> float:
    """Return the mean confidence of the words, weighted by their letters."""
    letters = sum(len(word.text) for word in words)
    return sum(word.confidence * len(word.text) for word in words) / max(1, letters)


def spaced_text(words: Iterable[Word]) -> str:
    """Return the words with one space between them, in any script. For comparing readings."""
    return " ".join(word.text for word in words)


def line_text(words: Sequence[Word]) -> str:
    """Return the words with their own spacing, as the sidecar has them."""
    spaces = (" " if a.space_after or "\n" in b.space else b.space for a, b in pairwise(words))
    return "".join(space + word.text for space, word in zip(["", *spaces], words, strict=False))
