"""Undo for the engine's words what was done to the image: moves first, then straightening."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from ..cleaning.tables import Move
from ..core import boxes
from ..core.arrays import X_HEIGHT, Array
from ..core.geometry import CoordinateMap
from .answers import Row
from .words import Word, joined

# A word lies on a move if it covers half of it or of itself, or this much.
MIN_OVERLAP = 0.6  # x-heights
SLACK = 0.3  # x-heights, above and below a move


def bent_back(word: Word, coordinates: CoordinateMap) -> Word:
    """Return `word` on the visible page. `coordinates` is at the working size throughout."""
    return _mapped(word, partial(coordinates.to_original, anchor=word.middle), coordinates)


def straightened(word: Word, coordinates: CoordinateMap) -> Word:
    """Return the inverse of `bent_back`, for a word that was read on the scan."""
    return _mapped(word, coordinates.to_cleaned, coordinates)


def _mapped(word: Word, move: Callable[[Array], Array], coordinates: CoordinateMap) -> Word:
    if not coordinates.moves:
        return word
    # Following the middle of the letters, not their feet, centres the box on a slope.
    lift = -word.up * word.ascent / 2
    left, right, foot = move(np.vstack([word.ends - lift, word.ends[0]]))
    scale = float(np.hypot(*(foot - left)) / np.hypot(*lift)) if coordinates.sheet else 1.0
    sizes = {name: scale * getattr(word, name) for name in ("rise", "fall", "ascent")}
    middle = replace(word, ends=np.stack([left, right]))
    return replace(word, ends=middle.ends - middle.up * sizes["ascent"] / 2, **sizes)


def _moves_under(words: list[Word], moves: list[Move]) -> list[list[list[Move]]]:
    """For each word, the entries that its box lies on, from left to right, each as its moves."""
    _, highest, _, lowest = boxes.around(word.box for word in words)
    moves = [m for m in moves if m.box[1] + m.shift[1] < lowest and m.box[3] + m.shift[1] > highest]
    left, top, right, bottom = boxes.as_array(move.landed for move in moves).T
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


def respaced(rows: list[Row], moves: list[Move]) -> list[Row]:
    """Mend the spaces that setting cells side by side made the engine miss or add.

    A word is parted only if its letters are exactly those of entries that no other word lies on.
    The pieces of one comb are joined.
    """
    if not moves:
        return rows
    under, combs = [_moves_under(row, moves) for row in rows], Counter(move.word for move in moves)
    readers = Counter(entry[0].word for row in under for entries in row for entry in entries)
    result = []
    for row, entries_of_row in zip(rows, under, strict=True):
        words, last = list[Word](), None
        for word, entries in zip(row, entries_of_row, strict=True):
            numbers = [entry[0].word for entry in entries]
            alone = all(readers[number] == 1 for number in numbers) and " " not in word.text
            if len(entries) > 1 and alone and sum(map(_letters, entries)) == len(word.text):
                words += _parted(word, entries)
            elif numbers == [last] and combs[numbers[0]] > 1:
                words[-1] = joined(words[-1], word)
            else:
                words.append(word)
            last = numbers[-1] if numbers else None
        result.append(words)
    return result


def _parted(word: Word, entries: list[list[Move]]) -> list[Word]:
    parts, at = [], 0
    for entry in entries:
        ends = _between(word, entry[0].landed[0], entry[-1].landed[2])
        element = replace(word.element, text=word.text[at : at + _letters(entry)])
        parts.append(replace(word, element=element, ends=ends, space=" " if at else word.space))
        at += _letters(entry)
    return parts


def moved_back(rows: list[Row], moves: list[Move]) -> list[Row]:
    """Put each word where its ink was before it was moved. No text and no order changes."""
    return [_moved_back(row, moves) for row in rows] if moves else rows


def _moved_back(words: Row, moves: list[Move]) -> Row:
    result = []
    for word, entries in zip(words, _moves_under(words, moves), strict=True):
        if entries and not word.turned:
            start, _, end, _ = word.box
            # Tesseract's boxes often run on over the next entry; its letters tell which it read.
            shares = [_letters_within(entry, start, end) for entry in entries]
            if len(word.text) < 0.75 * sum(shares) + 0.25 * max(shares):
                entries = [entries[np.argmax(np.abs(np.subtract(shares, len(word.text))) < 1.5)]]
            first, last = entries[0][0], entries[-1][-1]
            ends = _between(word, max(start, first.landed[0]), min(end, last.landed[2]))
            shifts = (first.shift, last.shift)[:: 1 if ends[0, 0] < ends[1, 0] else -1]
            word = replace(word, ends=ends - shifts)
        result.append(word)
    return result


def _letters_within(entry: list[Move], start: float, end: float) -> float:
    """How many of an entry's letters lie between `start` and `end`, give or take its padding."""
    return sum(
        move.letters * min(1, (min(end, right) - max(start, left) + 6) / (right - left))
        for move in entry
        for left, _, right, _ in [move.landed]
    )


def _between(word: Word, left: float, right: float) -> Array:
    """Return the ends of its baseline, cut to these sides."""
    sides = (left, right) if word.ends[0, 0] < word.ends[1, 0] else (right, left)
    return np.column_stack([sides, word.ends[:, 1]])
