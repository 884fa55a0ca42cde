"""Keep the words of a stamp that can be trusted, and set them where the stamp is seen."""

from collections.abc import Iterator, Sequence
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
MIN_DATE_CONFIDENCE = 0.5
DATE_WEIGHT = 3  # letters; a date is what people look for
MIN_LONE_TILT = 0.17  # a sine; ten degrees
MIN_BLOCK_WORDS, MIN_RIVAL = 3, 0.7  # the second is a share of what the stamp's reading has
MAX_SCRAP = 4  # letters
MIN_LIKENESS = 75  # percent, of two readings of one word
MIN_PARAGRAPH_GAP = 3.5  # ascents from one baseline to the next; about double spacing

_FIGURE = regex.compile(r"\W?\d[\d.,:/-]*\W?")
_DAY = regex.compile(r"(0?[1-9]|[12]\d|3[01])[.,]?")
_MONTH = regex.compile(r"(?i)(jan|feb|mar|apr|ma[yi]|jun|jul|aug|sep|o[ck]t|nov|de[cz])\.?")


def lift_stamps(
    words: list[Word], read: dict[Stamp, list[Word]], scene: Scene, lexicon: Lexicon
) -> tuple[list[Word], list[list[Word]]]:
    """`words` without the pieces of each stamp that was read; and those stamps."""
    ways: dict[tuple[Box, float], list[Stamp]] = {}
    for stamp in read:
        ways.setdefault((stamp.box, stamp.angle), []).append(stamp)
    best: dict[Box, tuple[Stamp, list[Word]]] = {}
    for stamp, *others in ways.values():
        own = _best_lines([read[look] for look in (stamp, *others)], lexicon)
        # One black word that is nearly level is crooked typing, or that typing read upside down.
        if len(own) == 1 and not stamp.coloured and abs(np.sin(stamp.angle)) < MIN_LONE_TILT:
            continue
        if _weight(own) > (_weight(best[stamp.box][1]) if stamp.box in best else 0):
            best[stamp.box] = stamp, own
    for stamp, own in read.items():
        if stamp.box not in best and _is_illegible(stamp, own):
            words = [word for word in words if not _is_scrap(word) or not stamp.covers(word, scene)]
    blocks = []
    for stamp, own in best.values():
        pieces = [word for word in words if stamp.covers(word, scene)]
        # The engine reads a block of clean print on its side by itself, and whole.
        turned = [word for word in pieces if word.turned and word.confidence >= MIN_CONFIDENCE]
        if len(turned) >= MIN_BLOCK_WORDS and _weight(turned) > MIN_RIVAL * _weight(own):
            continue
        for piece in pieces:
            twin = max(own, key=lambda word: fuzz.ratio(word.text, piece.text))
            alike = fuzz.ratio(twin.text, piece.text) >= MIN_LIKENESS
            if alike and piece.confidence > twin.confidence:
                own = [replace(w, element=piece.element) if w is twin else w for w in own]
            # What the page's own reading is sure of, and the stamp's lacks, may be print under it.
            if alike or piece.confidence < MIN_UNLISTED_CONFIDENCE or len(piece.text) < 2:
                words = [word for word in words if word is not piece]
        blocks.append(_on_the_page(stamp, own))
    return words, blocks


def _is_illegible(stamp: Stamp, read: list[Word]) -> bool:
    """Whether it is text on its side, though too worn to be read. A column of digits is not."""
    lettered = (w for w in read if len(w.text) > 3 and w.text.isalpha())
    sideways = abs(np.sin(stamp.angle)) > np.sin(np.pi / 4)
    return bool(sideways and any(word.confidence >= MIN_DATE_CONFIDENCE for word in lettered))


def _is_scrap(word: Word) -> bool:
    """What the engine makes of letters on their side when it reads across them."""
    return not word.turned and len(word.text) <= MAX_SCRAP


def with_stamp(words: list[Word], stamp: Sequence[Word]) -> list[Word]:
    """Set it before the first paragraph that starts further down, so that it parts no sentence."""
    top = min(word.box[1] for word in stamp)
    starts = (n for n, w in enumerate(words) if not n or _starts_anew(words[n - 1], w))
    at = next((n for n in starts if words[n].middle[1] > top), len(words))
    after = [replace(word, space="\n\n") for word in words[at : at + 1]]
    return [*words[:at], *stamp, *after, *words[at + 1 :]]


def _starts_anew(before: Word, word: Word) -> bool:
    """An engine also starts a paragraph in the middle of a sentence."""
    apart = abs(word.ends[0, 1] - before.ends[1, 1]) > MIN_PARAGRAPH_GAP * word.ascent
    ended = before.text[-1] in ".!?。" and not word.text[0].islower()
    return word.paragraph is not before.paragraph and (apart or ended)


def _weight(words: list[Word]) -> float:
    return sum(word.confidence * len(word.text) for word in words) + DATE_WEIGHT * len(_date(words))


def _date(line: list[Word]) -> list[Word]:
    """A month with a day beside it. Each vouches for the other, so less confidence will do."""
    for n, month in enumerate(line):
        if _MONTH.fullmatch(month.text) and month.confidence >= MIN_DATE_CONFIDENCE:
            for day in (*line[n + 1 : n + 2], *line[max(0, n - 1) : n]):
                if _DAY.fullmatch(day.text) and day.confidence >= MIN_DATE_CONFIDENCE:
                    return [month, day]
    return []


def _is_telling(word: Word, lexicon: Lexicon) -> bool:
    """Whether it is a word or a month, which junk seldom is."""
    stem = regex.sub(r"^\W+|\W+$", "", word.text)
    listed = stem in lexicon if lexicon else word.confidence > MIN_UNLISTED_CONFIDENCE
    return bool(_MONTH.fullmatch(stem)) or (len(stem) > 3 and stem.isalpha() and listed)


def _parted(word: Word) -> Iterator[Word]:
    """A date stamp sets its month so close to its figures that they are read as one word."""
    date = regex.fullmatch(r"(\W?\w?\d+|\W?)(\p{L}{3})(\W?\d*)", word.text)
    parts = [*filter(None, date.groups())] if date and _MONTH.fullmatch(date[2]) else [word.text]
    stops = np.cumsum([0, *map(len, parts)]) / len(word.text)
    for text, start, stop in zip(parts, stops, stops[1:], strict=False):
        ends = word.ends[0] + np.outer((start, stop), word.ends[1] - word.ends[0])
        yield replace(word, element=replace(word.element, text=text), ends=ends)


def _legible(line: list[Word], lexicon: Lexicon) -> list[Word]:
    """The words of one line that can be trusted."""
    words = [part for word in line for part in _parted(word)]
    date = _date(words)

    def is_sure(word: Word) -> bool:
        usual = _is_telling(word, lexicon) or _FIGURE.fullmatch(word.text)
        return word.confidence >= (MIN_CONFIDENCE if usual else MIN_UNLISTED_CONFIDENCE)

    return [w for w in words if w in date or (any(map(str.isalnum, w.text)) and is_sure(w))]


def _best_lines(readings: list[list[Word]], lexicon: Lexicon) -> list[Word]:
    """Each line from the look that reads it best; nothing, unless there is a word or a date."""
    lines = [_legible(line, lexicon) for words in readings for line in lines_of(words)]
    chosen: list[list[Word]] = []
    for line in sorted(filter(None, lines), key=_weight, reverse=True):
        if not any(w.box[1] < line[0].middle[1] < w.box[3] for other in chosen for w in other):
            chosen.append(line)
    words = [word for line in sorted(chosen, key=lambda line: line[0].middle[1]) for word in line]
    dated = any(
        len(w.text) > 5 and _FIGURE.fullmatch(w.text) and w.confidence > MIN_UNLISTED_CONFIDENCE
        for w in words
    )
    return words if dated or any(_is_telling(word, lexicon) for word in words) else []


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
