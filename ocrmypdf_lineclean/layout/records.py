"""Group a table's text lines into rows, so that a wrapped cell or heading is one cell."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
import regex

from .entries import Entry, Frame, baseline_of

TIGHT = 0.82  # of the usual step from one record to the next; only a wrapped line is closer
MAX_STEP = 1.2  # of that step; after more, a line starts anew
MAX_LEADING = 3.6  # x-heights between the baselines of one cell
MAX_HEADING = 4  # lines
MIN_INDENT = 0.7  # x-heights

# A text line's entries, by the first and the last column that they lie in.
Line = dict[tuple[int, int], list[Entry]]

_UNFINISHED = regex.compile(r"(\w-|,|&|\b\p{Ll}{1,3})$")


def _entries(line: Line) -> list[Entry]:
    return [entry for own in line.values() for entry in own]


def _filled(line: Line) -> set[int]:
    return {n for first, last in line for n in range(first, last + 1)}


def _amounts(line: Line) -> set[int]:
    """The columns in which it has a figure or a tick box."""
    return {first for (first, _), own in line.items() if own[0].is_figure or own[0].has_checkbox}


def records(lines: Sequence[Line], frame: Frame, headed: bool = True) -> list[list[Line]]:
    """The lines of each row."""
    levels = [baseline_of(_entries(line)) for line in lines]
    steps = np.diff(levels)
    full = [len(a) > 1 and len(b) > 1 for a, b in pairwise(lines)]
    # Where every record wraps, the step to a record's first line is the one to go by.
    starts = [len(b) > 1 and bool(_amounts(b)) for b in lines[1:]]
    chosen = steps[full] if any(full) else steps[starts] if any(starts) else steps
    usual = float(np.median(chosen)) if len(chosen) else 0
    ends: dict[int, float] = {}
    for line in lines:
        for (first, last), own in line.items():
            if first == last:
                ends[first] = max(ends.get(first, -np.inf), own[-1].right)
    heading = _heading(lines, levels, frame) if headed else 0
    rows = [[lines[0]]]
    for n, line in enumerate(lines[1:], 1):
        left, right = _entries(line)[0].left, _entries(line)[-1].right
        if n < heading:
            joins = _same_spans(rows[-1], line)
        elif n == heading or steps[n - 1] > min(MAX_STEP * usual, MAX_LEADING):
            joins = False
        else:
            ruled = frame.ruled_between(levels[n - 1], levels[n], left, right)
            joins = not ruled and _runs_on(rows[-1], line, steps[n - 1] < TIGHT * usual, ends)
        if joins:
            rows[-1].append(line)
        else:
            rows.append([line])
    return rows


def _heading(lines: Sequence[Line], levels: list[float], frame: Frame) -> int:
    """How many lines the column headings have: those above the first figures, or a rule."""
    for n, line in enumerate(lines[: MAX_HEADING + 1]):
        if any(own[0].is_value for (first, _), own in line.items() if first):
            return n
        if n and (levels[n] - levels[n - 1] > MAX_LEADING or _filled(line) == {0}):
            return n
        sides = _entries(line)[0].left, _entries(line)[-1].right
        if n and len(lines[n - 1]) > 1 and frame.ruled_between(levels[n - 1], levels[n], *sides):
            spanning = any(first != last for first, last in lines[n - 1])
            if not spanning:
                return n
    return 0


def _same_spans(row: list[Line], line: Line) -> bool:
    """Whether each entry lies under one of the same columns, or under none."""
    held = {span for own in row for span in own}
    taken = {n for own in row for n in _filled(own)}
    return all(span in held or not taken & {*range(span[0], span[1] + 1)} for span in line)


def _runs_on(row: list[Line], line: Line, tight: bool, ends: dict[int, float]) -> bool:
    """Whether `line` holds the next lines of the cells of `row`."""
    held, amounts = ({n for own in row for n in part(own)} for part in (_filled, _amounts))
    if _amounts(line) & amounts:
        return False
    above = {first: own for before in row for (first, _), own in before.items()}
    pairs = [(above[n][-1], own[0], n) for (n, _), own in line.items() if n in above]
    if not pairs or not all(
        before.is_wordy and not entry.text.isdecimal() for before, entry, _ in pairs
    ):
        return False
    if len(line) > 1 and len(pairs) == len(line) == len(held):  # as full as the row itself
        return tight or all(
            entry.text[0].islower() > before.text[0].islower() for before, entry, _ in pairs
        )
    if tight:
        return True
    before, entry, column = pairs[0]
    if before.text.endswith(":"):
        return False
    goes_on = entry.text[0].islower() > row[0][next(iter(row[0]))][0].text[0].islower()
    if goes_on or (before.text[-1] in "-,&" or len(held) == 1) and _UNFINISHED.search(before.text):
        return True
    # Its first word would not have fitted on the line before.
    wrapped = before.right + entry.sides[0, 1] - entry.sides[0, 0] > ends.get(column, np.inf)
    keyless = 0 not in _filled(line)
    if _amounts(line):
        return bool(
            wrapped and not amounts - {0} and (keyless or entry.left > before.left + MIN_INDENT)
        )
    if keyless:
        return wrapped or (not amounts and len(line) == 1)
    return bool(wrapped and len(line) == 1 and entry.left > before.left + MIN_INDENT)
