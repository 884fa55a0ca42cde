"""Score each word of a slot: the probability that it is right, and that it lies on print.

A small network weighs the named features. It is fitted on Tesseract's readings alone; the
recogniser's posteriors and other engines' confidences come in through the weights below.
"""

import io
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np

from ..core.arrays import X_HEIGHT, Array
from ..core.boxes import count
from ..text.words import Word
from .align import Reading, Slot
from .candidates import is_doubtful
from .features import Features, WordFeatures, mean_confidence
from .hypotheses import Hypothesis, Source
from .masks import PageMasks

# The recogniser adds the first to the log-odds of a word that it would read with certainty, and
# takes off the second for each nat of its loss, up to the third.
RECOGNISER_BONUS, LOSS_WEIGHT, MAX_LOSS = 1.0, 0.5, 10.0
# Of another engine: the lead in confidence that the cleaned page's reading needs over the scan's.
MIN_LEAD = 0.02
MIN_KEPT = 0.85  # of a reading's letters; cleaning may take the rest as junk, but more is a word
# What only the scan has is handwriting if this much of its ink was masked as that.
MIN_WRITTEN = 0.7
MAX_WRITTEN_CONFIDENCE = 0.97  # an engine that is surer has read it, whatever it is

MIN_PRINTED = 0.6  # of the ink under a word, for it to lie on print
MIN_SIGN_INK = 0.02  # square x-heights; a point
CHARACTER_HEIGHTS = (0.7, 3.0)  # x-heights
MIN_CHARACTER_INK = 0.12  # square x-heights; less than a 1 or an i has
# Specks and border scraps are read as signs too, but seldom this surely.
MIN_SIGN_CONFIDENCE = 0.6
MIN_TURNED_CONFIDENCE = 0.75
SURE_WORD = 0.92  # confidence; such a word on print is no junk, whatever its size


@dataclass(frozen=True)
class WordProbabilities:
    right: float  # that the word is read right
    printed: float  # that there is print where it lies
    protected: bool = False  # it is never junk
    confirmed: bool = False  # it lies on print and two readings have it, so it is never removed
    plain: bool = False  # it is read without the plugin too, as far as is known


Scores = dict[Word, WordProbabilities]


@cache
def _weights() -> dict[str, Array]:
    data = resources.files(__package__).joinpath("scorer.npz").read_bytes()
    return dict(np.load(io.BytesIO(data)))


def log_odds(features: Sequence[Features], weights: dict[str, Array]) -> Array:
    """(words, 2): of being right, and of lying on print. A missing feature takes its mean."""
    names, means = weights["names"].tolist(), weights["means"].tolist()
    rows = np.array([[*map(own.get, names, means)] for own in features]).reshape(-1, len(names))
    hidden = np.maximum(rows @ weights["hidden"] + weights["hidden_bias"], 0)
    return np.asarray(hidden @ weights["output"] + weights["output_bias"])


def _logistic(odds: float) -> float:
    return 1 / (1 + math.exp(-max(-30, min(30, odds))))


def is_contested(slot: Slot) -> bool:
    """Whether there is anything to decide: between readings, or between a word and none."""
    return (
        len(slot.alternatives) > 1 or not slot.of(Source.FIRST) or any(map(is_doubtful, slot.words))
    )


def score_words(slots: Sequence[Slot], features: WordFeatures, calibrated: bool = True) -> Scores:
    """The probabilities of the words of each alternative in `slots`."""
    scores, masks = {}, features.masks
    for slot in slots:
        for reading in slot.alternatives:
            if calibrated:
                odds = log_odds([features.of(w, reading, slot) for w in reading], _weights())
                odds[:, 0] += _recogniser_odds(reading, slot)
                pairs = [(_logistic(right), _logistic(printed)) for right, printed in odds]
            else:
                pairs = [_uncalibrated(reading, slot, features)] * len(reading)
            for word, (right, printed) in zip(reading, pairs, strict=True):
                votes = slot.votes(word)
                on_print = masks is not None and is_on_print(word, masks)
                confirmed = on_print and _readings(votes, masks) > 1
                # The recogniser reads handwriting too, so it cannot show that ink is print.
                if masks and not on_print and all(vote.posteriors for vote in votes):
                    printed = 0.0
                protected = confirmed or _is_character(word, masks if on_print else None)
                plain = _is_plain(word, slot, masks)
                scores[word] = WordProbabilities(right, printed, protected, confirmed, plain)
    return scores


def _readings(votes: list[Hypothesis], masks: PageMasks | None) -> int:
    """On a page that is read as scanned, the first reading and the scan's are of the same pixels."""
    twice = {Source.FIRST, Source.SCAN} <= {vote.source for vote in votes}
    return len(votes) - bool(twice and masks and masks.as_scanned)


def _recogniser_odds(reading: Reading, slot: Slot) -> Array:
    """What the recogniser adds to each word's log-odds, over the pictures that it read."""
    read = {h.posteriors: own for h, own in slot.readings.items() if h.posteriors}
    if not read:
        return np.zeros(len(reading))
    losses = [p.losses(reading, own) for p, own in read.items() if own or not any(read.values())]
    return RECOGNISER_BONUS - LOSS_WEIGHT * np.minimum(losses, MAX_LOSS).mean(0)


def _uncalibrated(reading: Reading, slot: Slot, features: WordFeatures) -> tuple[float, float]:
    """The scan's reading stands, unless that of the cleaned page is whole and clearly better."""
    first, scan, masks = slot.of(Source.FIRST), slot.of(Source.SCAN), features.masks
    if not scan or masks is None or len(slot.alternatives) == 1 and first:
        return 1, 1
    written, kept = (sum(count(m, word.box) for word in scan) for m in (masks.written, masks.kept))
    kept_share = kept / max(1, written + kept)
    stated = all(word.element.confidence is not None for word in (*first, *scan))
    if not first:
        sure = stated and mean_confidence(scan) >= MAX_WRITTEN_CONFIDENCE
        return (0, 0) if written > MIN_WRITTEN * (written + kept) and not sure else (1, 1)
    tokens = [[token for word in words for token in word.text.split()] for words in (first, scan)]
    if stated and (lead := mean_confidence(first) - mean_confidence(scan)):
        better = lead > MIN_LEAD
    else:  # the engine gives no confidences, or always the same; only the word list can tell
        listed = [sum(map(features.listed, own)) for own in tokens]
        better = listed[0] > listed[1]
    letters = [sum(map(len, own)) for own in tokens]
    winner = first if better and letters[0] >= MIN_KEPT * letters[1] * kept_share else scan
    return float(reading == winner), 1


def _is_plain(word: Word, slot: Slot, masks: PageMasks | None) -> bool:
    """By the reading that is nearest to the plain run's."""
    if masks is None:
        return False
    asked = {h.source for h in slot.readings}
    sources = {h.source for h in slot.votes(word) if not h.posteriors}
    if Source.SCAN in asked:
        return Source.SCAN in sources
    touched = any(
        count(m, slot.box, X_HEIGHT / 2) for m in (masks.ruled, masks.marked, masks.written)
    )
    return (Source.FIRST in sources and masks.as_scanned) or (
        Source.SCAN_CROP in sources and touched
    )


def is_on_print(word: Word, masks: PageMasks) -> bool:
    printed = count(masks.printed, word.box)
    ink = sum(count(mask, word.box) for mask in (masks.kept, masks.marked, masks.written))
    return printed >= max(MIN_PRINTED * ink, MIN_SIGN_INK * X_HEIGHT**2 * len(word.text))


def _is_character(word: Word, print_under: PageMasks | None) -> bool:
    """Whether `word` is a sure word, a number, a sign or one letter, with print under it."""
    text, box, lettered = word.text, word.box, any(map(str.isalnum, word.text))
    if word.turned and word.confidence >= MIN_TURNED_CONFIDENCE and len(text) > 1:
        return lettered  # the network does not know print on its side
    if print_under is None:
        return False
    if not lettered:
        return len(text) == 1 and text != "|" and word.confidence >= MIN_SIGN_CONFIDENCE
    if word.confidence >= SURE_WORD and not word.turned:
        return True
    tall = CHARACTER_HEIGHTS[0] < (box[3] - box[1]) / X_HEIGHT < CHARACTER_HEIGHTS[1]
    short = len(text) == 1 or any(map(str.isdigit, text))
    inked = count(print_under.printed, box) > MIN_CHARACTER_INK * X_HEIGHT**2 * len(text)
    return short and tall and inked
