"""Push the letters of one-letter boxes together into words."""

import numpy as np

from ...core.arrays import X_HEIGHT, Array
from .cells import MAX_COMB_BOX, MAX_COMB_HEIGHT, Cells, rows_of
from .ink import CELL_GAP, Ink
from .moves import Layout

LETTER_GAP = 0.18  # x-heights; what is left between the letters
MIN_COMB_BOXES = 3
# The boxes of an open comb have no height of their own to be compared with.
LOW_BOX_WIDTH = 3.1  # x-heights


def close_combs(
    layout: Layout, cells: Cells, ink: Ink, contents: dict[int, Array], outside: Array
) -> set[int]:
    """Push together the letters in rows of one-letter boxes, up to their label among `outside`.

    Returns those boxes.
    """
    boxes = cells.boxes / X_HEIGHT
    width, height = boxes[:, 2] - boxes[:, 0], boxes[:, 3] - boxes[:, 1]
    widest = np.maximum(1.35 * height, LOW_BOX_WIDTH)
    small = np.flatnonzero(
        (cells.table > 0) & (width < MAX_COMB_BOX) & (width < widest) & (height < MAX_COMB_HEIGHT)
    )
    used: set[int] = set()
    for row in rows_of(cells, small.tolist()):
        gaps = boxes[row[1:], 0] - boxes[row[:-1], 2]
        unlike = np.abs(np.log(width[row[1:]] / width[row[:-1]])) > 0.3
        for comb in np.split(np.array(row), np.flatnonzero((gaps > 1.1) | unlike) + 1):
            filled = [int(cell) for cell in comb if cell in contents]
            single = all(
                len(ink.runs(contents[c][ink.lettered[contents[c]]], 0.05)) <= 1 for c in filled
            )
            # Narrow cells with similar ones above or below them are a table's columns, and no comb.
            rest = np.setdiff1d(small, comb)
            as_tall = np.abs(np.log(height[rest] / height[comb[0]])) < 0.3
            others = boxes[rest[as_tall | np.isin(rest, list(contents))]]
            stacked = (np.abs(others[:, None, 0] - boxes[comb, 0]) < 0.4) & (
                np.minimum(
                    np.abs(others[:, 1] - boxes[comb[0], 3]),
                    np.abs(others[:, 3] - boxes[comb[0], 1]),
                )
                < 0.5
            )[:, None]
            if (
                len(comb) < MIN_COMB_BOXES
                or not filled
                or not single
                or stacked.any(0).mean() > 0.5
            ):
                continue
            left, word = float(ink.left[contents[filled[0]]].min()), len(layout.moves)
            start, top, _, bottom = boxes[comb[0]]
            level = np.flatnonzero((ink.bottom > top) & (ink.top < bottom) & (ink.right < start))
            level = level[level > 0]
            if len(level) and outside[label := level[ink.right[level].argmax()]]:
                left = min(left, float(ink.right[label]) + CELL_GAP)
            for cell in comb[comb.tolist().index(filled[0]) :].tolist():
                if cell in contents:
                    layout.moves.append(ink.move(contents[cell], left, word))
                    left += ink.width(contents[cell]) + LETTER_GAP
                elif word != len(layout.moves):
                    left, word = left + 0.6 * CELL_GAP, len(layout.moves)
            used.update(filled)
    return used
