"""Tables and forms whose columns are parted by white space."""

from collections import defaultdict
from itertools import pairwise

import numpy as np

from ..cleaning.tables.rows import MIN_RECORDS
from ..text.regions import GridPlace, Kind, Region
from .columns import Columns
from .entries import Entry, Frame, Row, baseline_of, branch, leaf, with_pieces_joined
from .records import Line, records
from .side_by_side import MAX_LEADING, is_labels, is_prose

MIN_NUMERIC = 0.5  # of the records have an amount or a tick box
MIN_RECORD_SHARE = 0.3  # of the lines; fewer are stray marks beside running text
MIN_WORDY_RECORDS, MIN_WORDY_COLUMNS = 6, 3  # for a table that nothing else shows to be one
DITTO = frozenset('"“”„〃—–-')  # what stands for a repeated or an empty entry
FLUSH = 1.6  # x-heights; a bracket or a per cent sign hangs out this far
PARAGRAPH_STEP = 1.2  # of the step from line to line
MAX_HEADING_WORDS = 4
MAX_BULLET_GAP = 5.0  # x-heights
MIN_SUPPORT = 0.25  # of the records, for an outer column with no heading to be the table's


def trimmed(rows: list[Row]) -> slice:
    """Without the titles, notes and running text above and below the records."""
    several = [n for n, row in enumerate(rows) if sum(e.is_legible for e in row) > 1]
    if several:
        columns, levels = Columns.of([rows[n] for n in several]), [*map(baseline_of, rows)]
        several = [n for n in several if _is_record(rows[n], columns)]
    if not several:
        return slice(0, 0)
    start, end = several[0], several[-1] + 1

    step = max(
        MAX_LEADING,
        PARAGRAPH_STEP * np.median(np.diff(levels[start:end]) if end - start > 1 else 0),
    )

    def adjoins(n: int, other: int) -> bool:
        first, last = columns.range(rows[n][0])
        hangs = n > other and not last and rows[n][0].text[0].islower()
        return bool(abs(levels[n] - levels[other]) < step and (first > 0 or hangs))

    while start and adjoins(start - 1, start):
        start -= 1
    while end < len(rows) and adjoins(end, end - 1):
        end += 1
    return slice(start, end)


def _is_record(row: Row, columns: Columns) -> bool:
    """A typed sentence has wide gaps too, and its pieces run across the columns."""
    sentence = all(e.is_wordy for e in row) and any(
        e.length > MAX_HEADING_WORDS + 1 and columns.spans(e) for e in row
    )
    return not sentence and columns.range(row[0])[0] < columns.range(row[-1])[0]


def without_strays(rows: list[Row]) -> tuple[list[Entry], list[Row], list[Entry]]:
    """The rows, between the entries of outer columns that are only specks or notes."""
    columns = Columns.of(rows)
    count = sum(len(row) > 1 for row in rows)
    weak = [
        sum(entry.is_legible or entry.text in DITTO for entry in own)
        < MIN_SUPPORT * min(count, 2 * len(own) + 4)
        and not (own and own[0] in rows[0] and own[0].is_legible and len(rows[0]) > 2)
        for own in columns.contents(rows)
    ]
    bullets = [
        row[1].left - row[0].right < MAX_BULLET_GAP
        for row in rows
        if len(row) > 1 and columns.range(row[0])[1] == 0
    ]
    weak[0] &= 2 * sum(bullets) <= len(bullets)
    if all(weak):
        return [], rows, []
    first, last = weak.index(False), len(weak) - 1 - weak[::-1].index(False)
    inside = [
        [e for e in row if (own := columns.range(e))[1] >= first and own[0] <= last] for row in rows
    ]
    kept = {entry for row in inside for entry in row}
    strays = [entry for row in rows for entry in row if entry not in kept]
    before, after = (
        [e for e in strays if (columns.range(e)[0] > last) == own] for own in (False, True)
    )
    return before, [row for row in inside if row], after


def open_table(rows: list[Row], frame: Frame) -> Region | None:
    """`rows` as a table or a form; None if the evidence for reading across is weak."""
    rows = [with_pieces_joined(row) for row in rows]
    columns = Columns.of(rows)
    rows = [[part for entry in row for part in _parted(entry, columns, frame)] for row in rows]
    if len(columns) < 2 or (kind := _kind(rows, columns, frame)) is None:
        return None
    lines, cells = [line_of(row, columns) for row in rows], []
    own = Kind.CELL if kind is Kind.TABLE else Kind.FIELD
    grouped = records(lines, frame) if kind is Kind.TABLE else [[line] for line in lines]
    for number, row in enumerate(grouped):
        for (first, last), texts in _cells(row):
            cells.append(leaf(own, texts, GridPlace(number, first, 1, last - first + 1)))
    return branch(kind, cells, frame.angle)


def line_of(row: Row, columns: Columns) -> Line:
    """Entries that share a column are one cell's."""
    spans: list[tuple[int, int, Row]] = []
    for entry in row:
        first, last = columns.range(entry)
        if spans and first <= spans[-1][1]:
            start, end, before = spans.pop()
            if first == last > start:  # the one before has only run over into this column
                spans += [(start, first - 1, before), (first, last, [entry])]
            elif last > end:
                spans += [(start, end, before), (end + 1, last, [entry])]
            else:
                spans.append((start, end, [*before, entry]))
        else:
            spans.append((first, last, [entry]))
    return {(first, last): own for first, last, own in spans}


def _cells(row: list[Line]) -> list[tuple[tuple[int, int], list[Row]]]:
    """The columns and the lines of each cell of one row."""
    texts: dict[int, list[Row]] = defaultdict(list)
    lasts: dict[int, int] = {}
    for line in row:
        for (first, last), own in line.items():
            texts[first].append(own)
            lasts[first] = max(last, lasts.get(first, 0))
    pairs = pairwise([*sorted(texts), max(lasts.values()) + 1])
    return [((first, min(lasts[first], after - 1)), texts[first]) for first, after in pairs]


def _parted(entry: Entry, columns: Columns, frame: Frame) -> list[Entry]:
    """Crowded cells are read as one entry. It is parted at a gutter, unless it is one phrase."""
    if not columns.spans(entry) or frame.sign < 0:
        return [entry]
    words = [entry.part(n, n + 1) for n in range(len(entry.words))]
    cuts = [
        n
        for n, (a, b) in enumerate(pairwise(words), 1)
        if columns.range(a)[1] < columns.range(b)[0]
        and (b.is_figure or b.text[0] in "$£€(" or b.left - a.right > 1.4 * frame.space > 0)
        and (
            a.is_figure
            or columns.range(b)[0] == columns.range(words[-1])[0]
            or b.left - a.right > 1.4 * frame.space
        )
    ]
    return [entry.part(start, end) for start, end in pairwise([0, *cuts, len(words)])]


def _kind(rows: list[Row], columns: Columns, frame: Frame) -> Kind | None:
    legible = ([entry for entry in row if entry.is_legible] for row in rows)
    full = [row for row in legible if row and columns.range(row[0])[1] < columns.range(row[-1])[0]]
    if len(full) < 2:
        return None
    contents = columns.contents(full)
    marked = 2 * sum(entry.is_marker for entry in contents[0]) > len(full)
    if all(entry.has_checkbox for row in full for entry in row):
        return Kind.FORM
    # A figure on the left alone is the number of a line or of a paragraph.
    numeric = sum(any(e.is_figure or e.has_checkbox for e in row[1:]) for row in full)
    aligned = max(_flush([e for e in own if e.is_figure or e.has_checkbox]) for own in contents[1:])
    if numeric >= MIN_NUMERIC * len(full) and len(full) >= MIN_RECORD_SHARE * len(rows):
        headed = all(entry.is_wordy for entry in full[0]) and len(full[0]) >= len(columns) - 1
        figures = sum(entry.is_figure for row in full[1:] for entry in row[1:])
        if aligned >= MIN_RECORDS or (headed and aligned == len(full) - 1 and figures > 1):
            return Kind.TABLE
        return Kind.FORM if aligned > 1 else None
    valued = 2 * sum(row[1].text[0] == ":" for row in full) > len(full)
    if is_labels(contents[0], frame) or valued or (marked and len(columns) == 2):
        return Kind.FORM
    if len(full) >= MIN_RECORDS and _is_wordy_table(rows, full, columns, frame):
        return Kind.TABLE
    headings = _side_headings(rows, columns)
    return None if headings < 2 else Kind.TABLE if headings >= MIN_WORDY_RECORDS else Kind.FORM


def _side_headings(rows: list[Row], columns: Columns) -> int:
    """How many short entries stand each beside the first line of a passage; 0 unless most do."""
    firsts = [n for n, row in enumerate(rows) if not columns.range(row[0])[1] and row[0].is_legible]
    steps = np.diff([*map(baseline_of, rows)])
    opening = [not n or steps[n - 1] > PARAGRAPH_STEP * np.quantile(steps, 0.25) for n in firsts]
    short = [len(rows[n]) > 1 and rows[n][0].length <= MAX_HEADING_WORDS for n in firsts]
    count = int(np.sum(np.logical_and(opening, short)))
    return count if count >= 0.7 * len(firsts) and len(rows) >= 1.5 * len(firsts) else 0


def _is_wordy_table(rows: list[Row], full: list[Row], columns: Columns, frame: Frame) -> bool:
    contents = columns.contents(rows)
    prose = [is_prose([[entry] for entry in own]) for own in contents]
    flush = [
        own for own in columns.contents(full) if _flush(own) >= max(0.7 * len(own), 0.5 * len(full))
    ]
    if prose[0] or len(flush) < 2 or np.mean([any(map(columns.spans, r)) for r in rows]) > 0.3:
        return False
    levels = [*map(baseline_of, rows)]
    sides = [(row[0].left, row[-1].right) for row in rows]
    ruled = [
        frame.ruled_between(*pair, *own) or _is_underlined(row, pair[1], frame)
        for pair, own, row in zip(pairwise(levels), sides, rows, strict=False)
    ]
    if any(ruled[:2]) and len(rows[ruled.index(True)]) > 1:
        return True
    keyed = 2 * sum(row[0].is_figure for row in full) > len(full)
    airy = np.median(np.diff(levels)) > MAX_LEADING
    return len(flush) >= MIN_WORDY_COLUMNS and bool(keyed or airy or len(full) >= MIN_WORDY_RECORDS)


def _is_underlined(row: Row, below: float, frame: Frame) -> bool:
    return len(row) > 1 and all(
        frame.ruled_between(e.baseline, below, e.left, e.right) for e in row
    )


def _flush(entries: list[Entry]) -> int:
    """How many start, end or are centred at about one place."""
    if not entries:
        return 0
    sides = np.array([(e.left, e.right, (e.left + e.right) / 2) for e in entries])
    return int((abs(sides - np.sort(sides, 0)[len(sides) // 2]) < FLUSH).sum(0).max())
