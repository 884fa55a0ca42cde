"""Stamps and turned passages: each is read by itself, between the paragraphs of the page."""

from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ..cleaning.tables import Layout
from ..core import boxes
from ..document.edits import Words
from ..document.lines import Layer, Line
from ..document.regions import Kind, Region

MIN_PARAGRAPH_GAP = 3.5  # ascents from one baseline to the next; about double spacing

Block = dict[Line, Words]


def blocks_apart(
    lines: Mapping[Line, Words], layout: Layout
) -> tuple[Block, list[Block], list[Block]]:
    """Return the lines of the page's own text, of each stamp, and of each turned passage."""
    tables = {line: _table_under(words, layout) for line, words in lines.items()}
    level_lead = Counter[int]()  # of the level lines in each ruled table, over those on their side
    for line, words in lines.items():
        level_lead[tables[line]] += -1 if words[0].turned else 1
    body, stamps, turned = Block(), defaultdict[int, Block](dict), defaultdict[int, Block](dict)
    for line, words in lines.items():
        if line.layer is Layer.STAMP:
            stamps[line.block][line] = words
        elif words[0].turned and not (tables[line] and level_lead[tables[line]] > 0):
            turned[line.block or -1 - (words[0].paragraph or 0)][line] = words
        else:
            body[line] = words
    return body, [*stamps.values()], [*turned.values()]


def _table_under(words: Words, layout: Layout) -> int:
    """Return the number of the ruled table that they lie in, or 0."""
    cells = layout.cells
    return int(cells.table[cells.at(words[0].middle[None])[0]]) if cells else 0


def with_block(regions: list[Region], block: Region) -> list[Region]:
    """Return `regions` with `block` before the first table or paragraph below its middle.

    A passage in the margin, beside all the text, comes last.
    """
    text = [region for region in regions if region.kind is not Kind.MARGIN]
    x, y = (block.box[0] + block.box[2]) / 2, (block.box[1] + block.box[3]) / 2
    if block.kind is Kind.PASSAGE and not any(r.box[0] < x < r.box[2] for r in text):
        return [*regions, block]
    for n, region in enumerate(regions):
        if region.words[0].middle[1] > y:
            return [*regions[:n], block, *regions[n:]]
        rows = region.rows if region.kind is Kind.BLOCK else ()
        for at in range(1, len(rows)):
            if rows[at][0].middle[1] > y and _starts_paragraph(rows[at - 1], rows[at]):
                parts = _with_rows(region, rows[:at]), block, _with_rows(region, rows[at:])
                return [*regions[:n], *parts, *regions[n + 1 :]]
    return [*regions, block]


def _starts_paragraph(before: Words, row: Words) -> bool:
    """Whether `row` starts a paragraph. The engine's breaks alone also cut sentences."""
    last, first = before[-1], row[0]
    is_apart = np.abs(first.baseline - last.baseline) > MIN_PARAGRAPH_GAP * first.ascent
    has_ended = last.text[-1] in ".!?。" and not first.text[0].islower()
    return first.paragraph != last.paragraph and bool(is_apart or has_ended)


def _with_rows(region: Region, rows: tuple[Words, ...]) -> Region:
    return replace(region, rows=rows, box=boxes.around(word.box for row in rows for word in row))
