"""The one place where pixels change: erase what was found, and give back the strokes under it."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import cv2
import numpy as np

from . import arrays
from .arrays import TEXT_HEIGHT, Array, Components
from .handwriting import whole_strokes
from .layers import Layers

# Takes in a line's blurred edge and its JPEG ringing.
FRINGE = 5  # pixels, across
REACH = 0.6  # text heights
# Cover below the first level is no stroke, and above the second a whole one.
STROKE_LEVELS = (20, 245)
# A pen's line is thinner than type, so its cover is lower when the network is just as sure.
KEPT_GAIN = 1.5
MAX_SHADE = 150  # of 255
# Squared paper has more strokes running right across its lines; a table has next to none.
MAX_CROSSINGS = 0.004  # of the print under the lines

_FIRM = np.interp(np.arange(256), STROKE_LEVELS, (0, 255)).astype(np.uint8)


@dataclass(frozen=True)
class Erasure:
    """Working-size, uint8: inside `zone`, only as much ink stays as `kept` allows."""

    zone: Array
    kept: Array

    def remaining(self, ink: Array) -> Array:
        return cv2.min(ink, self.kept | ~self.zone)

    def apply(self, evened: Array) -> Array:
        """Erase from a black-on-white grey page of any size. No pixel gets darker."""
        if not cv2.countNonZero(self.zone):
            return evened
        zone, kept = self._at(arrays.size_of(evened))
        return cv2.max(evened, ~kept & zone)

    def apply_in_colour(self, image: Array, paper: Array, depth: int) -> Array:
        """Erase from a page as it was scanned, filling with `paper` (small, like `image` in kind).

        `depth` is how far below white the page's ink lies.
        """
        if not cv2.countNonZero(self.zone):
            return image
        size = arrays.size_of(image)
        zone, kept = self._at(size)
        shade = ~cv2.convertScaleAbs(kept, None, depth / 255)
        if image.ndim == 3:
            shade = cv2.cvtColor(shade, cv2.COLOR_GRAY2RGB)
        filled = cv2.multiply(arrays.resize(paper, size), shade, scale=1 / 255)
        return cv2.copyTo(cv2.max(image, filled), zone, image.copy())

    def _at(self, size: arrays.Size) -> tuple[Array, Array]:
        zone = arrays.above(arrays.resize(self.zone, size), 100)
        return zone, cv2.LUT(arrays.resize(self.kept, size, cv2.INTER_CUBIC), _FIRM)


def clear_borders(layers: Layers, rules: Array) -> None:
    """Drop from the print layer, in place, what is only guessed under the uprights of a table.

    Between two crowded cells the network half expects a letter, and Tesseract reads that shade.
    """
    uprights = arrays.opening(rules, 1, 2 * TEXT_HEIGHT)
    if not cv2.countNonZero(uprights & arrays.above(layers.print, STROKE_LEVELS[0])):
        return
    frames, sure = Components.of(rules), arrays.above(layers.print, MAX_SHADE)
    crossings = frames.count(uprights & arrays.erode(sure, 7, 1))
    guesses = frames.count(uprights & arrays.above(layers.print, 50))
    tables = (frames.width > 3 * TEXT_HEIGHT) & (crossings <= MAX_CROSSINGS * guesses)
    layers.print[frames.mask(tables) & uprights & ~arrays.dilate(sure, 3) > 0] = 0


def plan_erasure(layers: Layers, found: Mapping[str, Array], stages: Collection[str]) -> Erasure:
    """Erase the masks in `found` whose stages are in `stages`; the rest is kept as print is."""
    core, kept = np.zeros_like(layers.ink), layers.print
    for stage, mask in found.items():
        if stage in stages:
            core |= mask
    removable = np.zeros_like(core)
    for stage in ("rules", "marks", "handwriting"):
        if stage in stages:
            removable = cv2.add(removable, getattr(layers, stage))
        else:
            kept = cv2.addWeighted(kept, 1, getattr(layers, stage), KEPT_GAIN, 0)
    if cv2.countNonZero(core):
        # The doubtful ends and crumbs of what was accepted go with it.
        reach, ruled = 2 * REACH * TEXT_HEIGHT, core & found["rules"]
        near = arrays.dilate(core & ~ruled & ~found["prepare"], reach)
        # A rule's lie in line with it; beside it are the letters that stand on it.
        near |= arrays.dilate(arrays.opening(ruled, 3, 1), reach, 1)
        near |= arrays.dilate(arrays.opening(ruled, 1, 7), 1, reach)
        core |= near & arrays.above(removable, 60)
        # What a finder turned down stays whole, even where it meets erased ink.
        kept = cv2.max(
            kept, removable & arrays.above(layers.certainty, 110) & ~arrays.dilate(core, 3)
        )
    if "handwriting" in stages:
        strokes = whole_strokes(layers, found["handwriting"])
        core, kept = core | strokes, kept & ~strokes
    if "prepare" in stages:
        kept = kept & ~arrays.dilate(found["prepare"], 3)
        # Among the dots of a halftone, those that touch letters go too.
        core |= arrays.opening(arrays.closing(found["prepare"], TEXT_HEIGHT), 7)
    if "restore" not in stages:
        kept = kept & ~core
    return Erasure(arrays.dilate(core, FRINGE), kept)
