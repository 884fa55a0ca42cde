"""Text in which no structure was found. The engine's order stands, where geometry allows it."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from ..core.arrays import X_HEIGHT
from ..text.words import Word
from .entries import ROW_TOLERANCE, Entry, Row

MIN_FOUND = 0.8  # of a text's words, for the order of the scan's reading to count
MAX_JOINED = 4  # lines; more than this read across are columns
MIN_ABOVE = 1.5  # x-heights between two baselines, for one line to lie above the other
MIN_SHARED = 3.0  # x-heights across, for two lines to be of one column


class EngineOrder:
    """Erasing and moving ink changes how the engine parts a page, for the worse as often as not.

    So where it read the scan as well, its order there, the plain run's, is taken unless the
    other is plainer.
    """

    def __init__(self, words: Sequence[Word], on_the_scan: Sequence[Word]) -> None:
        self._places = {word: n for n, word in enumerate(words)}
        self._scanned: dict[tuple[str, int], list[tuple[int, Word]]] = defaultdict(list)
        for n, word in enumerate(on_the_scan):
            self._scanned[word.text, int(word.middle[1] // X_HEIGHT)].append((n, word))

    def _on_the_scan(self, word: Word) -> int | None:
        row = int(word.middle[1] // X_HEIGHT)
        alike = (own for n in (0, -1, 1) for own in self._scanned.get((word.text, row + n), ()))
        return next((n for n, w in alike if abs(w.middle[0] - word.middle[0]) < 2 * X_HEIGHT), None)

    def lines(self, entries: list[Entry]) -> list[Row]:
        entries = sorted(entries, key=lambda entry: self._places[entry.words[0]])
        found = [[n for w in e.words if (n := self._on_the_scan(w)) is not None] for e in entries]
        ranks = [-1]
        for own in found:  # what the scan's reading lacks stays after the entry before it
            ranks.append(own[len(own) // 2] if own else ranks[-1])
        enough = sum(map(len, found)) >= MIN_FOUND * sum(len(entry.words) for entry in entries)
        first = [[*own] for _, own in groupby(entries, lambda entry: id(entry.words[0].line))]
        if not enough or ranks == sorted(ranks):
            return _from_the_top(first)
        scanned = _as_lines([entries[n] for n in np.argsort(ranks[1:], kind="stable")])
        # Reading across two columns goes back up less often too, and makes fewer lines.
        plainer = 2 * _returns(first) < _returns(scanned) and len(first) + MAX_JOINED >= len(
            scanned
        )
        return _from_the_top(first if plainer else scanned)


def _as_lines(entries: list[Entry]) -> list[Row]:
    lines = [entries[:1]]
    for last, entry in pairwise(entries):
        if abs(entry.baseline - last.baseline) < ROW_TOLERANCE and entry.left > last.left:
            lines[-1].append(entry)
        else:
            lines.append([entry])
    return lines


def _returns(lines: list[Row]) -> float:
    """How far the reading goes back up the page, in all."""
    steps = (a[0].baseline - b[0].baseline for a, b in pairwise(lines))
    return sum(step for step in steps if step > MIN_ABOVE)


def _from_the_top(lines: list[Row]) -> list[Row]:
    """In the same order, but that no line comes before one that lies right above it."""
    widest = [max(line, key=lambda entry: entry.width) for line in lines]
    left, right, level = np.array([(e.left, e.right, e.baseline) for e in widest]).T
    waiting = np.array([e.is_legible and not e.words[0].turned for e in widest])
    counts, done, result = waiting.copy(), set(), []
    for first in range(len(lines)):
        stack = [first]
        while stack and first not in done:
            n = stack[-1]
            shared = np.minimum(right, right[n]) - np.maximum(left, left[n])
            above = waiting & counts[n] & (level < level[n] - MIN_ABOVE) & (shared > MIN_SHARED)
            if above.any():
                stack.append(int(above.argmax()))
            else:
                waiting[n] = False
                done.add(stack.pop())
                result.append(lines[n])
    return result
