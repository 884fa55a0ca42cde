"""Find the line numbers in the margin of pleading paper."""

from collections.abc import Sequence

import numpy as np

from ..text.words import Word
from .entries import Frame, entries_of, rows_of

MAX_NUMBER = 36
MIN_NUMBERS = 6  # that were read right
MIN_SPAN = 14  # from the least of them to the greatest
MAX_WIDTH = 4.5  # x-heights, of the margin's marks
TOLERANCE = 0.35  # of the step from one number to the next
MAX_PAIRED = 0.9  # a list has a line beside each of its numbers, and starts each with a capital


def line_numbers(words: Sequence[Word], frame: Frame) -> list[Word]:
    """With whatever else was read in their column, from the top down."""
    ends = frame.level(words)
    (left, right), y = np.sort(ends[..., 0]).T, ends[..., 1].mean(1)
    values = np.array([int(w.text) if w.text.isdecimal() and len(w.text) < 3 else 0 for w in words])
    long = np.array([len(word.text) > 3 and word.text.isalpha() for word in words], bool)
    if long.sum() < MIN_NUMBERS:
        return []
    numbers = np.flatnonzero(
        (values > 0) & (values <= MAX_NUMBER) & (right < np.quantile(left[long], 0.1))
    )
    if len(numbers) >= MIN_NUMBERS:
        numbers = numbers[abs(right[numbers] - np.median(right[numbers])) < MAX_WIDTH / 2]
    numbers = numbers[np.argsort(values[numbers])]
    apart = np.diff(values[numbers]) > 0
    if apart.sum() + 1 < MIN_NUMBERS:
        return []
    step = np.median(np.diff(y[numbers])[apart] / np.diff(values[numbers])[apart])
    offsets = y[numbers] - step * values[numbers]
    numbers = numbers[abs(offsets - np.median(offsets)) < TOLERANCE * step]
    if len(numbers) < MIN_NUMBERS or np.ptp(values[numbers]) < MIN_SPAN:
        return []
    edge = np.median(right[numbers])
    inside = ((left + right) / 2 < edge + 1) & (left > edge - MAX_WIDTH)
    if _is_a_list(y[numbers], [w for w, own in zip(words, inside, strict=True) if not own], frame):
        return []
    return [words[n] for n in np.flatnonzero(inside)[np.argsort(y[inside], kind="stable")]]


def _is_a_list(levels: np.ndarray, rest: list[Word], frame: Frame) -> bool:
    """Whether the numbers count items, and not the lines of sentences that run on."""
    firsts = [row[0] for row in rows_of(entries_of(rest, frame))]
    offsets = abs(levels[:, None] - [entry.baseline for entry in firsts])
    beside = [firsts[n] for n in offsets.argmin(1)[offsets.min(1) < 0.6]]
    starts = sum(not entry.text[0].islower() for entry in beside)
    return starts >= MAX_PAIRED * len(levels)
