"""Keep what erased rules said about the layout.

Without its rules Tesseract reads a table column by column, fuses crowded cells and overlooks
lone digits. So, for OCR only, each row is set as one ordinary line of text. The same closes the
gaps that dot leaders and one-letter boxes leave. Every move is recorded, to be undone on the
words that come back.
"""

import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Mask
from ..evidence.lines import Rule, trace_rules
from .cells import MAX_COMB_BOX, MAX_THROUGH, along, crosses_text, find_cells
from .combs import close_combs
from .ink import Ink
from .leaders import close_leaders, leads
from .moves import Layout, Move
from .rows import set_open_tables, set_tables

__all__ = ["Layout", "Move", "find_layout"]

MAX_OVERHANG = 3.0  # x-heights by which a piece of ink may be larger than its cell
SURELY_THROUGH = 0.6  # of the upright rules; if more cross text, the page has no cells at all
MIN_DIVIDER = 10.0  # x-heights
MAX_GUTTER = 10  # x-heights from a divider to the column on either side


def find_layout(rule_mask: Mask, text: Mask) -> Layout:
    """Work out cells and moves from working-size masks of rules and of text."""
    size, rules = arrays.size_of(text), trace_rules(rule_mask)
    if not rules:
        return Layout(size)
    crossing = crosses_text(rules, text)
    solid = arrays.dilate(rule_mask, 1, 3)
    leaders = [
        r for r in rules if not r.vertical and leads(r, text, along(r, solid, 0).mean() < 0.85)
    ]
    framing = [
        (rule, crosses)
        for rule, crosses in zip(rules, crossing, strict=True)
        if rule not in leaders
    ]
    # On squared paper, a line runs clear of the text here and there by chance.
    through, uprights = (sum(r.length for r, c in framing if r.vertical and c >= n) for n in (1, 0))
    squared = through > MAX_THROUGH * uprights and sum(c for r, c in framing if r.vertical) > 2
    clear = [rule for rule, crosses in framing if not (crosses or (squared and rule.vertical))]
    if squared and through > SURELY_THROUGH * uprights:
        return Layout(size, rules=clear)
    cells = find_cells([r for r, _ in framing], [c for _, c in framing], text) if framing else None
    layout = Layout(size, cells, rules=clear, leaders=leaders)
    ink = Ink(text, cells.angle if cells else 0.0)
    free = ink.parts.area > 0
    if cells:
        owner = cells.at(ink.middles) * free
        # A page's black border has its middle in some cell too.
        room = cells.boxes[owner, 2:] - cells.boxes[owner, :2] + MAX_OVERHANG * X_HEIGHT
        owner *= (ink.parts.width < room[:, 0]) & (ink.parts.height < room[:, 1])
        contents = {
            int(cell): np.flatnonzero(owner == cell) for cell in np.unique(owner[owner > 0])
        }
        in_combs = close_combs(layout, cells, ink, contents, free & (owner == 0))
        rest = {cell: labels for cell, labels in contents.items() if cell not in in_combs}
        in_tables = set_tables(layout, cells, ink, rest)
        free &= ~np.isin(owner, [*in_tables, *in_combs])
        for rule, crosses in framing:
            sides = np.linspace(rule.start, rule.end, 5)[1:4] + np.array([[[-6, -6]], [[6, 6]]])
            if np.isin(cells.at(sides.reshape(-1, 2)), in_tables).any():
                layout.borders.append(rule)
            elif rule.vertical and not squared and _divides(rule, crosses, text):
                layout.dividers.append(rule)
        layout.dividers = [r for r in layout.dividers if not _is_wall(r, layout.dividers)]
    level = [rule for rule, crosses in framing if not (crosses or rule.vertical)]
    column = np.digitize(ink.middles[:, 0], sorted(rule.start[0] for rule in layout.dividers))
    for number in np.unique(column) if level else ():
        set_open_tables(layout, ink, level, free & ~ink.moved & (column == number))
    close_leaders(layout, ink, leaders, free & ~ink.moved)
    return layout


def _is_wall(rule: Rule, uprights: list[Rule]) -> bool:
    """Whether another upright runs one letter's box away, as where combs lie row upon row."""
    return any(
        X_HEIGHT < abs(other.start[0] - rule.start[0]) < MAX_COMB_BOX * X_HEIGHT
        and other.start[1] < rule.end[1]
        and rule.start[1] < other.end[1]
        for other in uprights
    )


def _divides(rule: Rule, crosses: bool, text: Mask) -> bool:
    """Whether a vertical line has a column of text on each side."""
    if crosses or rule.length < MIN_DIVIDER * X_HEIGHT:
        return False
    touching = along(rule, text, *range(-3, 4)).any(0).mean()
    offsets = np.arange(4, MAX_GUTTER * X_HEIGHT, 6)
    beside = (along(rule, text, *side * offsets).any(0).mean() for side in (-1, 1))
    return bool(touching <= 0.02 and min(beside) > 0.1)
