"""Turn the evidence on a word into chances, with a small fitted network."""

import io
from collections.abc import Sequence
from functools import cache
from importlib import resources

import numpy as np

from ..core.arrays import X_HEIGHT, Array
from .doubts import SCANNED
from .evidence import MIN_SHARED, Readings, Witness, shared
from .scene import Scene, count
from .verdict import Chance, Chances
from .words import Word

# Where a digit, a sign or one letter lies on print. Heights are in x-heights.
MIN_PRINTED = 0.6  # of the ink under it
CHARACTER_HEIGHTS = (0.7, 3.0)
MIN_CHARACTER_INK = 0.12  # square x-heights; less than a 1 or an i has
# Specks and border scraps are read as signs too, but seldom this surely.
MIN_SIGN_CONFIDENCE = 0.6
MIN_TURNED_CONFIDENCE = 0.75
SURE_WORD = 0.92  # confidence; such a word on print is no junk, whatever its size


@cache
def _weights() -> dict[str, Array]:
    data = resources.files(__package__).joinpath("judge.npz").read_bytes()
    return dict(np.load(io.BytesIO(data)))


def predict(evidence: Array, weights: dict[str, Array]) -> Array:
    """(words, 2): the chance that each is right, and that there is print where it lies."""
    hidden = np.maximum(evidence @ weights["hidden"] + weights["hidden_bias"], 0)
    odds = hidden @ weights["output"] + weights["output_bias"]
    return np.asarray(1 / (1 + np.exp(-odds.clip(-30, 30))))


def lies_on_print(word: Word, scene: Scene) -> bool:
    """Whether `word` is a sure word, a number, a sign or one letter, with print under it."""
    text, box = word.text, word.box
    if word.turned and word.confidence >= MIN_TURNED_CONFIDENCE and len(text) > 1:
        return any(map(str.isalnum, text))  # the network does not know print on its side
    printed = count(scene.printed, box)
    ink = sum(count(mask, box) for mask in (scene.kept, scene.marked, scene.written))
    if not printed or printed < MIN_PRINTED * ink:
        return False
    if word.confidence >= SURE_WORD and any(map(str.isalnum, text)) and not word.turned:
        return True
    if not any(map(str.isalnum, text)):
        return len(text) == 1 and text != "|" and word.confidence >= MIN_SIGN_CONFIDENCE
    tall = CHARACTER_HEIGHTS[0] < (box[3] - box[1]) / X_HEIGHT < CHARACTER_HEIGHTS[1]
    short = len(text) == 1 or any(map(str.isdigit, text))
    return short and tall and printed > MIN_CHARACTER_INK * X_HEIGHT**2 * len(text)


def judge(stretches: Sequence[Readings], witness: Witness, scene: Scene) -> Chances:
    """The chances of every word in `stretches`."""
    chances = {}
    for readings in filter(any, stretches):
        words = [word for reading in readings for word in reading or ()]
        odds = predict(witness.evidence(readings), _weights()).tolist()
        scanned = [*(readings[0] or ())] * scene.as_scanned + (readings[SCANNED] or [])
        for word, (right, printed) in zip(words, odds, strict=True):
            same = any(w.text == word.text and shared(w, word) > MIN_SHARED for w in scanned)
            ruled = count(scene.ruled, word.box, 0, X_HEIGHT / 4) > X_HEIGHT
            chances[word] = Chance(right, printed, lies_on_print(word, scene), same, ruled)
    return chances
