"""Close the gap that a dot leader leaves between an entry and its number."""

import numpy as np

from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.geometry import rotated
from ..evidence.lines import Rule
from .cells import along
from .ink import CELL_GAP, COLUMN_GAP, Ink
from .moves import Layout


def leads(rule: Rule, text: Mask, broken: bool) -> bool:
    """Whether a line leads from one piece of text to another, with next to nothing on it."""
    if rule.length < COLUMN_GAP * X_HEIGHT or along(rule, text, -0.5 * X_HEIGHT).mean() > 0.04:
        return False
    reach = (3 if broken else 1.5) * X_HEIGHT
    for (x, y), side in ((rule.start, -1), (rule.end, 1)):
        if not along(Rule((x, y), (x + side * reach, y), False), text, -0.5 * X_HEIGHT).any():
            return False
    return True


def close_leaders(layout: Layout, ink: Ink, leaders: list[Rule], free: Array) -> None:
    carried: dict[int, float] = {}  # how far the ink at the start of a further leader has moved
    for leader in sorted(leaders, key=lambda rule: rule.start[0]):
        (x0, _), (x1, y) = rotated(np.array([leader.start, leader.end]), ink.angle) / X_HEIGHT
        level = (
            free
            & (ink.bottom > y - 1.6)
            & (ink.top < y + 0.1)
            & (ink.bottom < y + 0.9)
            & (ink.top > y - 2.2)
        )
        later = ink.left > np.where(ink.lettered, (x0 + x1) / 2, x1)
        after = ink.runs(np.flatnonzero(level & later), COLUMN_GAP)
        before = np.flatnonzero(level & ink.lettered & ~later)
        if after and len(before):
            last = int(before[ink.right[before].argmax()])
            left = max(x0, ink.right[last]) + carried.get(last, 0.0) + 0.6 * CELL_GAP
            layout.moves.append(ink.move(after[0], left, len(layout.moves)))
            carried.update(dict.fromkeys(after[0].tolist(), left - ink.left[after[0]].min()))
