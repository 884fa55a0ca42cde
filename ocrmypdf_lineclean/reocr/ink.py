"""The scorer's features of the ink under a word."""

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..cleaning.levelled import PageInk
from ..core.arrays import X_HEIGHT
from ..core.boxes import window
from ..document.edits import Words
from ..document.lines import Layer, Line, Span, overlap
from ..document.readings import base_letter
from ..document.words import Word
from .slots import Slot
from .spelling import Features

MIN_PRINTED = 0.6  # of the ink under a word, for it to lie on print
MIN_SIGN_INK = 0.02  # square x-heights; a point
MAX_MARK = 0.5  # of a line's height; a lower piece is punctuation
MIN_TAIL = 0.13  # heights below the baseline, that a comma reaches and a point does not
MAX_TERRITORY = 1.2  # heights beyond a slot's words, where a sign of theirs may stand
_LOW_MARKS, _DASHES = frozenset(".,:;!?"), frozenset("-–—−=~")
_ALIKE_IN_BOTH_CASES = frozenset("cijkopsuvwxyz")


def territories(slots: Sequence[Slot]) -> dict[Slot, Span]:
    """Return the span of each slot of a line, widened halfway to its neighbours."""
    slots = sorted(slots, key=lambda slot: sum(slot.span))
    borders = [-math.inf, *((a.span[1] + b.span[0]) / 2 for a, b in pairwise(slots)), math.inf]
    result = {}
    for slot, (before, after) in zip(slots, pairwise(borders), strict=False):
        (start, end), reach = slot.span, MAX_TERRITORY * slot.line.height
        result[slot] = max(before, start - reach), min(after, end + reach)
    return result


def fit_to_pieces(words: Words, line: Line, territory: Span) -> Features:
    """Return how one reading of a slot fits the letters, points, dashes and gaps of its ink."""
    start, end = territory
    foot, height = line.level_at((start + end) / 2), line.height
    letters = points = tails = dashes = 0
    gaps, reached = list[float](), None
    for left, top, right, bottom in line.pieces_in(territory):
        rise = (foot - (top + bottom) / 2) / height
        if bottom - top > MAX_MARK * height and rise > 0.1:
            letters += 1
        elif rise < 0.2:
            points += 1
            tails += bottom - foot > MIN_TAIL * height
        elif rise < 0.65 and right - left > 1.4 * (bottom - top):
            dashes += 1
        gaps.append(0 if reached is None else (left - reached) / height)
        reached = max(right, reached or right)
    text, spaces = "".join(word.text for word in words), len(words) - 1
    commas = text.count(",") + text.count(";")
    gaps = sorted([*gaps, *[0.0] * len(words)], reverse=True)
    return {
        "letters over pieces": math.log((1 + sum(map(str.isalnum, text))) / (1 + letters)),
        "has as many letters as pieces": sum(map(str.isalnum, text)) == letters,
        "points unread": _clipped(points - sum(c in _LOW_MARKS for c in text), 2),
        "tails unread": _clipped(tails - commas, 1),
        "has a comma, and its ink none": bool(commas and points and not tails),
        "has a point, and its ink a comma": "." in text and not commas and tails == points > 0,
        "dashes unread": _clipped(dashes - sum(c in _DASHES for c in text), 2),
        "narrowest space": _clipped(gaps[spaces - 1], 1.5) if spaces else 0,
        "widest gap without a space": _clipped(gaps[spaces], 1.5),
        "share of the span that it covers": min(
            1.5, sum(b - a for a, b in map(line.span_of, words)) / max(1, end - start)
        ),
    }


def end_features(word: Word, line: Line) -> Features:
    """Return how high the word's first piece of ink rises, and the shape of its last one."""
    start, end = line.span_of(word)
    if not (pieces := line.pieces_in((start, end + 2))):
        return {}
    height, (left, top, right, bottom) = line.height, pieces[-1]
    following = line.pieces_in((end + 2, math.inf))[:1]
    features = {
        "last piece: depth": _clipped(4 * (bottom - line.level_at(right)) / height, 2),
        "last piece: height": _clipped(2 * (bottom - top) / height, 2),
        "last piece: aspect": _clipped(math.log((bottom - top) / (right - left)), 1.5),
        "wide space after it": _clipped((following[0][0] - right) / height, 3) if following else 0,
    }
    if word.text[-1] in ".,":
        features |= {f"{name}, at {word.text[-1]}": value for name, value in features.items()}
    if base_letter(word.text[0].lower()) in _ALIKE_IN_BOTH_CASES:
        rise = (line.level_at(start) - pieces[0][1]) / height
        case = "capital" if word.text[0].isupper() else "small letter"
        features |= {
            f"starts with an ambiguous {case}": 1,
            f"rise of that {case}": 4 * (rise - 0.85),
        }
    return features


def territory_features(slot: Slot, territory: Span, ink: PageInk) -> Features:
    """Return what lies beside a slot: erased ink, or letters so close that it may be a fragment."""
    line, (start, end) = slot.line, slot.span
    inside = line.pieces_in((start, end)) or [[start, 0, end, 0]]
    before, after = line.pieces_in((-math.inf, start))[-1:], line.pieces_in((end, math.inf))[:1]
    gaps = (
        inside[0][0] - before[0][2] if before else math.inf,
        after[0][0] - inside[-1][2] if after else math.inf,
    )
    unread = len(line.pieces_in(territory)) - len(inside)
    return {
        "gap before it": _clipped(gaps[0] / line.height, 1),
        "gap after it": _clipped(gaps[1] / line.height, 1),
        "pieces unread beside it": _clipped(unread, 2),
        "erased beside it": math.log1p(erased_among_letters(line, territory, ink) / MIN_SIGN_INK),
    }


def erased_among_letters(line: Line, span: Span, ink: PageInk) -> float:
    """Return the square x-heights of ink that cleaning took out, above the line's baseline."""
    left, top, right, bottom = line.box_of(span)
    area = window((left, top, right, bottom - (0 if line.angle else 2)))
    return np.count_nonzero(ink.erased(area)) / X_HEIGHT**2


def _clipped(value: float, limit: float) -> float:
    return max(-limit, min(limit, value))


def _amounts(word: Word, ink: PageInk) -> list[int]:
    area = window(word.box)
    masks = ink.printed, ink.kept, ink.ruled, ink.marked, ink.written
    return [int(np.count_nonzero(mask[area])) for mask in masks]


def is_on_print(word: Word, ink: PageInk) -> bool:
    printed, kept, _, marked, written = _amounts(word, ink)
    least = MIN_SIGN_INK * X_HEIGHT**2 * len(word.text)
    return printed >= max(MIN_PRINTED * (kept + marked + written), least)


def ink_features(word: Word, line: Line, ink: PageInk) -> Features:
    """Return what cleaning made of the ink under `word`, and how its box suits its letters."""
    printed, kept, ruled, marked, written = _amounts(word, ink)
    (start, end), area = (span := line.span_of(word)), window(word.box)
    whole, letters = max(1, kept + ruled + marked + written), len(word.text)
    width, height = end - start, max(1, word.rise + word.fall)
    certainty = by_hand = 0.0
    if marked + written:
        certainty = ink.certainty[area][(ink.marked[area] | ink.written[area]) > 0].mean() / 255
        columns = np.count_nonzero(ink.written[area], 0) > np.count_nonzero(ink.kept[area], 0)
        by_hand = columns.mean() * letters
    return {
        "printed": printed / whole,
        "kept": kept / whole,
        "ruled": ruled / whole,
        "marked": marked / whole,
        "written": written / whole,
        "certainty that it is no print": certainty,
        "characters on handwriting": min(3, by_hand),
        "density": min(1, whole / ((width + 1) * (height + 1))),
        "ink for each letter": math.log(0.05 + (whole - ruled) / letters / line.height**2),
        "height": math.log(0.1 + height / X_HEIGHT),
        "height in its line": math.log(0.1 + height / line.height),
        "digits' lack of height": word.has_digit * max(0, 1 - height / max(line.height, X_HEIGHT)),
        "ascent in its line": math.log(0.1 + word.ascent / line.height),
        "width of a letter": math.log(0.05 + width / letters / line.height),
        "share beyond its line": _clipped(1 - overlap(span, line.span) / max(1, width), 1),
        "touches a wall": min(start - line.walls[0], line.walls[1] - end) < X_HEIGHT / 4,
        "is in a comb": any(overlap(span, comb) > 0 for comb in line.combs),
    }


def line_features(line: Line) -> Features:
    return {
        "line: height": math.log(line.height / X_HEIGHT),
        "line: length": math.log(0.1 + (line.span[1] - line.span[0]) / line.height),
        "line: is a stamp's": line.layer is Layer.STAMP,
        "line: is erased": line.layer is Layer.HANDWRITING,
        "line: is the engine's": line.layer is Layer.UNKNOWN,
        "line: is turned": bool(line.angle),
    }
