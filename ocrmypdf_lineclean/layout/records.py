"""Put the rows of tables that have no cells together, where the engine read down the columns."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import regex
from ocrmypdf import OcrClass, OcrElement

from ..cleaning.tables.cells import Cells
from ..core.arrays import X_HEIGHT
from ..core.geometry import rotated
from ..text.words import Word, lines_of, right_to_left
from .checkboxes import SIGNS

COLUMN_GAP = 3.0  # x-heights; wider than any space between words
MAX_ROW_GAP = 8.0  # x-heights; room for a subheading
# Entries of a row share this much of their height.
MIN_LEVEL = 0.25
MAX_BOX = 6.0  # x-heights; the label of a taller one stands at its top
PROSE_WORDS = 5  # a column whose lines usually have as many is prose
# Addresses stand side by side too. A table has amounts or tick boxes, or else is long and wide.
MIN_ROWS, MIN_NUMERIC = 3, 0.6
MIN_WORDY_ROWS, MIN_WORDY_COLUMNS = 6, 3

_NUMBER = regex.compile(r"[^\p{L}\d]*\p{Lu}{0,3}\W*\d[\d\W]*\p{Lu}{0,3}")


@dataclass(frozen=True, eq=False)
class _Entry:
    words: list[Word]
    left: float
    right: float
    top: float
    bottom: float

    @property
    def is_figure(self) -> bool:
        text = "".join(word.text for word in self.words)
        return bool(_NUMBER.fullmatch(text)) or text[0] in SIGNS.values()


def in_records(words: list[Word], fixed: set[int], cells: Cells | None) -> list[Word]:
    """`words` with each such table row by row. Lines whose ids are in `fixed` stay as they are."""
    lines = [
        line for line in lines_of(words) if not line[0].turned and id(line[0].line) not in fixed
    ]
    entries = [*_entries(lines)]
    for block in _blocks(_rows(_centred_in_boxes(entries, cells) if cells else entries)):
        if _is_table(block) and any(len({id(e.words[0].line) for e in row}) > 1 for row in block):
            words = _with_table(words, block)
    return words


def _entries(lines: list[list[Word]]) -> Iterator[_Entry]:
    slopes = [np.subtract(*word.ends[::-1]) for line in lines for word in line]
    run = np.array(slopes).reshape(-1, 2)
    slope = float(np.median(run[:, 1] / np.maximum(run[:, 0], 1))) if len(run) else 0.0
    for line in lines:
        boxes = np.array([word.box for word in line])
        gaps = np.maximum(boxes[1:, 0] - boxes[:-1, 2], boxes[:-1, 0] - boxes[1:, 2])
        for part in np.split(
            np.arange(len(line)), np.flatnonzero(gaps > COLUMN_GAP * X_HEIGHT) + 1
        ):
            members = [line[n] for n in part]
            x, y = np.median([word.ends.mean(0) for word in members], 0)
            height = min(members[0].ascent, 2.0 * X_HEIGHT)
            yield _Entry(
                members,
                boxes[part, 0].min(),
                boxes[part, 2].max(),
                y - slope * x - height,
                y - slope * x,
            )


def _centred_in_boxes(entries: list[_Entry], cells: Cells) -> list[_Entry]:
    """Typing may lie high or low in a box of its own, whose label is level with its middle."""
    middles = np.array([entry.words[0].middle for entry in entries]).reshape(-1, 2)
    owners, result = cells.at(middles).tolist(), []
    for entry, cell, (_, y) in zip(entries, owners, rotated(middles, cells.angle), strict=True):
        top, bottom = cells.boxes[cell, 1::2]
        roomy = 1.5 * (entry.bottom - entry.top) < bottom - top < MAX_BOX * X_HEIGHT
        down = (top + bottom) / 2 - y if cell and roomy and owners.count(cell) == 1 else 0
        result.append(replace(entry, top=entry.top + down, bottom=entry.bottom + down))
    return result


def _rows(entries: list[_Entry]) -> list[list[_Entry]]:
    rows: list[list[_Entry]] = []
    for entry in sorted(entries, key=lambda entry: entry.bottom):
        last = rows[-1] if rows else []
        level = last and last[0].bottom - entry.top > MIN_LEVEL * (entry.bottom - entry.top)
        if level and all(entry.left >= e.right or entry.right <= e.left for e in last):
            last.append(entry)
        else:
            rows.append([entry])
    return [sorted(row, key=lambda entry: entry.left) for row in rows]


def _blocks(rows: list[list[_Entry]]) -> Iterator[list[list[_Entry]]]:
    """Runs of rows with several entries, and the single lines between them."""
    several = [n for n, row in enumerate(rows) if len(row) > 1]
    start = 0
    for index, (this, after) in enumerate(zip(several, [*several[1:], None], strict=False)):
        far = after is None or after - this > 3
        if far or rows[after or 0][0].top - rows[this][0].bottom > MAX_ROW_GAP * X_HEIGHT:
            yield rows[several[start] : this + 1]
            start = index + 1


def _is_table(block: list[list[_Entry]]) -> bool:
    rows = [row for row in block if len(row) > 1]
    if len(rows) < MIN_ROWS:
        return False
    # Prose beside a table is no part of it, and two columns of prose are none.
    prose = [sum(len(entry.words) >= PROSE_WORDS for entry in row) for row in rows]
    ticks = np.mean([any(e.words[0].text in SIGNS.values() for e in row) for row in rows]) > 0.5
    if (
        np.median(prose) > 1
        and not ticks
        or np.median([len(row[0].words) for row in rows]) > 1.6 * PROSE_WORDS
    ):
        return False
    # A figure on the left alone is the number of a line or of a paragraph.
    sign = -1 if right_to_left(word for row in rows for entry in row for word in entry.words) else 1
    if np.mean([any(entry.is_figure for entry in row[::sign][1:]) for row in rows]) >= MIN_NUMERIC:
        return True
    wide = np.median([*map(len, rows)]) >= MIN_WORDY_COLUMNS
    return bool(wide and len(rows) >= MIN_WORDY_ROWS and np.median(prose) == 0)


def _with_table(words: list[Word], block: list[list[_Entry]]) -> list[Word]:
    members = {word for row in block for entry in row for word in entry.words}
    at = next(n for n, word in enumerate(words) if word in members)
    # What stands above the table comes before it, whichever the engine read first.
    entries = [entry for row in block for entry in row]
    left, right = min(e.left for e in entries), max(e.right for e in entries)
    top = min(word.box[1] for word in members)
    above = [n for n, w in enumerate(words) if w.middle[1] < top and left < w.middle[0] < right]
    host = words[max(above)].line if above else None
    end = max([at, *(n + 1 for n, word in enumerate(words) if word.line is host)])
    paragraph, table = replace(words[at].paragraph), []
    sign = -1 if right_to_left(members) else 1
    for row in block:
        line = OcrElement(OcrClass.LINE, direction=paragraph.direction, language=paragraph.language)
        table += [
            replace(word, paragraph=paragraph, line=line, space=word.space if n else " ")
            for entry in row[::sign]
            for n, word in enumerate(entry.words)
        ]
    before, after = ([w for w in part if w not in members] for part in (words[:end], words[end:]))
    return [*before, *table, *after]
