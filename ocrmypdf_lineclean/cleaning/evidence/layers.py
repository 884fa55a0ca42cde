"""The network's proposals, and the form in which the finders hand on what they accept."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Cover, Frozen, Mask
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import HALF, LIKELY, STROKE
from .direction import runs_down
from .features import LAYERS

MIN_WHOLE = 80  # of 255; a share of less ink than this is noise
# By a pen's width in pixels. A thin one's cover is low when the network is just as sure, and a
# thick one's spreads along the rule that it crosses.
PEN_GAINS = {3.0: 1.5, 4.0: 0.9}


def pen_gain(layer: Cover) -> float:
    """Return the factor from a pen's cover to how much of its ink is kept."""
    strokes = arrays.above(layer, STROKE)
    area, inner = (cv2.countNonZero(mask) for mask in (strokes, arrays.erode(strokes, 3)))
    width = 2 * area / max(1, area - inner)
    return float(np.interp(width, [*PEN_GAINS], [*PEN_GAINS.values()]))


@dataclass(frozen=True)
class Found(Frozen):
    """What one finder accepted: a working-size mask, and the findings that make it up."""

    mask: Mask
    findings: list[Finding] = field(default_factory=list)
    tint: Mask | None = None  # what goes with the paper, and needs no erasing
    checkbox_mask: Mask | None = None  # no stage erases it; OCR gets a sign in its place


FoundByStage = Mapping[str, Found]  # a stage that was skipped has no entry


@dataclass(frozen=True)
class Restored(Frozen):
    """What lies under the ink that was found."""

    print: Cover
    pen: Callable[[], Mask]  # of handwriting under rules; worked out only where that is kept
    findings: list[Finding]  # where `print` is a guess, which the network alone would not make


@dataclass(frozen=True)
class Layers(Frozen):
    """How much of each pixel each layer covers. Layers overlap where inks cross."""

    ink: Cover
    print: Cover
    rules: Cover
    marks: Cover
    handwriting: Cover
    hues: Array | None = None  # of a colour page: its red-green and blue-yellow planes
    dotted: Mask | None = None  # periodic lines, which need no further evidence
    translucent: Mask | None = None  # coloured ink through which the print can be seen

    @cached_property
    def foreign(self) -> Cover:
        """The summed cover of rules, marks and handwriting, which the network may confuse."""
        return arrays.read_only(cv2.add(cv2.add(self.rules, self.marks), self.handwriting))

    @cached_property
    def certainty(self) -> Cover:
        """How surely a pixel holds foreign ink.

        Cover is low on a thin line however sure the network is, so it is taken as a share: of
        the ink that is there, or of all the cover claimed, whichever is less.
        """
        whole = cv2.min(self.ink, cv2.add(self.foreign, self.print))
        return arrays.read_only(cv2.divide(self.foreign, np.maximum(whole, MIN_WHOLE), scale=255))

    @cached_property
    def runs_down(self) -> bool:
        """Whether the print's lines run down the page."""
        # On a page of handwriting, the scraps that pass for print say nothing by themselves.
        text = cv2.add(self.print, self.handwriting) if self.mostly_written else self.print
        return runs_down(arrays.above(text, HALF), arrays.above(self.rules, HALF))

    def rows(self, rows: slice) -> Layers:
        """Return the covers of those rows alone."""
        return Layers(*(getattr(self, name)[rows] for name in ("ink", *LAYERS)))

    def text(self) -> Mask:
        """Return the print, without black borders and blots."""
        solid = arrays.dilate(arrays.opening(arrays.above(self.ink, HALF), X_HEIGHT / 2), X_HEIGHT)
        return arrays.above(self.print, HALF) & ~solid

    @cached_property
    def mostly_written(self) -> bool:
        written = cv2.countNonZero(arrays.above(self.handwriting, STROKE))
        return bool(written and written > cv2.countNonZero(self.text()))

    def proposed(self, layer: Cover) -> Mask:
        """Return the mask of pixels that are probably not print, mainly because of `layer`."""
        leads = cv2.compare(cv2.add(layer, layer), self.foreign, cv2.CMP_GE)
        return arrays.above(self.certainty, LIKELY) & (leads | arrays.above(layer, LIKELY))


@dataclass(frozen=True)
class Groups:
    """The pixels of a mask, gathered across small gaps so that evidence can be summed."""

    pixels: Array  # flat indices
    owners: Array  # the group of each
    parts: Components  # the groups with their gaps filled

    @classmethod
    def of(cls, mask: Mask, across: float, down: float) -> Groups:
        parts = Components.of(arrays.dilate(mask, across, down))
        pixels = np.flatnonzero(mask.ravel() != 0)
        return cls(pixels, parts.at(pixels), parts)

    @cached_property
    def area(self) -> Array:
        return np.bincount(self.owners, minlength=len(self.parts))

    def mean(self, image: Array) -> Array:
        """Return the mean of a uint8 image over each group, from 0 to 1."""
        total = np.bincount(self.owners, image.ravel()[self.pixels], len(self.parts))
        return np.asarray(total / (255 * np.maximum(self.area, 1)))

    def mask(self, chosen: Array) -> Mask:
        return arrays.mask_of(self.pixels[chosen[self.owners]], self.parts.shape)
