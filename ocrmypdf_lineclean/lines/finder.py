"""Part a page's ink among stamps, turned print, level print and handwriting, and find their lines.

Level print is chained from the kept ink alone, so a mark that cleaning took out changes no line.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import cv2
import numpy as np

from ..cleaning.levelled import MIN_TINT, PageInk
from ..cleaning.tables import Layout
from ..core import arrays, boxes
from ..core.arrays import X_HEIGHT, Mask
from ..core.findings import Box
from ..document.lines import Layer, Line, overlap
from .chains import find_chains, offsets_from
from .gutters import MIN_GAP, cut_into_lines
from .turned import MOSTLY_ERASED, Block, find_blocks, is_worded, lines_of_block, with_tables_whole

# Kept ink at less than the second angle is crooked print, which the level lines follow.
MIN_TILT, MAX_CROOKED = np.radians(3), np.radians(10)
MIN_ERASED = 0.1  # of the ink of a coloured stamp that is set askew
MIN_WRITTEN = 0.5  # of coloured ink; the network takes less of a stamp for handwriting
MAX_PRINT_WITHIN = 0.35  # of a level band of colour; with more it is highlighter
STAMP_SIZES = (8, 60)  # x-heights, with its margin; the angle of one short word is mere chance
MAX_BODY = 3.0  # x-heights; the letters of a taller line may be whole words on their side
MAX_MASKED_PRINT = 1.35  # of its line's height; masked ink that is taller is no word of that line


def find_lines(ink: PageInk, layout: Layout, strikes: Mask | None = None) -> list[Line]:
    """Return the page's lines. `strikes` are left out, or their pieces would pass for a stamp."""
    if strikes is not None:
        tint = None if ink.tint is None else ink.tint & ~strikes
        ink = replace(ink, marked=ink.marked & ~strikes, tint=tint)
    kept, erased = ink.kept, ink.marked | ink.written
    printed = _level_lines(kept, layout)
    turned, taken = list[Line](), arrays.blank(kept)
    for number, (block, lines) in enumerate(_turned_blocks(ink, erased, printed), 1):
        turned += [replace(line, block=number) for line in lines]
        # Black print shows through a coloured stamp, and stays with its own lines.
        is_coloured = any(line.coloured for line in lines)
        taken[block.window] |= arrays.dilate(block.letters, 1 if is_coloured else 5)
    if turned:
        kept, erased = kept & ~taken, erased & ~taken
        printed = _level_lines(kept, layout)
    written = [replace(line, layer=Layer.HANDWRITING) for line in _level_lines(erased, layout)]
    return [*_with_masked_words(printed, written), *turned]


def _level_lines(ink: Mask, layout: Layout) -> list[Line]:
    return [*cut_into_lines(find_chains(ink), ink, layout.rules, _combs(layout))]


def _combs(layout: Layout) -> list[Box]:
    """Return the box of each word whose letters were pushed together for the engine."""
    letters = defaultdict[int, list[Box]](list)
    for move in layout.moves:
        letters[move.word].append(move.box)
    return [boxes.around(word) for word in letters.values() if len(word) > 1]


def _turned_blocks(
    ink: PageInk, erased: Mask, printed: list[Line]
) -> Iterator[tuple[Block, list[Line]]]:
    """Yield each stamp and each turned passage, with its lines."""
    unassigned = ink.kept.copy()
    for line in filter(_is_surely_level, printed):
        unassigned[boxes.window(line.box)] = 0
    unassigned, blocks = unassigned | erased, []
    if ink.tint is not None:
        # Strong colour bleeds, so a stroke ends at half of the strongest tint near it.
        near = arrays.dilate(ink.tint, X_HEIGHT)
        tinted = arrays.above(ink.tint, MIN_TINT) & cv2.compare(ink.tint, near // 2, cv2.CMP_GT)
        for block in find_blocks(tinted, erased, coloured=True):
            if _is_coloured_stamp(block, ink):
                lines = lines_of_block(block, tinted)
                yield block, [replace(line, layer=Layer.STAMP, coloured=True) for line in lines]
                unassigned[block.window] &= ~arrays.dilate(block.letters, 5)
    for block in find_blocks(unassigned, erased, coloured=False):
        tilt = MIN_TILT if block.share_in(erased) > MOSTLY_ERASED else MAX_CROOKED
        if block.is_sideways or (abs(block.angle) > tilt and _is_stamp_sized(block)):
            blocks.append(block)
    for block in with_tables_whole(blocks, unassigned, ink.kept):
        layer = Layer.PRINT if block.is_sideways else Layer.STAMP
        yield block, [replace(line, layer=layer) for line in lines_of_block(block, unassigned)]


def _is_surely_level(line: Line) -> bool:
    """Whether it is a level line of words, and not a cut across the lines of a turned block."""
    feet = line.pieces[:, 3]
    drift = abs(np.median(feet[:3]) - np.median(feet[-3:]))
    is_level = drift < np.tan(MAX_CROOKED) * (line.span[1] - line.span[0]) * 0.7
    return bool(is_level) and line.height < MAX_BODY * X_HEIGHT and is_worded([line])


def _is_coloured_stamp(block: Block, ink: PageInk) -> bool:
    """Whether a coloured block is a stamp. Coloured print is kept, and handwriting is level."""
    written, tilt = block.share_in(ink.written), abs(block.angle)
    is_writing = tilt < (MAX_CROOKED if written > MIN_WRITTEN else MIN_TILT)
    erased = block.share_in(ink.marked) + written * (not is_writing)
    filled = replace(block, letters=arrays.closing(block.letters, X_HEIGHT / 2))
    if tilt < MIN_TILT and filled.share_in(ink.kept) > MAX_PRINT_WITHIN:
        return False
    return _is_stamp_sized(block) and erased > (MIN_ERASED if tilt > MIN_TILT else MOSTLY_ERASED)


def _is_stamp_sized(block: Block) -> bool:
    return bool(STAMP_SIZES[0] < max(block.letters.shape) / X_HEIGHT < STAMP_SIZES[1])


def _with_masked_words(printed: list[Line], written: list[Line]) -> list[Line]:
    """Return all lines.

    Masked ink that stands in a printed line as a word would joins that line.
    """
    frames, lines = boxes.as_array(line.box for line in printed), [*printed]
    for masked in written:
        across, down = boxes.shared_sides(masked.box, frames)
        for n in np.flatnonzero((down > 0) & (across > -MIN_GAP * X_HEIGHT)):
            host = printed[n]
            fits = masked.height < MAX_MASKED_PRINT * host.height
            fits &= overlap(host.walls, masked.span) > np.ptp(masked.span) - X_HEIGHT / 2
            if fits and np.median(offsets_from(host.pieces, masked.pieces)[0]) < 0.3:
                pieces = np.vstack([lines[n].pieces, masked.pieces])
                lines[n] = replace(host, pieces=pieces[np.argsort(pieces[:, 0], kind="stable")])
                break
        else:
            lines.append(masked)
    return lines
