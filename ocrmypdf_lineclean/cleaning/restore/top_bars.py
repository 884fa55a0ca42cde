"""Give a 7 or a 5 back its top bar, where that lies wholly inside a rule.

Figures that are typed too high in a box hang from its edge. Nothing of such a bar can be seen,
but the rest of the figure and the room that it has in its row tell that it is there.
"""

from collections.abc import Iterator

import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Cover, Mask
from ...core.components import Components
from ...core.levels import HALF, HINT

# What shows of a figure below the line. The shapes below tell it from a small letter.
HEIGHTS = (0.8, 1.7)  # x-heights
MAX_GAP = 1.0  # x-heights between the figures of one number
MIN_ROW = 3  # figures; fewer may be the ascenders of a word
MAX_STEP = 2  # pixels between the feet of neighbours; a slash reaches lower
# A 7 has as much room as the other figures, and a slash has less.
MIN_ROOM = 1.27  # of their usual width
MIN_SLANT = 0.27  # across for each pixel down; an italic 1 leans less
REACH = 4  # pixels from the top of a figure's visible part into the line


def with_top_bars(printed: Cover, ink: Cover, line: Mask) -> Cover:
    """`printed`, with the ink of the level `line` kept over each figure that needs a bar."""
    near = arrays.dilate(line, 1, 4 * X_HEIGHT) & ~arrays.dilate(line, 1, 3)
    # The network doubts a 7's lone stroke, so the ink gives the shapes.
    figures = arrays.above(ink, HALF) & arrays.above(printed, HINT)
    parts, result = Components.of(figures & near), printed.copy()
    for row in _hanging_rows(parts, line):
        left, right = parts.left[row], parts.left[row] + parts.width[row]
        usual = int(np.quantile(parts.width[row], 0.75))
        ends = np.stack([np.append(0, right[:-1]), np.append(left[1:], line.shape[1])], 1)
        for label, (before, after) in zip(row, ends, strict=True):
            start, top, stop, _ = parts.box(label)
            shape = parts.shape_of(label)
            if _is_seven(shape) and after - before >= MIN_ROOM * usual:
                start = min(start, max(before + 2, stop + 1 - usual))
            elif not _is_five(shape):
                continue
            bar = np.s_[top - REACH : top, start:stop]
            result[bar] = np.maximum(result[bar], ink[bar] & line[bar])
    return result


def _hanging_rows(parts: Components, line: Mask) -> Iterator[Array]:
    """The labels of figures that hang side by side from `line`, from left to right."""
    height = parts.height / X_HEIGHT
    sized = (height >= HEIGHTS[0]) & (height <= HEIGHTS[1]) & (parts.top > REACH)
    labels = np.flatnonzero(sized)
    x, y = parts.left[labels] + parts.width[labels] // 2, parts.top[labels]
    labels = labels[(line[y - 2, x] | line[y - 3, x]) > 0]
    labels, feet = labels[np.argsort(parts.left[labels])], parts.top + parts.height
    rows: list[list[int]] = []
    for label in labels.tolist():
        for row in reversed(rows):
            gap = parts.left[label] - parts.left[row[-1]] - parts.width[row[-1]]
            if abs(feet[label] - feet[row[-1]]) <= MAX_STEP and gap < MAX_GAP * X_HEIGHT:
                row.append(label)
                break
        else:
            rows.append([label])
    yield from (np.array(row) for row in rows if len(row) >= MIN_ROW)


def _columns(shape: Array, start: float, stop: float) -> Array:
    """Where there is ink between two shares of the height, as shares of the width."""
    rows = shape[int(start * len(shape)) : max(1, int(stop * len(shape)))]
    return np.asarray((np.flatnonzero(rows.any(0)) + 0.5) / shape.shape[1])


def _is_seven(shape: Array) -> bool:
    """Below any serif, one stroke, which falls from the right to the left."""
    body = shape[len(shape) // 4 :]
    strokes = np.count_nonzero(np.diff(body.view(np.int8), axis=1, prepend=0) > 0, 1)
    head, foot = _columns(body, 0, 0.2), _columns(body, 0.8, 1)
    slant = (head.mean() - foot.mean()) * body.shape[1] / (0.8 * len(body))
    return bool(strokes.max() == 1 and slant > MIN_SLANT and foot.max() < 0.7)


def _is_five(shape: Array) -> bool:
    """A stem on the left, above a body that reaches the right. An E and an F have that too."""
    wide = shape.shape[1] > 0.45 * len(shape)
    return bool(wide and _columns(shape, 0, 0.1).max() < 0.5 < _columns(shape, 0.3, 0.6).max())
