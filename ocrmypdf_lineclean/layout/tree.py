"""Build a page's region tree from what the layout model says of its lines."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby

import numpy as np

from ..cleaning.tables import Layout
from ..core.findings import Finding
from ..document.edits import Words
from ..document.lines import Line
from ..document.regions import Field, Kind, Region
from .blocks import Block, blocks_apart, with_block
from .entries import Entry, Frame, Row, branch, geometry_of, leaf, rows_of
from .fields import fields_of
from .graph import LEVEL, PageBoxes
from .model import Link, Prediction, Role, predict
from .order import in_reading_order
from .tables import find_tables

MIN_LINE_NUMBERS = 6
MIN_PAIRED = 0.9  # of a list's numbers have a line that starts with a capital beside them
MAX_STEP = 1.5  # x-heights between the baselines of a label and of the entry that is typed after it


def region_tree(
    lines: Mapping[Line, Words], layout: Layout, handwriting: Sequence[Finding] = ()
) -> Region:
    """Return the page's regions in order. `handwriting` shows which fields are filled in."""
    body, stamps, turned = blocks_apart(lines, layout)
    regions, fields = _parsed(body, layout, handwriting) if body else ([], [])
    for stamp in sorted(stamps, key=lambda stamp: min(line.box[0] for line in stamp)):
        texts = [*stamp.values()]
        frame = replace(Frame.of(texts, Layout(layout.size)), angle=texts[0][0].angle)
        rows = rows_of(frame.entry(*line) for line in stamp.items())
        regions = with_block(regions, leaf(Kind.STAMP, rows))
    for block in turned:
        inner, more = _parsed(block, layout, ())
        regions, fields = with_block(regions, branch(Kind.PASSAGE, inner)), fields + more
    page = Region(Kind.PAGE, (0, 0, *layout.size), children=tuple(regions))
    places = {word: n for n, word in enumerate(page.words)}
    return replace(page, fields=tuple(sorted(fields, key=lambda field: places[field.label[0]])))


def _parsed(
    lines: Block, layout: Layout, handwriting: Sequence[Finding]
) -> tuple[list[Region], list[Field]]:
    """Return the regions and the fields of lines that run in one direction."""
    frame = Frame.of([*lines.values()], layout)
    entries = [frame.entry(*line) for line in lines.items()]
    entries += [frame.handwriting(finding.box) for finding in handwriting]
    entries.sort(key=lambda entry: (entry.baseline, entry.left))
    prediction, blocks, margins = _predicted(entries, frame.page_boxes(entries, layout))
    rest = {*range(len(entries))}.difference(*margins)
    tables = dict(find_tables(entries, rest, prediction, frame))
    units = sorted([*map(list, tables), *([line] for line in rest.difference(*tables))])

    regions, order = [], in_reading_order(units, prediction, geometry_of(entries)[:, :2])
    for table, run in groupby(order, lambda unit: tables.get(tuple(unit))):
        rows = [] if table else _rows([entries[line] for unit in run for line in unit])
        regions += [table] if table else [leaf(Kind.BLOCK, rows)] if rows else []
    for margin in sorted(margins, key=lambda margin: entries[margin[0]].left):
        regions.append(leaf(Kind.MARGIN, [[entries[n]] for n in margin if entries[n].words]))
    return regions, [*fields_of(entries, blocks, prediction)]


def _predicted(
    entries: list[Entry], page: PageBoxes
) -> tuple[Prediction, list[list[int]], list[list[int]]]:
    """Return the model's prediction, its blocks, and those of them that are line numbers.

    Numbers that each have a capital beside them are a list's. The model then runs again, with a
    full stop after each.
    """
    prediction = predict(page)
    blocks = prediction.groups(Link.BLOCK, range(len(entries)))
    long = (b for b in blocks if sum(page.texts[n].isdecimal() for n in b) >= MIN_LINE_NUMBERS)
    margins = [block for block in long if prediction.is_a(Role.LINE_NUMBER, block)]
    items = {n for margin in margins if _counts_items(margin, entries) for n in margin}
    if not items:
        return prediction, blocks, margins
    texts = [text + "." * (n in items) for n, text in enumerate(page.texts)]
    return _predicted(entries, replace(page, texts=texts))


def _counts_items(numbers: list[int], entries: list[Entry]) -> bool:
    edge = max(entries[n].left for n in numbers)
    starts = [row[0] for row in rows_of(e for e in entries if e.left > edge and e.text)]
    levels = np.array([start.baseline for start in starts if start.text[0].isupper()])
    paired = sum((abs(levels - entries[n].baseline) < LEVEL / 2).any() for n in numbers)
    return bool(paired >= MIN_PAIRED * len(numbers))


def _rows(entries: list[Entry]) -> list[Row]:
    """Return the entries as text rows. Those that follow each other side by side share one."""
    rows: list[Row] = []
    for entry in (entry for entry in entries if entry.words):
        last = rows[-1][-1] if rows else None
        if last and abs(entry.baseline - last.baseline) < MAX_STEP and entry.left > last.right - 1:
            rows[-1].append(entry)
        else:
            rows.append([entry])
    return rows
