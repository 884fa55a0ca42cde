"""Close the spaces that Tesseract sees beside a narrow mark in monospaced type.

It reads 220.16 as "220. 16". In such type each character has a cell of its own, so a space is an
empty cell, however wide the gaps are.
"""

import numpy as np
import regex

from ..core.arrays import Array
from ..document.lines import Layer, Line
from ..document.words import Word

MIN_STEPS = 4  # from one character to the next; fewer may be regular by coincidence
TOLERANCE = 0.2  # pitches, from a whole number of them
MIN_REGULAR = 0.75  # of a line's steps; worn letters break or touch
MIN_PITCH = 0.7  # line heights; proportional figures are narrower

_AT_A_MARK = regex.compile(r"\d[.,] \d{2,3}\b|\w [.,:;]$")


def has_no_space(line: Line, first: Word, second: Word) -> bool:
    """Whether two neighbours meet at a mark, and their line's pitch leaves no room for a space."""
    if line.layer is not Layer.PRINT or len(line.pieces) <= MIN_STEPS:
        return False
    if not _AT_A_MARK.search(f"{first.text[-2:]} {second.text}"):
        return False
    pitch = np.median(np.diff(line.pieces[:, ::2].mean(1)))
    if pitch < MIN_PITCH * line.height:
        return False
    middles = np.concatenate([_middles(left, right, pitch) for left, right in line.pieces[:, ::2]])
    cells = np.diff(middles) / pitch
    is_regular = abs(cells - cells.round().clip(1)) < TOLERANCE
    at = (line.span_of(first)[1] + line.span_of(second)[0]) / 2
    near = cells[abs((middles[1:] + middles[:-1]) / 2 - at) < 1.5 * pitch]
    return bool(is_regular.mean() >= MIN_REGULAR and len(near) and near.max() < 1 + TOLERANCE)


def _middles(left: float, right: float, pitch: float) -> Array:
    """Return the x of each character in a piece of ink, which has several if they touch."""
    count = max(1, round((right - left) / pitch))
    return left + (np.arange(count) + 0.5) * (right - left) / count
