"""Follow a table's columns of figures past a gap or a subheading, where the model lost them."""

from collections.abc import Iterable, Iterator

import regex

from .entries import Entry, Row, rows_of

MAX_GAP = 9.0  # x-heights between two baselines; about two blank lines
MAX_SUBHEADING = 1  # lines between two rows of figures
MAX_OFFSET = 1.2  # x-heights, between the flush sides of one column; a bracket may overhang
MAX_OVERHANG = 4.0  # x-heights by which a row may be wider than its table

_YEAR = regex.compile(r"\D*(19|20)\d\d\D*")


def continued(entries: list[Entry], tables: list[set[int]], lines: set[int]) -> Iterator[set[int]]:
    """Return the tables, each with the `lines` and the other tables that go on in its columns."""
    numbers = {entries[line]: line for line in lines if entries[line].text}
    waiting = sorted(tables, key=min)
    while waiting:
        members = waiting.pop(0)
        while further := {numbers[e] for e in _further([entries[n] for n in members], numbers)}:
            members = members.union(further, *(table for table in waiting if table & further))
            waiting = [table for table in waiting if not table & further]
        numbers = {entry: line for entry, line in numbers.items() if line not in members}
        yield members


def _further(table: list[Entry], others: Iterable[Entry]) -> list[Entry]:
    """Return the lines right under the table whose figures are flush with its own."""
    rows = rows_of(table)
    figures = [figure for row in rows for figure in _figures(row)]
    needed = min(2, max(len(_figures(row)) for row in rows))
    left, right = min(cell.left for cell in table), max(cell.right for cell in table)
    level = max(cell.baseline for cell in table)
    below = rows_of(e for e in others if e.baseline > level and e.left < right and e.right > left)
    taken = 0
    for count, row in enumerate(below if needed else (), 1):
        is_within = row[0].left > left - MAX_OVERHANG and row[-1].right < right + MAX_OVERHANG
        if row[0].baseline - level > MAX_GAP or not is_within:
            break
        flush = [figure for figure in _figures(row) if _is_flush(figure, figures)]
        is_record = len(row) > 1 and len(flush) >= max(needed, (len(row) - 1) / 2)
        if is_record:
            taken = count
        elif len(row) > 1 or count - taken > MAX_SUBHEADING:
            break
        level = row[0].baseline
    return [entry for row in below[:taken] for entry in row]


def _figures(row: Row) -> Row:
    """Return the row's figures; none if all are years, which make a heading."""
    figures = [entry for entry in row if entry.is_figure]
    return [] if all(_YEAR.fullmatch(figure.text) for figure in figures) else figures


def _is_flush(entry: Entry, figures: Iterable[Entry]) -> bool:
    return any(
        min(abs(entry.left - figure.left), abs(entry.right - figure.right)) < MAX_OFFSET
        for figure in figures
    )
