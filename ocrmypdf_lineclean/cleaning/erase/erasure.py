"""Erase what was found, and keep the strokes under it."""

from collections.abc import Iterator
from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Cover, Frozen, Grey, Mask
from ...core.components import Components
from ...core.levels import FAINT, FULL, HINT, LIKELY, STROKE
from ...core.windows import Window, windows_on
from ..evidence.features import LAYERS
from ..evidence.layers import FoundByStage, Layers, Restored, pen_gain
from .kept_writing import kept_writing

# Takes in a line's blurred edge and its JPEG ringing.
FRINGE = 5  # pixels, across
REACH = 0.6  # x-heights
# Cover below the first level is no stroke, and above the second a whole one.
STROKE_LEVELS = (20, 245)
# A stroke with less print in it than this is all handwriting.
MAX_PRINT_SHARE = 0.25
MIN_WRITTEN = 70  # of 255; a thin pen stroke hangs together at this level

_FIRM = np.interp(np.arange(256), STROKE_LEVELS, (0, 255)).astype(np.uint8)


@dataclass(frozen=True)
class Erasure(Frozen):
    """Working-size, uint8: inside `zone`, only as much ink stays as `kept` allows."""

    zone: Mask
    kept: Cover

    def remaining(self, ink: Cover) -> Cover:
        return cv2.min(ink, self.kept | ~self.zone)

    def also(self, mask: Mask) -> "Erasure":
        """Return this erasure, with all ink in `mask` erased too."""
        return Erasure(self.zone | mask, self.kept & ~mask)

    def sparing(self, mask: Mask) -> "Erasure":
        return Erasure(self.zone & ~mask, self.kept)

    def apply(self, flattened: Grey) -> Grey:
        """Return a black-on-white grey page of any size, erased. No pixel gets darker."""
        if not cv2.countNonZero(self.zone):
            return flattened
        result = flattened.copy()
        for window, zone, kept in self._at(arrays.size_of(flattened)):
            zone &= np.invert(kept, out=kept)
            np.maximum(result[window], zone, out=result[window])
        return result

    def apply_in_colour(self, image: Array, paper: Array, depth: int) -> Array:
        """Return a page in its own colours, erased and filled from the small picture `paper`.

        `depth` is how far below white the page's ink lies.
        """
        if not cv2.countNonZero(self.zone):
            return image
        size, result = arrays.size_of(image), image.copy()
        ground = None if paper.min() == 255 else arrays.resize(paper, size)
        for window, zone, kept in self._at(size):
            filled = ~cv2.convertScaleAbs(kept, None, depth / 255)
            if image.ndim == 3:
                filled = cv2.cvtColor(filled, cv2.COLOR_GRAY2RGB)
            if ground is not None:
                filled = cv2.multiply(ground[window], filled, scale=1 / 255)
            part = result[window]
            result[window] = cv2.copyTo(cv2.max(part, filled), zone, part.copy())
        return result

    def _at(self, size: arrays.Size) -> Iterator[tuple[Window, Array, Array]]:
        """Yield windows that hold all of the zone at `size`, each with its zone and kept ink."""
        for source, window in windows_on(self.zone, size):
            part = (window[1].stop - window[1].start, window[0].stop - window[0].start)
            zone = arrays.above(arrays.resize(self.zone[source], part), STROKE)
            kept = cv2.LUT(arrays.resize(self.kept[source], part, cv2.INTER_CUBIC), _FIRM)
            yield window, zone, kept


def plan_erasure(layers: Layers, found: FoundByStage, restored: Restored | None) -> Erasure:
    """Return the erasure of all that is in `found`, but for the print in `restored`."""
    printed = layers.print if restored is None else restored.print
    core, kept = arrays.blank(layers.ink), printed
    for accepted in found.values():
        core |= accepted.mask
    removable = np.zeros_like(layers.ink)
    for stage in LAYERS[1:]:
        if stage in found:
            removable = cv2.add(removable, getattr(layers, stage))
        else:
            kept = cv2.addWeighted(
                kept, 1, getattr(layers, stage), pen_gain(getattr(layers, stage)), 0
            )
    ruled, marked, dust = (
        found[s].mask if s in found else arrays.blank(core) for s in ("rules", "marks", "prepare")
    )
    if cv2.countNonZero(core):
        # Faint ends and fragments near accepted ink are erased with it.
        reach = 2 * REACH * X_HEIGHT
        near = arrays.dilate(core & ~ruled & ~dust, reach)
        # For a rule only along its direction, since the letters that stand on it lie beside it.
        near |= arrays.dilate(arrays.opening(ruled, 3, 1), reach, 1)
        near |= arrays.dilate(arrays.opening(ruled, 1, 7), 1, reach)
        core |= near & arrays.above(removable, FAINT)
        # Ink that a finder rejected stays whole, even where it meets erased ink.
        kept = cv2.max(
            kept, removable & arrays.above(layers.certainty, LIKELY) & ~arrays.dilate(core, 3)
        )
    spared = [f.checkbox_mask for f in found.values() if f.checkbox_mask is not None]
    if "handwriting" in found:
        strokes = _whole_strokes(layers, printed, found["handwriting"].mask)
        core, kept = core | strokes, kept & ~strokes
    else:
        writing, bare = kept_writing(layers, ruled, marked)
        spared.append(writing)
        kept = cv2.min(kept, printed | ~bare)
        kept = kept if restored is None else kept | restored.pen()
    if "prepare" in found:
        kept = kept & ~arrays.dilate(dust, 3)
        # Among the dots of a halftone, those that touch letters go too.
        core |= arrays.opening(arrays.closing(dust, X_HEIGHT), 7)
    if restored is None:
        kept = kept & ~core
    zone = arrays.dilate(core, FRINGE)
    for mask in spared:
        zone &= ~mask
    return Erasure(zone, kept)


def _whole_strokes(layers: Layers, text: Cover, handwriting: Mask) -> Mask:
    """Return the mask of connected ink that is voted handwriting as a whole.

    Scraps that the network calls print in the middle of a written word would be read as junk.
    """
    if not cv2.countNonZero(handwriting):
        return handwriting
    written = arrays.above(cv2.max(text, layers.handwriting), MIN_WRITTEN)
    strokes = Components.of(written)
    printed = strokes.total(text)
    sure = strokes.count(arrays.above(text, FULL) & arrays.below(layers.foreign, HINT))
    by_hand = strokes.total(layers.foreign & arrays.dilate(handwriting, 3))
    scraps = (printed < MAX_PRINT_SHARE * (printed + by_hand)) & (sure < 0.1 * X_HEIGHT**2)
    return strokes.mask(scraps)
