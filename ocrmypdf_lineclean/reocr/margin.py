"""Tell a pleading's line numbers and the holes of a binding from the text beside them."""

import numpy as np

from ..core.arrays import X_HEIGHT
from ..core.findings import Box
from ..core.levels import SURE_WORD
from .align import Line, Slot
from .hypotheses import Source
from .trust import is_believed

# So many short marks in a column, to the left of all text, would break up every sentence if read.
MIN_MARGIN_MARKS = 15
MIN_PROSE_WORDS = 4  # in a line
MAX_MARGIN_MARK = 2.0  # times its height, across
MAX_PAIRED = 0.8  # of those marks
MAX_LINE_NUMBER = 2  # characters
# More than this lies to the left of the prose only where that is a later column of a table.
MAX_MARGIN = 1 / 3  # of the way from the page's left side to the right end of its text


def without_margin(lines: list[Line]) -> list[Line]:
    """Without the marks in a margin that only later readings have."""
    edge = margin_edge(lines, [])

    def stays(slot: Slot) -> bool:
        sure = (word for word in slot.words if word.confidence >= SURE_WORD)
        worded = any(len(word.text) > MAX_LINE_NUMBER for word in sure)
        return worded or slot.box[2] > edge or bool(slot.of(Source.FIRST))

    return [kept for line in lines if (kept := [*filter(stays, line)])]


def margin_edge(lines: list[Line], unread: list[Box]) -> float:
    """The right edge of a margin that is full of short marks; 0 if there is none."""
    rows = [[word for slot in line for word in slot.words] for line in lines]
    words = [word for row in rows for word in row]
    prose = (
        [w for w in r if len(w.text) > 2 and w.confidence > SURE_WORD and not w.turned]
        for r in rows
    )
    # A firm's name may be printed in the margin too, so a few lines start further out.
    starts = [row[0].box[0] for row in prose if len(row) >= MIN_PROSE_WORDS]
    edge = float(np.quantile(starts, 0.2)) - X_HEIGHT / 2 if starts else 0
    if edge > MAX_MARGIN * max((word.box[2] for word in words), default=0):
        return 0
    short = [box for box in unread if box[2] - box[0] < MAX_MARGIN_MARK * (box[3] - box[1])]
    short += [word.box for word in words if len(word.text) <= MAX_LINE_NUMBER and not word.turned]
    marks = [box for box in short if box[2] < edge]
    # The engine reads a column of numbers as one line on its side.
    turned = sum(len(w.text) for w in words if not is_believed(w) and w.box[2] < edge)
    if len(marks) + turned < MIN_MARGIN_MARKS:
        return 0
    # Each number of a list or a table has an item beside it, which is no sentence running on.
    firsts = (next((word for word in row if word.box[2] > edge), None) for row in rows)
    items = np.array([w.middle[1] for w in firsts if w and not w.text[0].islower()])
    paired = sum(((box[1] < items) & (items < box[3])).any() for box in marks)
    return edge if not marks or paired < MAX_PAIRED * len(marks) else 0
