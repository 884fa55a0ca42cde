"""Clean a picture of a page for people: at its own size, in its own colours."""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.geometry import CoordinateMap
from ..evidence.bars import Bar, with_solid_bars, without_bars
from ..evidence.paper import Paper
from ..evidence.sheet import Sheet
from ..evidence.show_through import ShowThrough
from .erasure import Erasure

WHITE = 242  # grey level; on an evenly lit photo, anything lighter is the paper's grain


@dataclass(frozen=True)
class Retouch:
    paper: Paper
    curve: Array
    show_through: ShowThrough | None
    flattens: bool  # whether to whiten the paper and stretch the contrast
    erasure: Erasure
    highlights: Mask | None
    coordinates: CoordinateMap
    sheet: Sheet | None = None  # in the pictures; all of the above is of its flat page
    levels: bool = False  # whether that sheet is laid flat
    bars: tuple[Bar, ...] = ()  # in the pictures

    def apply(self, image: Array) -> Array:
        """Return the retouched copy of a uint8 grey or RGB picture of any size."""
        if not self.bars:
            return self._on_the_sheet(image)
        bars = with_solid_bars(np.full_like(image, 255), self.bars)
        if self.sheet and self.levels:
            bars = self.sheet.mesh.apply(bars, arrays.size_of(bars))
        retouched = self._on_the_sheet(without_bars(image, self.bars))
        return cv2.min(retouched, self.coordinates.straighten(bars))

    def _on_the_sheet(self, image: Array) -> Array:
        """Return a picture retouched. A photo is dewarped for that, and then warped back."""
        if self.sheet is None:
            return self._on_the_page(image)
        mesh, size = self.sheet.mesh, arrays.size_of(image)
        lit = mesh.apply(self.sheet.lit(image, for_people=self.flattens), size)
        # Its light is even already, and a second flattening would bleach its pictures.
        retouched = replace(self, flattens=False)._on_the_page(lit)
        if self.levels and self.flattens:
            return cv2.convertScaleAbs(retouched, None, 255 / WHITE)
        # The erasures are applied to the photo as a gain, which preserves its lighting.
        gain = cv2.divide(np.maximum(lit, 1), np.maximum(retouched, 1), scale=255)
        image = self.sheet.lit(image, for_people=True) if self.flattens else image
        image = cv2.divide(image, np.maximum(mesh.apply(gain, size, inverse=True), 1), scale=255)
        return mesh.apply(image, size) if self.levels else image

    def _on_the_page(self, image: Array) -> Array:
        if not self.paper.negative:
            return self._apply(image)
        return self._apply(~image) if self.flattens else ~self._apply(~image)

    def _apply(self, image: Array) -> Array:
        """Return a flat, dark-on-light page, erased and straightened."""
        ground, plain = (_like(image, tone) for tone in (self.paper.ground, self.paper.plain))
        depth = 255 - int(np.count_nonzero(self.curve == 0)) // 2
        image = self.erasure.apply_in_colour(image, ground, depth)
        if self.highlights is not None and cv2.countNonZero(self.highlights):
            image = self._without_highlights(image, self.highlights, plain)
        if self.flattens:
            flat = cv2.divide(image, arrays.resize(plain, arrays.size_of(image)), scale=255)
            flat = self.show_through.whitened(flat) if self.show_through else flat
            return self.coordinates.straighten(cv2.LUT(flat, self.curve))
        return self.coordinates.straighten(image, plain)

    def _without_highlights(self, image: Array, highlights: Mask, plain: Array) -> Array:
        """Return `image` with the paper's colour in the place of the highlighter's."""
        size = arrays.size_of(image)
        # Highlighter lets its own colour through, so the strongest channel shows the print alone.
        flat, ground = (
            cv2.divide(part, arrays.resize(plain, size), scale=255)
            for part in (image, arrays.resize(_like(image, self.paper.ground), size))
        )
        if image.ndim == 3:
            flat, ground = flat.max(2), ground.max(2)
        shade = cv2.divide(flat, ground, scale=255)
        bare = cv2.multiply(arrays.resize(plain, size), _like(image, shade), scale=1 / 255)
        zone = arrays.resize(arrays.dilate(highlights, 0.5 * X_HEIGHT), size)
        return cv2.copyTo(bare, zone, image.copy())


def _like(image: Array, tone: Array) -> Array:
    """Return `tone` in grey or in RGB, as `image` is."""
    if image.ndim == 2:
        return arrays.luma(tone)
    return tone if tone.ndim == 3 else cv2.cvtColor(tone, cv2.COLOR_GRAY2RGB)
