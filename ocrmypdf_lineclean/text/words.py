"""An engine's words as a flat list that is easy to move, sort and replace."""

import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import groupby, pairwise

import numpy as np
import regex
from ocrmypdf import BoundingBox, OcrClass, OcrElement

from ..core.arrays import Array
from ..core.findings import Box

# The feet of the letters, for an engine that gives no baseline.
DESCENT = 0.15  # of a word's height
# Engines leave out of the text what they put into the tree, but only a little of it.
MAX_SKIPPED = 40  # characters
# Some engines give each line its own slight skew as a text angle.
MAX_SKEW = 20  # degrees

# The scripts that put no spaces between words.
UNSPACED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]")
# Korean has spaces, but Tesseract's hOCR gives most syllables as words of their own.
HANGUL = regex.compile(r"\p{Hangul}")

Answer = tuple[OcrElement, str]  # an engine's: the elements of a page, and its text


@dataclass(frozen=True, eq=False)
class Word:
    """Sizes are in working pixels."""

    element: OcrElement
    paragraph: OcrElement
    line: OcrElement
    ends: Array  # (2, 2): the left and the right end of its baseline
    rise: float  # of its own box above the baseline
    fall: float
    ascent: float  # of its line
    space: str = " "  # what the engine's text has before it; nothing, in Chinese
    turned: bool = False  # its line does not run from side to side
    apart: bool = False  # a space follows it, also in a script that has none
    lifted: bool = False  # it is of a stamp or other turned block, and of none of the page's lines

    @property
    def text(self) -> str:
        return self.element.text

    @property
    def has_digit(self) -> bool:
        return any(map(str.isdigit, self.text))

    @property
    def confidence(self) -> float:
        """From 0 to 1. An engine that states none is believed."""
        return 1.0 if self.element.confidence is None else self.element.confidence

    @cached_property
    def box(self) -> Box:
        (left, start), (right, end) = self.ends.tolist()
        level = (start + end) / 2
        return min(left, right), level - self.rise, max(left, right), level + self.fall

    @cached_property
    def middle(self) -> Array:
        left, top, right, bottom = self.box
        return np.array([left + right, top + bottom]) / 2

    @property
    def baseline(self) -> float:
        """Its level under the middle of the word."""
        return self.box[3] - self.fall

    def reading(self, text: str, confidence: float) -> "Word":
        """Another word in the same place."""
        return replace(self, element=replace(self.element, text=text, confidence=confidence))


def joined(first: Word, second: Word, text: str | None = None) -> Word:
    """One word in the place of two neighbours; by default with the letters of both."""
    word = first.reading(text or first.text + second.text, min(first.confidence, second.confidence))
    rise, fall = max(first.rise, second.rise), max(first.fall, second.fall)
    return replace(word, ends=np.stack([first.ends[0], second.ends[1]]), rise=rise, fall=fall)


def lines_of(words: Iterable[Word]) -> list[list[Word]]:
    return [list(line) for _, line in groupby(words, lambda word: id(word.line))]


def right_to_left(words: Iterable[Word]) -> bool:
    """Whether most of the letters are of a script such as Arabic."""
    classes = [unicodedata.bidirectional(letter) for word in words for letter in word.text]
    return classes.count("R") + classes.count("AL") > classes.count("L")


def _lines(element: OcrElement, paragraph: OcrElement) -> Iterator[tuple[OcrElement, OcrElement]]:
    for child in element.children:
        if child.ocr_class == OcrClass.WORD:
            yield paragraph, OcrElement(OcrClass.LINE, child.bbox, children=[child])
        elif child.ocr_class in OcrClass.LINE_TYPES:
            yield paragraph, child
        else:
            yield from _lines(child, child if child.ocr_class == OcrClass.PARAGRAPH else paragraph)


def _upright(box: BoundingBox, width: float | None) -> BoundingBox:
    """`box` on the page turned a quarter anticlockwise, if that page's `width` is given."""
    return BoundingBox(box.top, width - box.right, box.bottom, width - box.left) if width else box


def flatten(page: OcrElement, text: str, scale: float, runs_down: bool = False) -> list[Word]:
    """The page's words in reading order, with their spacing in the engine's `text`.

    `scale` takes the page's pixels to working pixels. A page that `runs_down` is turned upright.
    """
    words, width = [], page.bbox.width if runs_down and page.bbox else None
    for paragraph, line in _lines(page, OcrElement(OcrClass.PARAGRAPH)):
        members = [(w, _upright(w.bbox, width)) for w in line.words if w.bbox and w.text.strip()]
        if not members:
            continue
        frame = _upright(line.bbox, width) if line.bbox else members[0][1]
        letters = sum(len(element.text) for element, _ in members)
        steep = bool(line.baseline and abs(line.baseline.slope) > 1) and not runs_down
        angled = abs(((line.textangle or 0) + 180) % 360 - 180) > MAX_SKEW
        turned = angled or steep or (letters > 2 and frame.height > 2 * frame.width)
        for element, box in members:
            x = np.array([box.left, box.right], float)
            if line.baseline and abs(line.baseline.slope) < 1 and not (turned or runs_down):
                start = frame.bottom + line.baseline.intercept
                y = start + line.baseline.slope * (x - frame.left)
                ascent = min(start, start + line.baseline.slope * frame.width) - frame.top
            else:
                level = box if turned or not runs_down else frame
                y = np.full(2, level.bottom - DESCENT * level.height)
                ascent = (1 - DESCENT) * level.height
            feet = float(y[0] + y[1]) / 2
            rise, fall = feet - box.top, box.bottom - feet
            sizes = scale * rise, scale * fall, scale * max(ascent, 1.0)
            ends = np.stack([x, y], 1) * scale
            words.append(Word(element, paragraph, line, ends, *sizes, turned=turned))
    return _with_whole_words(_spaced(words, text))


def _spaced(words: list[Word], text: str) -> Iterator[Word]:
    at = 0
    for word in words:
        start = text.find(word.text, at, at + len(word.text) + MAX_SKIPPED + _blanks(text, at))
        if start < 0:
            yield word
        else:
            space = "".join(filter(str.isspace, text[at:start])) if at else "\n\n"
            yield replace(word, space=space)
            at = start + len(word.text)


def _with_whole_words(pieces: Iterable[Word]) -> list[Word]:
    """Join the Hangul syllables that no space parts in the engine's text."""
    words: list[Word] = []
    for piece in pieces:
        adjoins = words and not piece.space and piece.line is words[-1].line
        if adjoins and HANGUL.search(words[-1].text + piece.text):
            words[-1] = joined(words[-1], piece)
        else:
            words.append(piece)
    return words


def _blanks(text: str, at: int) -> int:
    return next((n - at for n in range(at, len(text)) if not text[n].isspace()), 0)


def line_text(words: Sequence[Word]) -> str:
    spaces = ["", *(" " if a.apart or "\n" in b.space else b.space for a, b in pairwise(words))]
    return "".join(space + word.text for space, word in zip(spaces, words, strict=False))


def as_text(words: Iterable[Word]) -> str:
    """The sidecar text, with an empty line between paragraphs unless the engine had none."""
    text, last = "", None
    for line in lines_of(words):
        first = line[0]
        parted = last and first.paragraph is not last.paragraph
        parted = parted and last and (first.space != "\n" or last.apart)
        text, last = text + "\n" * bool(parted) + line_text(line) + "\n", line[-1]
    return text
