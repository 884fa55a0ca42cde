"""The evidence for and against each word of a slot, as named numbers.

None of it depends on which reader read a crop. The page's own confident words serve as a
dictionary too, for names and for languages without a word list.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from functools import lru_cache

import numpy as np
import regex
from rapidfuzz import fuzz

from ..core import boxes
from ..core.arrays import X_HEIGHT
from ..core.boxes import count, window
from ..text.words import Word
from .align import MIN_SHARED, Reading, Slot, shared
from .hypotheses import Hypothesis, Source
from .lexicon import Lexicon
from .masks import PageMasks
from .trust import is_erased

Features = dict[str, float]

TRUSTED = 0.85  # confidence; nine in ten such words are right, even on poor typescripts
FEW_SLOTS = 5  # so few say little about a page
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
    "ends with a point": r"\w\.$",
    "ends with a comma": r"\w,$",
    "ends with a hyphen": r"\w-$",
    "ends with another sign": r"\w[^\w.,-]$",
    "ends with two signs": r"\W\W$",
    "has a decimal comma": r"\d,\d\d?\b",
    "has a curly quote": r"[‘’“”]",
    "has an accent": r"[\p{Latin}&&\P{ASCII}]",
    "stutters": r"(\p{L})\1\1",
}
_UNASKED = {
    f"{source}: {name}": 0.0
    for source in Source
    for name in ("asked", "agrees", "confidence", "rival's confidence", "read nothing")
}
_PATTERNS = {name: regex.compile(pattern, regex.V1) for name, pattern in _SHAPES.items()}
_ENDS, _LETTERS = regex.compile(r"^\W+|\W+$"), regex.compile(r"[\p{L}\p{M}]{2,}")
_DIGIT, _LEADING = regex.compile(r"\d"), regex.compile(r"^(\W?)\d+")


def mean_confidence(words: Sequence[Word]) -> float:
    """Over their letters."""
    letters = sum(len(word.text) for word in words)
    return sum(word.confidence * len(word.text) for word in words) / max(1, letters)


@lru_cache(4096)
def _stem(text: str) -> str:
    return (text if text.isalpha() else _ENDS.sub("", text)).casefold()


@lru_cache(4096)
def _format(text: str) -> str:
    """The form of a number, such as 9.99 for 512.40; empty for other words."""
    is_number = _PATTERNS["is a number"].match(text)
    return _DIGIT.sub("9", _LEADING.sub(r"\g<1>9", text)) if is_number else ""


def _triples(text: str) -> list[str]:
    padded = f" {_stem(text)} "
    return [padded[n : n + 3] for n in range(len(padded) - 2)]


def _trusted(slot: Slot) -> list[Word]:
    return [word for word in slot.words if word.confidence >= TRUSTED]


class WordFeatures:
    """Those of one page. Without `masks` there are none of ink, as for a stamp."""

    def __init__(self, slots: Sequence[Slot], lexicon: Lexicon, masks: PageMasks | None) -> None:
        trusted = [word for slot in slots for word in _trusted(slot)]
        self.masks, self.lexicon = masks, lexicon
        self._stems = Counter(_stem(word.text) for word in trusted)
        self._triples = Counter(triple for word in trusted for triple in _triples(word.text))
        self._formats = Counter(_format(word.text) for word in trusted)
        self._boxes = boxes.as_array(word.box for word in trusted)
        self._levels = self._boxes[:, 1::2].mean(1)
        pairs = [(slot.of(Source.SCAN), slot.of(Source.FIRST)) for slot in slots]
        leads = [mean_confidence(a) - mean_confidence(b) for a, b in pairs if a and b]
        self._scan_lead = sum(leads) / (len(leads) + FEW_SLOTS)
        self._of_page: Features = {
            "share of the page that is trusted": len(trusted) / max(1, len(slots)),
            "first reading is as scanned": masks.as_scanned,
        } if masks else {}  # fmt: skip

    def of(self, word: Word, reading: Reading, slot: Slot) -> Features:
        """Of `word`, which is one of `reading`."""
        return {
            **self._of_page,
            **self._of_readings(word, reading, slot),
            **self._of_spelling(word, slot),
            **(self._of_ink(word, self.masks) if self.masks else {}),
        }

    def _of_readings(self, word: Word, reading: Reading, slot: Slot) -> Features:
        """What each source read in the word's place, and how the word compares with its rival."""
        features = dict(_UNASKED)
        rivals: list[Word] = []
        same, pieces = [], 0
        for source, hypothesis, words in self._sources(slot):
            here = (
                words if len(reading) == 1 else [w for w in words if shared(w, word) > MIN_SHARED]
            )
            features[f"{source}: asked"] = 1
            if words and (twin := slot.twin(hypothesis, word)):
                same.append(twin.confidence)
                features[f"{source}: agrees"] = 1
                features[f"{source}: confidence"] = twin.confidence
            elif here:
                rivals += here
                pieces = max(pieces, len(here))
                features[f"{source}: rival's confidence"] = mean_confidence(here)
            else:
                features[f"{source}: read nothing"] = 1
        confidence, rival = max(same), max(rivals, key=lambda w: w.confidence, default=word)
        against = rival.confidence if rivals else 0
        own, other = (self._familiarity(w, slot) for w in (word, rival))
        letters = [len("".join(w.text for w in words)) for words in (reading, *slot.alternatives)]
        scan_only = features["scan: agrees"] - features["first: agrees"]
        return features | {
            "confidence": confidence,
            "log confidence": -math.log(1.01 - confidence),
            "confidence of its reading": mean_confidence(reading),
            "lead of its source on the page": scan_only * self._scan_lead,
            "votes": min(3, len(same)),
            "has a rival": bool(rivals),
            "is one of several words": len(reading) > 1,
            "rival is several words": pieces > 1,
            "confidence lead": confidence - against,
            "log confidence lead": math.log((1.01 - against) / (1.01 - confidence)),
            "letters more than the rival": max(-3, min(3, len(word.text) - len(rival.text))),
            "letters that its reading lacks": min(3, max(letters) - letters[0]),
            "likeness to the rival": bool(rivals) * fuzz.ratio(word.text, rival.text) / 100,
            "same stem as the rival": bool(rivals) and _stem(rival.text) == _stem(word.text),
            "rival is on the page": other[0],
            "familiar letters lead": own[1] - other[1],
            "rival is listed": self.listed(rival.text),
            "listed lead": self.listed(word.text) - self.listed(rival.text),
            "usual number lead": self._usual(word) - self._usual(rival),
            "rival ends with a stop": bool(rivals) and rival.text[-1] in ".,",
        }

    def _sources(self, slot: Slot) -> Iterator[tuple[Source, Hypothesis, Reading]]:
        """An ordinary page's one reading is the scan's, and off erased ink the cleaned page's."""
        for hypothesis, words in slot.readings.items():
            if self.masks and self.masks.ordinary and hypothesis.source is Source.FIRST:
                gone = all(is_erased(word, self.masks) for word in words)
                yield Source.FIRST, hypothesis, () if gone else words
                yield Source.SCAN, hypothesis, words
            else:
                yield hypothesis.source, hypothesis, words

    def _usual(self, word: Word) -> float:
        """How often the page has a number in this form, which tells 22.5 from 225 and 22,5."""
        form = _format(word.text)
        return math.log1p(min(10, max(0, self._formats[form] - 1))) if len(form) > 1 else 0

    def listed(self, text: str) -> float:
        """1 if the lexicon has each run of letters in `text`, -1 if not, and 0 if it cannot say.

        Nearly all short runs are listed, and a word that is broken over two lines is not.
        """
        runs = _LETTERS.findall(text)
        if not (self.lexicon and runs) or text.endswith("-"):
            return 0
        return min(1, max(map(len, runs)) / 5) if all(r in self.lexicon for r in runs) else -1

    def _familiarity(self, word: Word, slot: Slot) -> tuple[float, float]:
        """How often the word, and what share of its triples of letters, is met elsewhere."""
        here = [w.text for w in _trusted(slot)]
        stem, triples = _stem(word.text), _triples(word.text)
        own = [triple for text in here for triple in _triples(text)]
        times = self._stems[stem] - [*map(_stem, here)].count(stem) if stem else 0
        known = sum(self._triples[triple] > own.count(triple) for triple in triples)
        return math.log1p(max(0, min(times, 4))), known / max(1, len(triples))

    def _of_spelling(self, word: Word, slot: Slot) -> Features:
        times, triples = self._familiarity(word, slot)
        return {
            "log length": math.log(len(word.text)),
            "is one character": len(word.text) == 1,
            "listed": self.listed(word.text),
            "unlisted": self.listed(word.text) < 0,
            "is on the page": times,
            "familiar letters": triples,
            "usual number": self._usual(word),
            **{name: bool(pattern.search(word.text)) for name, pattern in _PATTERNS.items()},
        }

    def _of_ink(self, word: Word, masks: PageMasks) -> Features:
        left, top, right, bottom = box = word.box
        width, height, area = right - left, bottom - top, window(box)
        layers = (masks.printed, masks.kept, masks.ruled, masks.marked, masks.written)
        printed, kept, ruled, marked, written = (count(mask, box) for mask in layers)
        ink, erased = (
            max(1, kept + ruled + marked + written),
            masks.marked[area] | masks.written[area],
        )
        foreign = masks.certainty[area][erased > 0]
        inked = np.flatnonzero((masks.kept[area] | erased).any(0))
        upright_rule = masks.ruled[window(box, -X_HEIGHT / 2, X_HEIGHT / 4)].all(0).any()
        # How far off the nearest trusted word is, along the line and in any direction.
        across = -boxes.shared_sides(box, self._boxes)[0]
        down = np.abs(self._levels - (top + bottom) / 2)
        level, itself = down < 0.8 * X_HEIGHT, (across < -0.5 * width) & (down < X_HEIGHT)
        along, anywhere = (
            math.log1p(max(0, gaps.min(initial=30 * X_HEIGHT)) / X_HEIGHT)
            for gaps in (across[level & ~itself], np.hypot(across.clip(0), down)[~itself])
        )
        return {
            "ink: printed": printed / ink,
            "ink: ruled": ruled / ink,
            "ink: marked": marked / ink,
            "ink: written": written / ink,
            "ink: certainty that it is no print": foreign.mean() / 255 if foreign.size else 0,
            "ink: density": kept / max(1, (width + 1) * (height + 1)),
            "ink: for each letter": math.log(0.05 + kept / len(word.text) / X_HEIGHT**2),
            "ink: widest gap": min(3, np.diff(inked).max(initial=0) / X_HEIGHT),
            "ink: a rule runs through": upright_rule,
            "ink: a rule at its foot": count(masks.ruled, box, 0, X_HEIGHT / 4) > X_HEIGHT,
            "ink: height": math.log(0.1 + max(0, height) / X_HEIGHT),
            "ink: width of a letter": math.log(0.1 + width / len(word.text) / X_HEIGHT),
            "ink: ascent": math.log(0.1 + word.ascent / X_HEIGHT),
            "ink: gap to a trusted word on its line": along,
            "ink: gap to any trusted word": anywhere,
            "ink: turned": word.turned,
        }
