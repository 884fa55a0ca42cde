"""Keep the words of a stamp that can be trusted, and set them where the stamp is seen."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import regex
from ocrmypdf import OcrClass, OcrElement
from rapidfuzz import fuzz

from ..core.findings import Box
from ..core.geometry import rotated
from .lexicon import Lexicon
from .scene import Scene
from .stamps import Stamp
from .words import Word, lines_of

MIN_CONFIDENCE = 0.72  # of a word; one that is not listed needs the second
MIN_UNLISTED_CONFIDENCE = 0.88
MIN_LIKENESS = 75  # percent, of two readings of one word

_FIGURE = regex.compile(r"\W?\d[\d.,:/-]*\W?")
_MONTH = regex.compile(r"(?i)(jan|feb|mar|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])\.?")


def with_stamps(
    words: list[Word], read: dict[Stamp, list[Word]], scene: Scene, lexicon: Lexicon
) -> tuple[list[Word], list[list[Word]]]:
    """`words` with each stamp that was read in the place of its pieces; and those stamps."""
    best: dict[Box, tuple[Stamp, list[Word]]] = {}
    for stamp, own in read.items():
        own = _legible(own, lexicon)
        if _weight(own) > (_weight(best[stamp.box][1]) if stamp.box in best else 0):
            best[stamp.box] = stamp, own
    blocks = []
    for stamp, own in best.values():
        for piece in [word for word in words if stamp.covers(word, scene)]:
            twin = max(own, key=lambda word: fuzz.ratio(word.text, piece.text))
            alike = fuzz.ratio(twin.text, piece.text) >= MIN_LIKENESS
            if alike and piece.confidence > twin.confidence:
                own = [replace(w, element=piece.element) if w is twin else w for w in own]
            # What the page's own reading is sure of, and the stamp's lacks, may be print under it.
            if alike or piece.confidence < MIN_UNLISTED_CONFIDENCE or len(piece.text) < 2:
                words = [word for word in words if word is not piece]
        blocks.append(_on_the_page(stamp, own))
        # Before the first paragraph that starts further down, so that it parts no sentence.
        starts = (
            n for n, w in enumerate(words) if not n or w.paragraph is not words[n - 1].paragraph
        )
        at = next((n for n in starts if words[n].middle[1] > stamp.box[1]), len(words))
        words = [*words[:at], *blocks[-1], *words[at:]]
    return words, blocks


def _weight(words: list[Word]) -> float:
    return sum(word.confidence * len(word.text) for word in words)


def _is_telling(word: Word, lexicon: Lexicon) -> bool:
    """Whether it is a word or a month, which junk seldom is."""
    stem = regex.sub(r"^\W+|\W+$", "", word.text)
    listed = stem in lexicon if lexicon else word.confidence > MIN_UNLISTED_CONFIDENCE
    return bool(_MONTH.fullmatch(stem)) or (len(stem) > 3 and stem.isalpha() and listed)


def _parted(word: Word) -> Iterator[Word]:
    """A date stamp sets its month so close to its figures that they are read as one word."""
    date = regex.fullmatch(r"(\W?\d*)(\p{L}{3})(\W?\d*)", word.text)
    parts = [*filter(None, date.groups())] if date and _MONTH.fullmatch(date[2]) else [word.text]
    stops = np.cumsum([0, *map(len, parts)]) / len(word.text)
    for text, start, stop in zip(parts, stops, stops[1:], strict=False):
        ends = word.ends[0] + np.outer((start, stop), word.ends[1] - word.ends[0])
        yield replace(word, element=replace(word.element, text=text), ends=ends)


def _legible(read: list[Word], lexicon: Lexicon) -> list[Word]:
    """The words of a stamp that can be trusted; none, unless one of them is a word or a date."""
    read = [part for word in read for part in _parted(word)]
    sure = [
        word
        for word in read
        if any(map(str.isalnum, word.text))
        and word.confidence
        >= (
            MIN_CONFIDENCE
            if _is_telling(word, lexicon) or _FIGURE.fullmatch(word.text)
            else MIN_UNLISTED_CONFIDENCE
        )
    ]
    dated = any(
        len(w.text) > 5 and _FIGURE.fullmatch(w.text) and w.confidence > MIN_UNLISTED_CONFIDENCE
        for w in sure
    )
    return sure if dated or any(_is_telling(word, lexicon) for word in sure) else []


def _on_the_page(stamp: Stamp, read: list[Word]) -> list[Word]:
    """The stamp's words as a paragraph of their own, each where it is seen."""
    paragraph = OcrElement(OcrClass.PARAGRAPH)
    result: list[Word] = []
    steep = abs(stamp.angle) > np.pi / 4
    for words in lines_of(read):
        line = OcrElement(
            OcrClass.LINE, textangle=(270 if stamp.angle > 0 else 90) if steep else None
        )
        for word in words:
            left, top, right, bottom = word.box
            corners = [(x, y) for x in (left, right) for y in (top, bottom)]
            points = rotated(corners + stamp.corner, -stamp.angle)
            (x0, y0), (x1, y1) = points.min(0), points.max(0)
            middle, height = (y0 + y1) / 2, y1 - y0 if steep else bottom - top
            ends = np.array([(x0, middle + height / 2), (x1, middle + height / 2)])
            space = " " if result else "\n\n"
            result.append(
                Word(word.element, paragraph, line, ends, height, 0, height, space, steep)
            )
    return result
