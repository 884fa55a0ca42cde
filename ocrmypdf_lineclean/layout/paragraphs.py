"""Read a region tree out as the rows and paragraphs of the sidecar and the text layer."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
from rapidfuzz.distance import LCSseq

from ..core import boxes
from ..core.arrays import X_HEIGHT
from ..core.geometry import rotated
from ..document.answers import Row
from ..document.edits import Edit, Reason, Transcript
from ..document.regions import Kind, Region
from ..document.text_layer import Paragraph
from ..document.words import Word
from .blocks import MIN_PARAGRAPH_GAP

MAX_STEP = 1.5  # x-heights between the baselines of two cells that are written on one row
MAX_UNSPACED_GAP = 3.0  # x-heights; across more, a script without spaces gets one too


def paragraphs_of(region: Region) -> list[Paragraph]:
    return [[*map(_spaced, rows)] for rows in _paragraphs(region)]


def with_moves_recorded(text: Transcript, page: Region) -> Transcript:
    """Return `text` with an edit for each line that the engine had elsewhere in its order."""
    read = [word for word in page.words if word.rank is not None]
    ranks = [word.rank for word in read]
    script = LCSseq.editops(ranks, sorted(word.rank or 0 for word in read))
    moved = {text.places[read[step.src_pos]][0]: None for step in script if step.tag == "delete"}
    return text.with_edits(
        Edit(line, 0, text.lines[line], text.lines[line], Reason.ORDER) for line in moved
    )


def _spaced(row: Row) -> Row:
    def is_apart(before: Word, word: Word) -> bool:
        shared = boxes.shared_sides(before.box, boxes.as_array([word.box]))
        return bool(-np.min(shared) > MAX_UNSPACED_GAP * X_HEIGHT)

    rest = (
        replace(b, space=" ") if not b.space and is_apart(a, b) else b for a, b in pairwise(row)
    )
    return [row[0], *rest]


def _paragraphs(region: Region) -> Iterator[list[Row]]:
    rows = [*map(list, region.rows)]
    if region.kind is Kind.TABLE:
        yield [*_rows(region)]
    elif region.kind is Kind.BLOCK:
        cuts = [n for n, pair in enumerate(pairwise(rows), 1) if _are_parted(*pair)]
        yield from (rows[start:end] for start, end in pairwise([0, *cuts, len(rows)]) if rows)
    elif rows:
        yield rows
    else:
        for child in region.children:
            yield from _paragraphs(child)


def _are_parted(upper: Row, lower: Row) -> bool:
    """Whether a paragraph ends between them: as the engine has it, or else at an empty line."""
    numbers = [{word.paragraph for word in row} - {None} for row in (upper, lower)]
    if all(numbers):
        return numbers[0].isdisjoint(numbers[1])
    step = (upper[0].ends[0] - lower[0].ends[0]) @ lower[0].up
    return bool(abs(step) > MIN_PARAGRAPH_GAP * lower[0].ascent)


def _rows(table: Region) -> Iterator[Row]:
    """Return the table's text rows, cell by cell. A level cell goes on in the same row."""
    ends = defaultdict[int, float](float)  # the width of each column's widest line
    for cell in table.children:
        ends[cell.place.column] = max(ends[cell.place.column], *map(_length, cell.rows))
    for _, group in groupby(table.children, lambda cell: (cell.place.row, cell.place.row_span)):
        cells, lines, notes = [*group], list[Row](), list[Row]()
        is_simple = sum(len(cell.rows) > 1 for cell in cells) == 1
        for cell in cells:
            first, *rest = map(list, cell.rows)
            if lines and _are_level(lines[-1][-1], first[0], table.angle):
                lines[-1] += first
            else:
                lines.append(first)
            is_level = _are_level(first[0], cells[-1].words[0], table.angle)
            if (
                rest
                and is_simple
                and is_level
                and _is_a_note(first, rest[0], ends[cell.place.column])
            ):
                notes = rest
            else:
                lines += rest
        yield from (*lines, *notes)


def _length(words: Sequence[Word]) -> float:
    return float(np.ptp([word.ends for word in words], axis=(0, 1)).max())


def _is_a_note(first: Row, second: Row, width: float) -> bool:
    """Whether a cell's second line starts anew, as a payment's reference does, and is no wrap.

    A note comes after the amounts of its row, and a wrapped phrase stays whole.
    """
    had_room = _length(first) + _length(second[:1]) < width
    return not second[0].text[0].islower() and (had_room or second[-1].has_digit)


def _are_level(first: Word, second: Word, angle: float) -> bool:
    step = rotated(np.mean(second.ends - first.ends, 0), angle)[1]
    are_headings = first.turned and abs(np.sin(angle)) < 0.5  # each on its side, in a level table
    return first.turned == second.turned and bool(are_headings or abs(step) < MAX_STEP * X_HEIGHT)
