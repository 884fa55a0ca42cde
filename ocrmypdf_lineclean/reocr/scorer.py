"""Score each word of a slot: the probability that it is right, and that it lies on print.

A small network weighs the named features. It is fitted on Tesseract's readings alone; the
recogniser's posteriors come in through the weights below.
"""

import io
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np

from ..core.arrays import X_HEIGHT, Array
from ..document.words import Word
from .features import PageFeatures
from .slots import Slot
from .spelling import Features

# The recogniser's terms, in log-odds. A word gains the bonus, less the weight times its CTC loss.
RECOGNISER_BONUS, LOSS_WEIGHT, MAX_LOSS = 1.0, 0.6, 10.0
# The penalties apply to words that only the recogniser has read.
UNLISTED_PENALTY = 4.0  # if the rival is in the word list; on worn type it is sure of an e for a c
ERASED_PENALTY = 8.0  # on erased ink; it reads handwriting as surely as print
LONE_PENALTY = 2.0  # for each character that it makes of a speck, as 88 of a ditto mark
NUMBER_PENALTY = 1.5  # for a number where the engine read something with no digit
UNSURE_PENALTY = 1.0  # times its loss, against there being print; it spells out a logo too


@dataclass(frozen=True)
class Score:
    right: float
    printed: float  # that there is print under it, however it is spelt
    respelt: Sequence[float] = ()  # that each of its `respellings` is right in its place


Scores = dict[Word, Score]


@cache
def _weights() -> dict[str, Array]:
    data = resources.files(__package__).joinpath("scorer.npz").read_bytes()
    return dict(np.load(io.BytesIO(data)))


def as_rows(features: Sequence[Features], names: Sequence[str]) -> Array:
    """Return (words, names). A feature that does not apply to a word is 0."""
    zeros = [0.0] * len(names)
    rows = [[*map(word.get, names, zeros)] for word in features]
    return np.array(rows, np.float32).reshape(-1, len(names))


def log_odds(features: Sequence[Features], weights: dict[str, Array]) -> Array:
    """Return a row for each word, with the log-odds of the fields of `Score`."""
    rows = as_rows(features, weights["names"].tolist())
    hidden = np.maximum(rows @ weights["hidden"] + weights["hidden_bias"], 0)
    return np.asarray(hidden @ weights["output"] + weights["output_bias"])


def score_words(page: PageFeatures, known: Collection[Slot] = ()) -> Scores:
    """Score the words of every alternative, but in the slots that are `known`."""
    rows = [
        row
        for line, slots in page.alignment.items()
        if (wanted := [slot for slot in slots if slot not in known])
        for row in page.of_line(line, wanted)
    ]
    odds = log_odds([features for _, _, features in rows], _weights())
    losses = {w: loss for slot in {row[0] for row in rows} for w, loss in _losses(slot).items()}
    for n, (slot, word, features) in enumerate(rows):
        if word in losses:
            odds[n, 2:] = -np.inf  # it tells such spellings apart, and has offered its own
            odds[n, :2] += _recogniser_odds(word, slot, features, losses[word])
    probabilities = (1 / (1 + np.exp(-odds.clip(-30, 30)))).tolist()
    return {
        word: Score(right, printed, respelt)
        for (_, word, _), (right, printed, *respelt) in zip(rows, probabilities, strict=True)
    }


def _losses(slot: Slot) -> dict[Word, float]:
    """Return each word's CTC loss, over the pictures in which the recogniser read anything here."""
    read = {r.posteriors: words for r, words in slot.readings.items() if r.posteriors and words}
    result: dict[Word, float] = {}
    for words in slot.alternatives if read else ():
        losses = [posteriors.losses(words, theirs) for posteriors, theirs in read.items()]
        result |= zip(words, np.minimum(losses, MAX_LOSS).mean(0).tolist(), strict=True)
    return result


def _recogniser_odds(word: Word, slot: Slot, features: Features, loss: float) -> Array:
    odds = np.array([RECOGNISER_BONUS - LOSS_WEIGHT * loss, 0])
    if all(reading.posteriors for reading in slot.votes(word)):
        odds[0] -= (
            UNLISTED_PENALTY * features["unlisted"] * max(0, features.get("rival is listed", 0))
        )
        odds[0] -= LONE_PENALTY * len(word.text) * (len(word.text) == 1 or _is_speck_sized(word))
        odds[0] -= NUMBER_PENALTY * (word.has_digit and _engine_read_no_number(slot))
        odds[1] -= UNSURE_PENALTY * loss
        marked = 0 if features["line: is a stamp's"] else features["marked"]
        odds -= ERASED_PENALTY * (features["written"] + marked)
    return odds


def _engine_read_no_number(slot: Slot) -> bool:
    read = [w for reading, words in slot.readings.items() if not reading.posteriors for w in words]
    return bool(read) and not any(word.has_digit for word in read)


def _is_speck_sized(word: Word) -> bool:
    """Whether it is lower than a small letter, and no longer than two."""
    left, top, right, bottom = word.box
    return bottom - top < X_HEIGHT and right - left < 2 * X_HEIGHT
