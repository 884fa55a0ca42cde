"""Undo for the engine's words what was done to the image: moves first, then straightening."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..cleaning.tables import Move
from ..core.arrays import X_HEIGHT, Array
from ..core.geometry import CoordinateMap
from .edits import Reason, Transcript
from .words import Word, joined

# A word lies on a move if it covers half of it or of itself, or this much.
MIN_OVERLAP = 0.6  # x-heights
SLACK = 0.3  # x-heights, above and below a move


def bent_back(word: Word, coordinates: CoordinateMap) -> Word:
    """`word` on the page as it is seen. Every size of `coordinates` is the working one."""
    return _mapped(word, partial(coordinates.to_original, anchor=word.middle), coordinates)


def straightened(word: Word, coordinates: CoordinateMap) -> Word:
    """The inverse of `bent_back`, for a word that was read on the scan."""
    return _mapped(word, coordinates.to_cleaned, coordinates)


def _mapped(word: Word, move: Callable[[Array], Array], coordinates: CoordinateMap) -> Word:
    if not coordinates.moves:
        return word
    # Following the middle of the letters, not their feet, centres the box on a slope.
    lift = np.array([0, word.ascent / 2])
    left, right, foot = move(np.vstack([word.ends - lift, word.ends[0]]))
    scale = float(np.hypot(*(foot - left)) / lift[1]) if coordinates.sheet else 1.0
    sizes = {name: scale * getattr(word, name) for name in ("rise", "fall", "ascent")}
    return replace(word, ends=np.stack([left, right]) + scale * lift, **sizes)


def _under(words: list[Word], moves: list[Move]) -> list[list[list[Move]]]:
    """For each word, the entries that its box lies on, from left to right, each as its moves."""
    left, top, right, bottom = np.array([move.landed for move in moves]).reshape(-1, 4).T
    result = []
    for word in words:
        (start, _, end, _), y = word.box, word.middle[1]
        overlap = np.minimum(right, end) - np.maximum(left, start)
        enough = np.minimum((right - left) / 2, min((end - start) / 2, MIN_OVERLAP * X_HEIGHT))
        level = (top - SLACK * X_HEIGHT < y) & (y < bottom + SLACK * X_HEIGHT)
        entries: dict[int, list[Move]] = {}
        for index in sorted(np.flatnonzero(level & (overlap >= enough)), key=lambda n: left[n]):
            entries.setdefault(moves[index].word, []).append(moves[index])
        result.append([*entries.values()])
    return result


def _letters(entry: list[Move]) -> int:
    return sum(move.letters for move in entry)


def with_moves_undone(read: list[Word], moves: list[Move]) -> tuple[tuple[Word, ...], Transcript]:
    """The engine's words on their own ink; and those with the spaces mended that moving cost."""
    first = dict(zip(read, moved_back(read, moves), strict=True))
    transcript = Transcript(tuple(first.values()))
    for before, after in _respacings(read, moves) if moves else ():
        transcript = transcript.edited(
            [first[word] for word in before], moved_back(after, moves), Reason.CELLS
        )
    return tuple(first.values()), transcript


def _respacings(words: list[Word], moves: list[Move]) -> list[tuple[list[Word], list[Word]]]:
    """The spaces that setting cells side by side made the engine miss or add, as before and after.

    A word is parted only if its letters are exactly those of entries that no other word lies on.
    The pieces of one comb are joined.
    """
    under, combs = _under(words, moves), Counter(move.word for move in moves)
    readers = Counter(entry[0].word for entries in under for entry in entries)
    runs: list[tuple[list[Word], list[Word]]] = []
    last = None
    for word, entries in zip(words, under, strict=True):
        numbers = [entry[0].word for entry in entries]
        alone = all(readers[number] == 1 for number in numbers) and " " not in word.text
        if len(entries) > 1 and alone and sum(map(_letters, entries)) == len(word.text):
            runs.append(([word], _parted(word, entries)))
        elif numbers == [last] and combs[numbers[0]] > 1 and runs[-1][0][-1].line is word.line:
            before, (*rest, start) = runs.pop()
            runs.append(([*before, word], [*rest, joined(start, word)]))
        else:
            runs.append(([word], [word]))
        last = numbers[-1] if numbers else None
    return [(before, after) for before, after in runs if before != after]


def _parted(word: Word, entries: list[list[Move]]) -> list[Word]:
    parts, at = [], 0
    for entry in entries:
        ends = word.ends.copy()
        ends[:, 0] = entry[0].landed[0], entry[-1].landed[2]
        element = replace(word.element, text=word.text[at : at + _letters(entry)])
        parts.append(replace(word, element=element, ends=ends, space=" " if at else word.space))
        at += _letters(entry)
    return parts


def moved_back(words: list[Word], moves: list[Move]) -> list[Word]:
    """Each word where its ink was before it was moved. No text and no order changes."""
    if not moves:
        return words
    result = []
    for word, entries in zip(words, _under(words, moves), strict=True):
        if entries:
            (start, _, end, _), ends = word.box, word.ends.copy()
            # Tesseract's boxes often run on over the next entry; its letters tell which it read.
            shares = [_letters_within(entry, start, end) for entry in entries]
            if len(word.text) < 0.75 * sum(shares) + 0.25 * max(shares):
                entries = [entries[np.argmax(np.abs(np.subtract(shares, len(word.text))) < 1.5)]]
            first, last = entries[0][0], entries[-1][-1]
            ends[:, 0] = max(start, first.landed[0]), min(end, last.landed[2])
            word = replace(word, ends=ends - (first.shift, last.shift))
        result.append(word)
    return result


def _letters_within(entry: list[Move], start: float, end: float) -> float:
    """How many of an entry's letters lie between `start` and `end`, give or take its padding."""
    return sum(
        move.letters * min(1, (min(end, right) - max(start, left) + 6) / (right - left))
        for move in entry
        for left, _, right, _ in [move.landed]
    )
