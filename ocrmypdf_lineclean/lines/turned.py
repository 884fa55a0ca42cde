"""Find the blocks of letters that are coloured, or lie at an angle to the page's lines."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import cast

import cv2
import numpy as np

from ..cleaning.evidence.direction import runs_down
from ..core import arrays, boxes
from ..core.arrays import X_HEIGHT, Array, Mask
from ..core.components import Components
from ..core.geometry import rotated
from ..core.windows import Window
from ..document.lines import Line
from .chains import find_chains
from .gutters import cut_into_lines, gaps_of

LETTER_SIZES = (0.5, 5.0)  # x-heights
MAX_GAP = 2.6  # x-heights between a block's letters and lines
MIN_LETTERS = 4
# Letters in lines pile up this much more at their angle than at most others; a blot's do not.
MIN_SHARPNESS = 2.5
# The slanted strokes of a written line pile up too, but across it.
MIN_LENGTH = 0.6  # of the lines, against the height of all of them
MAX_LETTER_GAP = 0.3  # of a line's height; letters of two lines, or lone digits, lie further apart
# A word is a run of so many close letters, this long. One whose letters touch is longer than any
# single letter on its side; and where no angle stands out, than a few lines' letters in a column.
MIN_WORD_LETTERS, MIN_WORD = 3, 1.7  # letters; heights
MIN_FUSED_WORD, MIN_FUSED_COLUMN = 2.5, 4.5  # heights
MIN_IN_WORDS = 0.5  # of the length of ink
MIN_STEEP = np.radians(60)  # no one writes at this angle
MOSTLY_ERASED = 0.3  # of a stamp's ink; the network takes the rest for print
MAX_SQUARE = np.radians(2.5)  # print is set square on its page, and a stamp by hand is not
MAX_COLUMN_GAP = 25  # x-heights between the parts of one sideways table
MIN_TABLE = 2  # such parts


@dataclass(frozen=True, eq=False)
class Block:
    window: Window
    letters: Mask  # in that window
    angle: float  # of its lines, in radians, clockwise, from -90 to 90 degrees

    @property
    def middle(self) -> Array:
        return np.array([(side.start + side.stop) / 2 for side in self.window[::-1]])

    @property
    def is_sideways(self) -> bool:
        return bool(abs(abs(self.angle) - np.pi / 2) < MAX_SQUARE)

    def share_in(self, mask: Mask) -> float:
        return cv2.countNonZero(self.letters & mask[self.window]) / cv2.countNonZero(self.letters)


def is_worded(lines: list[Line], min_fused: float = MIN_FUSED_WORD) -> bool:
    """Whether most of their ink is in runs of close letters, as along the lines of a text."""
    in_words = whole = 0.0
    for line in lines:
        gaps = gaps_of(line.pieces)
        spaces = np.flatnonzero(gaps[:, 1] - gaps[:, 0] > MAX_LETTER_GAP * line.height)
        runs = np.diff([line.span[0], *gaps[spaces].ravel(), line.span[1]])[::2]
        letters = np.diff([-1, *spaces, len(gaps)])
        fused = min_fused * max(line.height, X_HEIGHT)
        is_word = runs > np.where(letters >= MIN_WORD_LETTERS, MIN_WORD * line.height, fused)
        in_words, whole = in_words + runs[is_word].sum(), whole + runs.sum()
    return in_words > MIN_IN_WORDS * whole


def find_blocks(ink: Mask, erased: Mask, coloured: bool) -> Iterator[Block]:
    """Return the groups of letters in `ink` that fall into lines of words at some angle."""

    def is_text(block: Block) -> bool:
        # A date's words are as short as the figures of a column, but those are kept as print.
        is_date = abs(block.angle) > MIN_STEEP and block.share_in(erased) > MOSTLY_ERASED
        return coloured or is_date or is_worded(lines_of_block(block, ink))

    for window, letters in _groups(ink, coloured):
        angle, on_its_side = _angle(letters), Block(window, letters, np.pi / 2)
        if angle is not None and is_text(block := Block(window, letters, angle)):
            yield block
        # Many short lines, as of a table's column, pile up less along them than across.
        elif not coloured and is_worded(lines_of_block(on_its_side, ink), MIN_FUSED_COLUMN):
            yield on_its_side


def with_tables_whole(blocks: list[Block], unassigned: Mask, ink: Mask) -> list[Block]:
    """Return `blocks` with close sideways ones joined, along with the ink among and near them."""
    sideways = [block for block in blocks if block.is_sideways]
    if len(sideways) < MIN_TABLE:
        return blocks
    reach = np.zeros(np.add(ink.shape, X_HEIGHT) // X_HEIGHT, np.uint8)
    corners = [(b.window[0].start // X_HEIGHT, b.window[1].start // X_HEIGHT) for b in sideways]
    for block, (y, x) in zip(sideways, corners, strict=True):
        reach[
            y : block.window[0].stop // X_HEIGHT + 1, x : block.window[1].stop // X_HEIGHT + 1
        ] = 1
    tables = cv2.connectedComponents(arrays.dilate(reach, MAX_COLUMN_GAP))[1]
    for table in range(1, tables.max() + 1):
        parts = [b for b, corner in zip(sideways, corners, strict=True) if tables[corner] == table]
        if len(parts) >= MIN_TABLE:
            sides = ((x.start, y.start, x.stop, y.stop) for y, x in (b.window for b in parts))
            box, letters = boxes.around(sides), unassigned.copy()
            inner = boxes.window(box, -MAX_GAP * X_HEIGHT / 2, -MAX_GAP * X_HEIGHT / 2)
            framed = cast(Mask, ink[inner])
            # They may be one turned line, or only frame level text.
            if not (framed.size and runs_down(framed, arrays.blank(framed))):
                continue
            letters[inner] = framed
            window = boxes.window(box, MAX_GAP * X_HEIGHT, MAX_GAP * X_HEIGHT)
            blocks = [block for block in blocks if not boxes.contains(box, block.middle)]
            blocks.append(Block(window, cast(Mask, letters[window]), np.pi / 2))
    return blocks


def lines_of_block(block: Block, ink: Mask) -> list[Line]:
    """Return the block's lines, with the points and dashes of `ink` beside its letters."""
    rows, columns = block.window
    corner, size = np.array([columns.start, rows.start]), arrays.size_of(block.letters)
    outline = rotated(corner + np.array([(0, 0), (1, 0), (0, 1), (1, 1)]) * size, block.angle)
    origin = np.floor(outline.min(0))
    # From a pixel of the level picture to one of the window.
    start, across, down = rotated(origin + np.array([(0, 0), (1, 0), (0, 1)]), -block.angle)
    matrix = np.stack([across - start, down - start, start - corner], 1)
    mask = block.letters | (ink[block.window] & arrays.dilate(block.letters, X_HEIGHT))
    level_size = np.ceil(outline.max(0) - origin).astype(int).tolist()
    level = cv2.warpAffine(mask, matrix, level_size, flags=cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP)
    return [
        replace(
            line,
            baseline=line.baseline + origin,
            pieces=line.pieces + np.tile(origin, 2),
            angle=block.angle,
        )
        for line in cut_into_lines(find_chains(level), level)
    ]


def _groups(ink: Mask, coloured: bool) -> Iterator[tuple[Window, Mask]]:
    """Yield each group of letters that lie close together: its window, and its mask there."""
    if not cv2.countNonZero(ink):
        return
    parts = Components.of(arrays.closing(ink, 3))
    size, fill = parts.extent / X_HEIGHT, parts.area / np.maximum(1, parts.width * parts.height)
    # Letters that run together are long, but not thick as well.
    thickness = 2.5 * parts.area / np.maximum(np.hypot(parts.width, parts.height), 1) / X_HEIGHT
    is_letter = (size > LETTER_SIZES[0]) & (parts.area > 1.5 * X_HEIGHT)
    is_letter &= thickness < LETTER_SIZES[1]
    is_letter &= (size < LETTER_SIZES[1]) | ((fill > 0.2) & (fill < 0.8) & (thickness > 0.8))
    # A coloured or small word may be one piece.
    is_word = (thickness > 0.8) & (size > 2 * thickness) & (fill < (0.6 if coloured else 0.8))
    letter_counts = np.where(is_word, size / np.maximum(thickness, 0.8), 1)[is_letter]
    if letter_counts.sum() < MIN_LETTERS:
        return
    letters = parts.mask(is_letter)
    groups = Components.of(arrays.dilate(letters, MAX_GAP * X_HEIGHT))
    starts = np.zeros(len(parts), int)
    starts[parts.run_labels] = parts.starts
    for label in np.flatnonzero(
        np.bincount(groups.at(starts[is_letter]), letter_counts) >= MIN_LETTERS
    ):
        window = groups.window(label)
        yield window, cast(Mask, letters[window] * (groups.within(window) == label))


def _angle(letters: Array) -> float | None:
    """Return the angle of the lines, from -90 to 90 degrees; None if the ink forms no lines."""
    points = np.argwhere(letters)[:, ::-1].astype(np.float32)
    points = points[:: 1 + len(points) // 3000]
    angles = np.radians(np.arange(-89, 91))
    rows = (points @ np.stack([-np.sin(angles), np.cos(angles)]) / 2).T
    rows = (rows - rows.min(1, keepdims=True)).astype(int)
    length = rows.max() + 11
    rows += 5 + length * np.arange(len(angles))[:, None]
    profiles = np.bincount(rows.ravel(), minlength=length * len(angles))
    # The edges of the lines count, and not the outline, which a block of short lines has as well.
    steps = np.convolve(profiles, (1, 1, 1, -1, -1, -1), "same").reshape(len(angles), -1)
    edges = np.square(steps).sum(1)
    best = int(edges.argmax())
    width, height = np.ptp(rotated(points, angles[best]), axis=0)
    lined = edges[best] > MIN_SHARPNESS * np.median(edges) and width > MIN_LENGTH * height
    return float(angles[best]) if lined else None
