"""The evidence for and against each word of competing readings, as numbers.

The page's own confident words serve as a dictionary too, for names and for any engine.
"""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np
import regex

from ..core.arrays import X_HEIGHT, Array
from .lexicon import Lexicon
from .scene import Scene, count, window
from .words import Word

# The readings of one stretch: the first, then one for each view. None was not asked for.
Readings = Sequence[list[Word] | None]

TRUSTED = 0.85  # confidence; nine in ten such words are right, even on poor typescripts
MIN_SHARED = 0.3  # of the narrower of two words, for them to be readings of one place
FEW_STRETCHES = 5  # so few say little about a page
_SHAPES = {
    "has a digit": r"\d",
    "is a number": r"^\W*\d[\d.,:/-]*\W*$",
    "mixes letters and digits": r"\p{L}\d|\d\p{L}",
    "has a capital inside": r"\p{Ll}\p{Lu}|\p{Lu}{2}\p{Ll}",
    "starts with a capital": r"^\W*\p{Lu}\p{Ll}",
    "is in capitals": r"^\P{Ll}*\p{Lu}\P{Ll}*$",
    "has no letter or digit": r"^[^\p{L}\d]+$",
    "starts with a stray sign": r"^[^\p{L}\d(\"“„«$£€#].",
    "has a sign inside": r"\p{L}[^\p{L}\p{M}\d'’./_@-]+\p{L}",
    "has a rare sign": r"[|\\~^{}\[\]<>=¢¥©®¬¦]|\b_|_\b",
    "ends with a stop": r"\w[.,]$",
    "ends with a hyphen": r"\w-$",
    "ends with another sign": r"\w[^\w.,-]$",
    "ends with two signs": r"\W\W$",
    "has a curly quote": r"[‘’“”]",
    "stutters": r"(\p{L})\1\1",
}
_NUMBER = regex.compile(_SHAPES["is a number"])
_ENDS, _LETTERS = regex.compile(r"^\W+|\W+$"), regex.compile(r"[\p{L}\p{M}]{2,}")
_DIGIT, _LEADING = regex.compile(r"\d"), regex.compile(r"^(\W?)\d+")
_PATTERNS = [regex.compile(pattern) for pattern in _SHAPES.values()]


def _mean(reading: list[Word] | None) -> float:
    return sum(word.confidence for word in reading) / len(reading) if reading else 0


def _stem(text: str) -> str:
    return (text if text.isalpha() else _ENDS.sub("", text)).casefold()


def _format(text: str) -> str:
    """The form of a number, such as 9.99 for 512.40; empty for other words."""
    return _DIGIT.sub("9", _LEADING.sub(r"\g<1>9", text)) if _NUMBER.match(text) else ""


def _triples(text: str) -> list[str]:
    padded = f" {_stem(text)} "
    return [padded[n : n + 3] for n in range(len(padded) - 2)]


def shared(first: Word, second: Word) -> float:
    """How much of the narrower word lies over the other, across."""
    (left, _, right, _), (start, _, end, _) = first.box, second.box
    return (min(right, end) - max(left, start)) / max(1.0, min(right - left, end - start))


class Witness:
    """Gathers the evidence on one page."""

    def __init__(
        self,
        stretches: Sequence[Readings],
        words: list[Word],
        scene: Scene,
        lexicon: Lexicon,
        whole: bool,
    ) -> None:
        """`whole` says that the scan was read as a page, and not in cuttings."""
        trusted = [word for word in words if word.confidence >= TRUSTED]
        self._scene, self._lexicon, self._whole = scene, lexicon, whole
        self._stems = Counter(_stem(word.text) for word in trusted)
        self._triples = Counter(triple for word in trusted for triple in _triples(word.text))
        self._formats = Counter(_format(word.text) for word in trusted)
        self._trusted = len(trusted) / max(1, len(words))
        self._boxes = np.array([word.box for word in trusted]).reshape(-1, 4)
        # How much surer each view is than the first reading, over the whole page.
        leads = [[_mean(r[n]) - _mean(r[0]) for r in stretches if r[n] and r[0]] for n in range(3)]
        self._leads = [sum(lead) / (len(lead) + FEW_STRETCHES) for lead in leads]

    def evidence(self, readings: Readings) -> Array:
        """(words, measures), for the words of all `readings` in turn."""
        rows = []
        for source, reading in enumerate(readings):
            for word in reading or ():
                others = [
                    None if other is None else [w for w in other if shared(w, word) > MIN_SHARED]
                    for other in readings
                ]
                rows.append([
                    *(source == n for n in range(len(readings))),
                    *self._of_engine(word, reading or [], source, others),
                    *self._of_spelling(word, others[0] or []),
                    *self._of_ink(word),
                ])  # fmt: skip
        return np.array(rows, np.float32)

    def _of_engine(
        self, word: Word, reading: list[Word], source: int, others: Readings
    ) -> list[float]:
        asked = [other for n, other in enumerate(others) if n != source and other is not None]
        same = [w.confidence for other in asked for w in other if w.text == word.text]
        rivals = [w for other in asked for w in other if w.text != word.text]
        best = max(rivals, key=lambda rival: rival.confidence, default=word)
        own, rival = (self._familiar(w, others[0] or []) for w in (word, best))
        return [
            word.confidence,
            -math.log(1.01 - word.confidence),
            _mean(reading),
            self._whole,
            self._whole and source == 0,
            self._scene.as_scanned,
            self._scene.as_scanned and source == 0,
            self._leads[source] - sum(self._leads) / 2,
            self._trusted,
            len(asked),
            len(same),
            max(same, default=0),
            sum(not other for other in asked),
            max(map(len, asked), default=0) > 1,
            bool(rivals),
            best.confidence - word.confidence,
            math.log((1.01 - word.confidence) / (1.01 - best.confidence)),
            max(-3, min(3, len(best.text) - len(word.text))),
            bool(rivals) and _stem(best.text) == _stem(word.text),
            rival[1] - own[1],
            rival[0],
            self._listed(word) - self._listed(best),
            self._listed(best),
            self._usual(word),
            self._usual(word) - self._usual(best),
        ]

    def _usual(self, word: Word) -> float:
        """How often the page has a number in this form, which tells 22.5 from 225 and 22,5."""
        form = _format(word.text)
        return math.log1p(min(10, max(0, self._formats[form] - 1))) if len(form) > 1 else 0

    def _listed(self, word: Word) -> float:
        """1 if the lexicon has each run of letters in `word`, -1 if not, and 0 if it cannot say.

        Nearly all short runs are listed, and a word that is broken over two lines is not.
        """
        runs = _LETTERS.findall(word.text)
        if not (self._lexicon and runs) or word.text.endswith("-"):
            return 0
        return min(1, max(map(len, runs)) / 5) if all(r in self._lexicon for r in runs) else -1

    def _familiar(self, word: Word, first: list[Word]) -> tuple[float, float]:
        """How often the word, and what share of its triples of letters, is met elsewhere."""
        here = [w.text for w in first if w.confidence >= TRUSTED]
        stem, triples = _stem(word.text), _triples(word.text)
        own = [triple for text in here for triple in _triples(text)]
        times = self._stems[stem] - [*map(_stem, here)].count(stem) if stem else 0
        known = sum(self._triples[triple] > own.count(triple) for triple in triples)
        return math.log1p(max(0, min(times, 4))), known / max(1, len(triples))

    def _of_spelling(self, word: Word, first: list[Word]) -> list[float]:
        return [
            math.log(len(word.text)),
            len(word.text) == 1,
            self._listed(word),
            self._listed(word) < 0,
            *self._familiar(word, first),
            *(bool(pattern.search(word.text)) for pattern in _PATTERNS),
        ]

    def _of_ink(self, word: Word) -> list[float]:
        scene, (left, top, right, bottom) = self._scene, word.box
        masks = (scene.printed, scene.kept, scene.ruled, scene.marked, scene.written)
        printed, kept, ruled, marked, written = (count(mask, word.box) for mask in masks)
        ink, width, height = max(1, kept + ruled + marked + written), right - left, bottom - top
        area = window(word.box)
        foreign = scene.certainty[area][(scene.marked[area] | scene.written[area]) > 0]
        # How far off the nearest trusted word is, along the line and in any direction.
        across = np.maximum(self._boxes[:, 0] - right, left - self._boxes[:, 2])
        down = np.abs(self._boxes[:, 1::2].mean(1) - (top + bottom) / 2)
        level, itself = down < 0.8 * X_HEIGHT, (across < -0.5 * width) & (down < X_HEIGHT)
        gaps = across[level & ~itself], np.hypot(across.clip(0), down)[~itself]
        return [
            *(part / ink for part in (printed, ruled, marked, written)),
            foreign.mean() / 255 if foreign.size else 0,
            kept / max(1, (width + 1) * (height + 1)),
            math.log(0.05 + kept / len(word.text) / X_HEIGHT**2),
            math.log(0.1 + max(0, height) / X_HEIGHT),
            math.log(0.1 + width / len(word.text) / X_HEIGHT),
            math.log(0.1 + word.ascent / X_HEIGHT),
            *(math.log1p(max(0, gap.min(initial=30 * X_HEIGHT)) / X_HEIGHT) for gap in gaps),
            word.turned,
        ]
