"""Join the words on either side of an underscore, which Tesseract often reads as a space."""

from collections.abc import Container
from dataclasses import replace

import numpy as np

from ..core.arrays import X_HEIGHT, Array
from .scene import Scene
from .words import Word

LENGTHS = (0.6, 2.0)  # x-heights of bare paper between the letters; about a letter's width
MAX_DEPTH = 0.55  # x-heights below the baseline
MAX_THICKNESS = 0.35  # x-heights
REACH = 2 * X_HEIGHT  # pixels to each side of the space that the engine saw
MAX_CONFIDENCE = 0.94  # the engine is seldom surer beside one
MIN_INKED = 0.7  # of the gap


def with_underscores(words: list[Word], scene: Scene, reread: Container[Word]) -> list[Word]:
    """Words in `reread` replaced doubtful ones, so their own confidence says little."""
    result = words[:1]
    for word in words[1:]:
        last = result[-1]
        left, right = last.text.rstrip("_"), word.text.lstrip("_")
        lettered = left[-1:].isalnum() and right[:1].isalnum() and not word.turned
        confidence = min(last.confidence, word.confidence)
        doubtful = confidence < MAX_CONFIDENCE or (last in reread and word in reread)
        if lettered and doubtful and word.line is last.line and _lies_between(last, word, scene):
            element = replace(last.element, text=f"{left}_{right}", confidence=confidence)
            result[-1] = replace(last, element=element, ends=np.stack([last.ends[0], word.ends[1]]))
        else:
            result.append(word)
    return result


def _lies_between(first: Word, second: Word, scene: Scene) -> bool:
    x, y = ((first.ends[1] + second.ends[0]) / 2).round().astype(int).tolist()
    if min(x, y) < REACH or not -X_HEIGHT < second.box[0] - first.box[2] < LENGTHS[1] * X_HEIGHT:
        return False
    columns, band = slice(x - REACH, x + REACH), slice(y, y + int(MAX_DEPTH * X_HEIGHT))
    below = scene.kept[band, columns] > 0
    if not below.any():
        return False
    start, stop = _widest_gap(scene.kept[y - X_HEIGHT : y - 2, columns].max(0))
    if not LENGTHS[0] <= (stop - start) / X_HEIGHT <= LENGTHS[1]:
        return False
    rows = below[:, start:stop].mean(1) >= MIN_INKED
    if not 0 < rows.sum() <= MAX_THICKNESS * X_HEIGHT:
        return False
    # A piece of an underline has the rest of that line on both sides, erased or not.
    line = (below | (scene.ruled[band, columns] > 0))[rows]
    return bool((line.mean(1) < MIN_INKED).any())


def _widest_gap(inked: Array) -> tuple[int, int]:
    """The start and the end of the longest run of bare columns that has ink on both sides."""
    places = np.flatnonzero(inked)
    if len(places) < 2:
        return 0, 0
    widest = int(np.diff(places).argmax())
    return int(places[widest]) + 1, int(places[widest + 1])
