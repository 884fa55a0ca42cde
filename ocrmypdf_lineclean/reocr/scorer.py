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
import regex

from ..core.arrays import X_HEIGHT, Array
from ..core.boxes import count
from ..core.levels import SURE_WORD
from ..text.words import Word
from .align import Reading, Slot
from .features import Features, WordFeatures, mean_confidence
from .hypotheses import Hypothesis, Source
from .masks import PageMasks
from .trust import MIN_SIGN_INK, is_doubtful, is_erased, is_garbled, is_masked, tallest_written
from .unread import MAX_SMALL_PRINT

# The recogniser adds the first to the log-odds of a word that it would read with certainty, and
# takes off the second for each nat of its loss, up to the third.
RECOGNISER_BONUS, LOSS_WEIGHT, MAX_LOSS = 2.0, 0.5, 10.0
# It has no word list, and on worn type is sure of an e for a c. This comes off a word of its own
# that is not listed, where the engine's is.
UNLISTED_PENALTY = 4.0
# Of another engine: the lead in confidence that the cleaned page's reading needs over the scan's.
MIN_LEAD = 0.02
MIN_KEPT = 0.85  # of a reading's letters; cleaning may take the rest as junk, but more is a word
# What only the scan has is handwriting if this much of its ink was masked as that.
MIN_WRITTEN = 0.7
MAX_WRITTEN_CONFIDENCE = 0.97  # an engine that is surer has read it, whatever it is

MIN_PRINTED = 0.6  # of the ink under a word, for it to lie on print
MAX_PRINT_HEIGHT = 1.5  # x-heights; of a letter with its ascender
CHARACTER_HEIGHTS = (0.7, 3.0)  # x-heights
MIN_CHARACTER_INK = 0.12  # square x-heights; less than a 1 or an i has
# Specks and border scraps are read as signs too, but seldom this surely.
MIN_SIGN_CONFIDENCE = 0.6
SCRAP = "|"  # what every reading makes of a piece of a border
MIN_TURNED_CONFIDENCE = 0.75
GARBLED = 0.1  # the most probability that an unlisted word of a garbled line has
NO_JUNK = 0.92  # confidence; such a word on print is no junk, whatever its size
# The scorer doubts letterheads and small print, since few true texts have them. So a word of the
# plain run is no junk if it is this likely to be print, or is a listed word read this surely. A
# listed one is kept even where the engine took its part of the cleaned page for a picture.
MIN_PLAIN_PRINT, KNOWN_WORD = 0.4, 0.75
MIN_LISTED, KNOWN_WORD_FLOOR = 0.6, 0.12  # three letters; and its least probability of being right
# A scrap of a rule can turn a point into a comma, which is then read with confidence. Against
# that, a number that the plain run reads this surely is at least this likely.
SURE_NUMBER, SURE_NUMBER_FLOOR = 0.6, 0.26

_NUMBER = regex.compile(r"\d[\d.,]+\d")


@dataclass(frozen=True)
class WordProbabilities:
    right: float  # that the word is read right
    printed: float  # that there is print where it lies
    protected: bool = False  # it is never junk
    confirmed: bool = False  # it lies on print and two readings have it, so it is never removed
    plain: bool = False  # it is read without the plugin too
    erased: bool = False  # it is of the first reading, and would not be on the cleaned page
    handwritten: bool = False  # it lies on masked handwriting, so it is never put into the text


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


def is_contested(slot: Slot, masks: PageMasks) -> bool:
    """Whether there is anything to decide: between readings, or between a word and none."""
    if len(slot.alternatives) > 1 or not slot.of(Source.FIRST):
        return True
    return any(is_doubtful(word) or is_masked(word, masks) for word in slot.words)


def score_words(slots: Sequence[Slot], features: WordFeatures, calibrated: bool = True) -> Scores:
    """The probabilities of the words of each alternative in `slots`."""
    readings = [
        (own, slot) for slot in map(_without_failed_crops, slots) for own in slot.alternatives
    ]
    rows = [[features.of(word, own, slot) for word in own if calibrated] for own, slot in readings]
    all_odds = log_odds([row for own in rows for row in own], _weights())
    scores = {}
    for (reading, slot), own, odds in zip(
        readings, rows, np.split(all_odds, np.cumsum([*map(len, rows)], dtype=int)), strict=False
    ):
        if calibrated:
            odds[:, 0] += _recogniser_odds(reading, slot, own)
            pairs = [(_logistic(right), _logistic(printed)) for right, printed in odds.tolist()]
        else:
            pairs = [_uncalibrated(reading, slot, features)] * len(reading)
        for word, pair in zip(reading, pairs, strict=True):
            scores[word] = _with_guards(word, slot, features, *pair, calibrated)
    return scores


def _without_failed_crops(slot: Slot) -> Slot:
    """Where the recogniser reads nothing at all of a sure word, its crop has missed the line."""
    sure = (w.confidence >= KNOWN_WORD and sum(map(str.isalnum, w.text)) > 1 for w in slot.words)
    if not any(sure) or any(own for h, own in slot.readings.items() if h.posteriors):
        return slot
    return Slot({h: own for h, own in slot.readings.items() if not h.posteriors})


def _with_guards(
    word: Word, slot: Slot, features: WordFeatures, right: float, printed: float, calibrated: bool
) -> WordProbabilities:
    """What holds whatever the network says."""
    if (masks := features.masks) is None:
        return WordProbabilities(right, printed, _is_character(word, None))
    votes, on_print, plain = slot.votes(word), is_on_print(word, masks), _as_plain(word, slot)
    if is_garbled(word) and not masks.runs_down and features.listed(word.text) < MIN_LISTED:
        return WordProbabilities(min(right, GARBLED), 0, plain=bool(plain))
    if calibrated and is_masked(word, masks) and not _is_shown_to_be_print(word, slot, features):
        return WordProbabilities(right, printed, plain=bool(plain), handwritten=True)
    confirmed = on_print and word.text != SCRAP and _readings(votes, masks) > 1
    protected = confirmed or _is_character(word, masks if on_print else None)
    # The recogniser reads handwriting too, so it cannot show that ink is print.
    if not on_print and all(vote.posteriors for vote in votes):
        printed = 0.0
    # It reads a lone comma as a 1.
    if word.text in "1lI" and all(vote.posteriors for vote in votes) and _is_low(word, masks):
        right = 0.0
    if plain and calibrated:
        small = plain.box[3] - plain.box[1] < MAX_SMALL_PRINT * X_HEIGHT
        sure = plain.confidence >= (KNOWN_WORD if on_print or small else NO_JUNK)
        skipped = not slot.of(Source.FIRST) and printed >= MIN_PLAIN_PRINT
        if features.listed(word.text) >= MIN_LISTED and (sure or skipped):
            right, protected = max(right, KNOWN_WORD_FLOOR), True
        if plain.confidence >= SURE_NUMBER and _has_other_separators(word, slot):
            right = max(right, SURE_NUMBER_FLOOR)
        protected |= on_print and printed >= MIN_PLAIN_PRINT
        # A pen's word is seldom read alike twice, and as a word or a number of some length.
        worded = features.listed(word.text) > MIN_LISTED or bool(_NUMBER.fullmatch(word.text))
        if worded and _readings(votes, masks) > 1:
            protected = confirmed = True
        elif not worded and len(votes) == 1 and slot.of(Source.SCAN_CROP):
            printed *= any(count(mask, word.box) for mask in (masks.kept, masks.printed))
    return WordProbabilities(
        right, printed, protected, confirmed, bool(plain), is_erased(word, masks)
    )


def _is_shown_to_be_print(word: Word, slot: Slot, features: WordFeatures) -> bool:
    """The network takes some small or blurred print for handwriting, and the engine reads it."""
    masks, sources = features.masks, {vote.source for vote in slot.votes(word)}
    if masks is None or Source.CLEANED_CROP in sources:
        return True
    if Source.FIRST in sources and not masks.ordinary:  # it was read without the handwriting
        return True
    # The recogniser reads handwriting just as surely.
    twins = (slot.twin(vote, word) for vote in slot.votes(word) if not vote.posteriors)
    confidence = max((twin.confidence for twin in twins if twin), default=-1)
    is_listed, length = features.listed(word.text) > MIN_LISTED, sum(map(str.isalnum, word.text))
    if tallest_written(word, masks) < MAX_PRINT_HEIGHT * X_HEIGHT:
        return (
            confidence >= (0 if is_listed or len(slot.votes(word)) > 1 else SURE_WORD)
            and length > 1
        )
    return confidence >= (SURE_WORD if is_listed else NO_JUNK) and length > 2


def _is_low(word: Word, masks: PageMasks) -> bool:
    left, top, right, bottom = word.box
    return not any(
        count(m, (left, top, right, (top + bottom) / 2))
        for m in (masks.kept, masks.marked, masks.written)
    )


def _has_other_separators(number: Word, slot: Slot) -> bool:
    """Whether a point of it is a comma, or the reverse, only in the engine's restored pictures."""
    first = "".join(word.text for word in slot.of(Source.FIRST))
    same = _NUMBER.fullmatch(first) and first.replace(",", ".") == number.text.replace(",", ".")
    crop = slot.of(Source.SCAN_CROP)
    others = [bool(h.posteriors) for h in slot.readings]
    others += [word.text == first and word.confidence >= SURE_NUMBER for word in crop]
    return bool(same) and not any(others)


def _readings(votes: list[Hypothesis], masks: PageMasks) -> int:
    """On a page that is read as scanned, the first reading and the scan's count as one."""
    twice = {Source.FIRST, Source.SCAN} <= {vote.source for vote in votes}
    return len(votes) - bool(twice and masks.as_scanned)


def _recogniser_odds(reading: Reading, slot: Slot, rows: list[Features]) -> Array:
    """What the recogniser adds to each word's log-odds, over the pictures that it read."""
    read = {h.posteriors: own for h, own in slot.readings.items() if h.posteriors}
    if not read:
        return np.zeros(len(reading))
    losses = [p.losses(reading, own) for p, own in read.items() if own or not any(read.values())]
    alone = [all(vote.posteriors for vote in slot.votes(word)) for word in reading]
    misspelt = [row["unlisted"] and row["rival is listed"] >= MIN_LISTED for row in rows]
    penalty = UNLISTED_PENALTY * np.logical_and(alone, misspelt)
    return RECOGNISER_BONUS - LOSS_WEIGHT * np.minimum(losses, MAX_LOSS).mean(0) - penalty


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


def _as_plain(word: Word, slot: Slot) -> Word | None:
    """As it is read without the plugin: on the whole scan, unless the first reading was of that."""
    source = Source.SCAN if any(h.source is Source.SCAN for h in slot.readings) else Source.FIRST
    return next((own for own in slot.of(source) if own.text == word.text), None)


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
        return len(text) == 1 and text != SCRAP and word.confidence >= MIN_SIGN_CONFIDENCE
    if word.confidence >= NO_JUNK and not word.turned:
        return True
    tall = CHARACTER_HEIGHTS[0] < (box[3] - box[1]) / X_HEIGHT < CHARACTER_HEIGHTS[1]
    short = len(text) == 1 or word.has_digit
    inked = count(print_under.printed, box) > MIN_CHARACTER_INK * X_HEIGHT**2 * len(text)
    return short and tall and inked
