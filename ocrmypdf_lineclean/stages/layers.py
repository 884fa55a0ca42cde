"""The network's proposals, and the form in which the finders hand on what they accept."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np

from . import arrays
from .arrays import Array, Components

Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True)
class Finding:
    """One thing found on a page."""

    kind: str  # rule, mark, struck, highlight, handwriting, straightened or declined
    box: Box
    confidence: float  # 0 to 1

    def scaled(self, across: float, down: float) -> Finding:
        left, top, right, bottom = self.box
        box = (left * across, top * down, right * across, bottom * down)
        return Finding(self.kind, box, self.confidence)


@dataclass(frozen=True)
class Found:
    """What one finder accepted: a working-size mask, and the findings that make it up."""

    mask: Array
    findings: list[Finding] = field(default_factory=list)


@dataclass(frozen=True)
class Layers:
    """How much of each pixel each layer covers, as uint8. Layers overlap where inks cross."""

    ink: Array
    print: Array
    rules: Array
    marks: Array
    handwriting: Array

    @cached_property
    def foreign(self) -> Array:
        """All that is not print. Doubt about which kind it is splits the cover, so it is summed."""
        return cv2.add(cv2.add(self.rules, self.marks), self.handwriting)

    @cached_property
    def certainty(self) -> Array:
        """How surely a pixel holds foreign ink.

        Cover is low on a thin line however sure the network is, so it is taken as a share: of
        the ink that is there, or of all the cover claimed, whichever is less.
        """
        whole = cv2.min(self.ink, cv2.add(self.foreign, self.print))
        return cv2.divide(self.foreign, np.maximum(whole, 80), scale=255)

    def proposed(self, layer: Array) -> Array:
        """The mask of pixels that are more likely foreign than not, with `layer` a main cause."""
        leads = cv2.compare(cv2.add(layer, layer), self.foreign, cv2.CMP_GE) | arrays.above(
            layer, 110
        )
        return np.asarray(arrays.above(self.certainty, 110) & leads)


@dataclass(frozen=True)
class Groups:
    """The pixels of a mask, gathered across small gaps so that evidence can be summed."""

    pixels: Array  # flat indices
    owners: Array  # the group of each
    parts: Components  # the groups with their gaps filled

    @classmethod
    def of(cls, mask: Array, across: float, down: float) -> Groups:
        parts = Components.of(arrays.dilate(mask, across, down))
        pixels = np.flatnonzero(mask.ravel() != 0)
        return cls(pixels, parts.at(pixels), parts)

    @cached_property
    def area(self) -> Array:
        return np.bincount(self.owners, minlength=len(self.parts))

    def mean(self, image: Array) -> Array:
        """The mean of a uint8 image over each group, from 0 to 1."""
        total = np.bincount(self.owners, image.ravel()[self.pixels], len(self.parts))
        return np.asarray(total / (255 * np.maximum(self.area, 1)))

    def mask(self, chosen: Array) -> Array:
        mask = np.zeros(self.parts.shape, np.uint8)
        mask.ravel()[self.pixels[chosen[self.owners]]] = 255
        return mask
