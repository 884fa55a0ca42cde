"""A page's rules and cells, and the record of what was moved for OCR."""

from dataclasses import dataclass, field

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask, Size
from ...core.findings import Box
from ...core.levels import HALF
from ..evidence.direction import turned_back, upright
from ..evidence.lines import Rule
from .cells import Cells


@dataclass(frozen=True)
class Move:
    """Ink that was shifted for OCR."""

    box: tuple[int, int, int, int]  # where it was, in working pixels
    mask: Mask  # of the box's size
    shift: tuple[float, float]
    letters: int
    word: int  # moves that share a number are one word

    @property
    def landed(self) -> Box:
        (left, top, right, bottom), (dx, dy) = self.box, self.shift
        return left + dx, top + dy, right + dx, bottom + dy


@dataclass
class Layout:
    size: Size  # the working size, in which all of this is measured
    cells: Cells | None = None
    moves: list[Move] = field(default_factory=list)
    dividers: list[Rule] = field(default_factory=list)  # between columns of text
    borders: list[Rule] = field(default_factory=list)  # of tables
    runs_down: bool = False  # if so, all of this is measured on the page turned upright
    rules: list[Rule] = field(default_factory=list)  # all that run clear of the text
    leaders: list[Rule] = field(default_factory=list)
    shading: Array | None = None  # small; how much darker than the paper its ground is, of 255

    def rearrange(self, image: Array) -> Array:
        """Return a dark-on-light picture of the page, of any size, with the moves made."""
        if not self.moves:
            return self.redraw(image, self.dividers)
        image = upright(image, self.runs_down)
        result, ratio = image.copy(), np.divide(arrays.size_of(image), self.size)
        cut_out = []
        for move in self.moves:
            left, top, right, bottom = np.round(move.box * np.tile(ratio, 2)).astype(int)
            source = image[top:bottom, left:right]
            if source.size:
                mask = arrays.resize(move.mask, arrays.size_of(source)) > HALF
                result[top:bottom, left:right][mask] = source.max((0, 1))
                cut_out.append(
                    (source, mask, np.round((left, top) + move.shift * ratio).astype(int))
                )
        for source, mask, corner in cut_out:
            left, top = np.clip(
                corner, 0, np.subtract(arrays.size_of(image), arrays.size_of(source))
            )
            window = result[top : top + source.shape[0], left : left + source.shape[1]]
            window[mask] = np.minimum(window[mask], source[mask])
        return self.redraw(turned_back(result, self.runs_down), self.dividers)

    def redraw(self, image: Array, rules: list[Rule]) -> Array:
        """Return `image` with thin lines for `rules`, which keep clear of all text."""
        if not rules:
            return image
        image = upright(image, self.runs_down)
        ratio = np.divide(arrays.size_of(image), self.size)
        lines = np.zeros(image.shape[:2], np.uint8)
        for rule in rules:
            start, end = (
                np.multiply(point, ratio).astype(int).tolist() for point in (rule.start, rule.end)
            )
            cv2.line(lines, start, end, 255, max(2, round(2 * ratio[0])))
        text = arrays.dilate(arrays.below(arrays.luma(image), HALF + 1), 0.35 * X_HEIGHT * ratio[0])
        result = image.copy()
        result[(lines & ~text) > 0] = 0
        return turned_back(result, self.runs_down)
