"""Give each word of a reading of the whole page to the line that it lies on."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from difflib import SequenceMatcher
from itertools import pairwise

import numpy as np

from ..core import boxes
from ..core.arrays import X_HEIGHT, Array
from ..document.answers import Row
from ..document.edits import Edit, Reason, Transcript, Words
from ..document.lines import Layer, Line, overlap
from ..document.words import Word
from .gutters import MIN_GAP

MAX_ANGLE = math.radians(15)  # between a word and its line
MAX_OFFSET = 0.7  # heights, from a line's middle to that of a comma
REACH = 0.5  # x-heights beyond a line's ink
MAX_HEIGHT_RATIO = 2.4  # a taller line, as of a picture or a signature, may cover two rows of words
MAX_WORD_HEIGHT = 1.7  # ascents; a taller box has taken in other ink
PRINT_WEIGHT = 3.0  # print wins over the handwriting or the stamp that crosses it


def assign_words(rows: Sequence[Row], lines: Sequence[Line]) -> dict[Line, Words]:
    """Return the words of each line that has any. Words that lie on no line make a new one."""
    frames = boxes.as_array(line.box for line in lines)
    runs: dict[Line, list[Row]] = defaultdict(list)
    for row in rows:
        near = np.flatnonzero(_touches(boxes.around(word.box for word in row), frames))
        candidates, nearby = [lines[n] for n in near.tolist()], frames[near]
        owners = [_owner(word, candidates, nearby) for word in row]
        for line, words in _runs(row, owners):
            runs[line].append([_within_walls(word, line) for word in words])
    return {line: _in_order(line, parts) for line, parts in runs.items()}


def with_spaces_mended(first: Transcript, rows: Sequence[Row], lines: Sequence[Line]) -> Transcript:
    """Edit the `first` reading into `rows`, which have its words parted or joined."""
    if sorted(w.text for row in rows for w in row) == sorted(word.text for word in first.words):
        return first
    mended, edits = assign_words(rows, [*dict.fromkeys([*lines, *first.lines])]), []
    for line in dict.fromkeys([*first.lines, *mended]):
        before, after = first.lines.get(line, ()), mended.get(line, ())
        matcher = SequenceMatcher(None, [w.text for w in before], [w.text for w in after])
        edits += [
            Edit(line, start, before[start:end], after[new_start:new_end], Reason.CELLS)
            for tag, start, end, new_start, new_end in matcher.get_opcodes()
            if tag != "equal"
        ]
    return first.with_edits(edits)


def _touches(box: tuple[float, float, float, float], frames: Array) -> Array:
    return np.asarray(np.minimum(*boxes.shared_sides(box, frames)) > -REACH * X_HEIGHT)


def _owner(word: Word, lines: list[Line], frames: Array) -> Line | None:
    fits = [(_fit(word, lines[n]), n) for n in np.flatnonzero(_touches(word.box, frames)).tolist()]
    fit, best = max(fits, default=(0, 0))
    return lines[best] if fit > 0 else None


def _fit(word: Word, line: Line) -> float:
    """Return the word's overlap with the line, discounted by its vertical offset."""
    height = max(word.ascent, word.rise + word.fall)
    if abs(math.sin(word.angle - line.angle)) > math.sin(MAX_ANGLE):
        return 0
    if line.height > MAX_HEIGHT_RATIO * height:
        return 0
    middle = word.middle
    if height > MAX_WORD_HEIGHT * word.ascent:
        middle = word.ends.mean(0) + word.up * word.ascent / 2
    x, y = line.in_frame(middle).tolist()
    offset = abs(line.level_at(x) - line.height / 2 - y) / max(line.height, X_HEIGHT / 2)
    shared = max(0.0, overlap(line.span_of(word), line.span) + REACH * X_HEIGHT)
    return shared * (MAX_OFFSET - offset) * (PRINT_WEIGHT if line.layer is Layer.PRINT else 1)


def _runs(row: Row, owners: list[Line | None]) -> Iterator[tuple[Line, Row]]:
    """Return the row's runs of words, each with its line.

    A word with no line joins that of a close neighbour. A word between two of one line joins that.
    """
    gaps = (_gap(before, word) for before, word in pairwise(row))
    cuts = [0, *(n for n, gap in enumerate(gaps, 1) if gap > MIN_GAP * X_HEIGHT), len(row)]
    for start, end in pairwise(cuts):
        found = [n for n in range(start, end) if owners[n]]
        made = None if found else Line.under(row[start:end])
        for n in (n for n in range(start, end) if not owners[n]):
            owners[n] = made or owners[min(found, key=lambda m: abs(m - n))]
    last = {line: n for n, line in enumerate(owners)}
    at = 0
    while at < len(row):
        line = owners[at]
        assert line is not None
        end = last[line] + 1
        yield line, row[at:end]
        at = end


def _gap(first: Word, second: Word) -> float:
    if first.turned:
        return max(first.box[1] - second.box[3], second.box[1] - first.box[3])
    return boxes.gap_across(first.box, second.box)


def _within_walls(word: Word, line: Line) -> Word:
    """Return the word with its box clipped to its cell, since an engine's may overrun."""
    start, end = line.span_of(word)
    if line.walls[0] < start < end < line.walls[1] or overlap((start, end), line.walls) < 2:
        return word
    return replace(word, ends=np.column_stack([word.ends[:, 0].clip(*line.walls), word.ends[:, 1]]))


def _in_order(line: Line, parts: list[Row]) -> Words:
    """Return the words in reading order. An engine may read one line in parts, far apart."""
    direction = line.direction_of([word for part in parts for word in part])
    parts = sorted(parts, key=lambda part: direction * sum(line.span_of(part[0])))
    return tuple(word for part in parts for word in part)
