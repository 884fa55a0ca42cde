"""Score each word of a slot: the probability that it is right, and that it lies on print.

A network of one hidden layer weighs the named features. `training/scorer/` fits it.
"""

import io
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cache
from importlib import resources

import numpy as np

from ..core.arrays import Array
from ..document.words import Word
from .features import PageFeatures
from .slots import Slot
from .spelling import Features


@dataclass(frozen=True)
class Score:
    right: float
    printed: float  # that there is print under it, however it is spelt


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
    """Return the scores of the words of every alternative, but in the `known` slots."""
    rows = [
        row
        for line, slots in page.alignment.items()
        if (wanted := [slot for slot in slots if slot not in known])
        for row in page.of_line(line, wanted)
    ]
    odds = log_odds([features for _, _, features in rows], _weights())
    probabilities = (1 / (1 + np.exp(-odds.clip(-30, 30)))).tolist()
    return {word: Score(*pair) for (_, word, _), pair in zip(rows, probabilities, strict=True)}
