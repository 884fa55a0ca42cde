"""What `clean_page` returns. Images are made when they are first asked for."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass, field, replace
from functools import cached_property

import cv2
import numpy as np
from PIL import Image

from .stages import arrays
from .stages.arrays import Array, Size
from .stages.geometry import CoordinateMap
from .stages.layers import Finding, Layers
from .stages.layout import Layout, find_layout
from .stages.prepare import Page
from .stages.restore import Erasure, plan_erasure
from .stages.retouch import Retouch
from .stages.rules import SURE

MAX_HARMLESS_DUST = 0.0002  # of a page's area
MOSTLY_MASKED = 0.5  # of a page's text


@dataclass(frozen=True, eq=False)
class CleanResult:
    """A cleaned page. Findings and masks are in the pixels of the image that was given."""

    findings: list[Finding]
    coordinate_map: CoordinateMap
    dpi: tuple[float, float] | None  # of the image that was given
    _stages: list[str] = field(repr=False)
    _page: Page = field(repr=False)
    _layers: Layers = field(repr=False)
    _found: dict[str, Array] = field(repr=False)
    _highlights: Array = field(repr=False)
    _erasure: Erasure = field(repr=False)

    @cached_property
    def image(self) -> Image.Image:
        """The page for OCR, enlarged or reduced to a text height that Tesseract reads well."""
        return self.render(self.coordinate_map.cleaned_size, for_ocr=True)

    @property
    def untouched(self) -> bool:
        """Whether the page needs nothing, so that OCR is best given it exactly as it came."""
        sizes = self.coordinate_map.original_size, self.coordinate_map.cleaned_size
        dusty = cv2.countNonZero(self._found["prepare"]) > MAX_HARMLESS_DUST * self._page.ink.size
        changed = any(finding.kind != "declined" for finding in self.findings)
        return self._page.crisp and sizes[0] == sizes[1] and not dusty and not changed

    def render(self, size: Size | None = None, *, for_ocr: bool = False) -> Image.Image:
        """The cleaned page at `size` (width, height); by default that of the image given.

        With `for_ocr` it is slightly softened, which reads better than it looks.
        """
        size = size or self.coordinate_map.original_size
        if for_ocr and self.untouched and size == self.coordinate_map.original_size:
            pixels = self._page.original
        elif "prepare" in self._stages:
            pixels = self.coordinate_map.straighten(self._erasure.apply(self._page.evened(size)))
            pixels = self._page.smoothed(pixels) if for_ocr else pixels
        else:
            pixels = self.retouch(self._stages).apply(arrays.resize(self._page.original, size))
        image = Image.fromarray(pixels)
        if self.dpi:
            across, down = np.multiply(self.dpi, size) / self.coordinate_map.original_size
            image.info["dpi"] = (float(across), float(down))
        return image

    @property
    def text_height(self) -> float:
        """The height of a small letter such as x, in pixels of the image that was given."""
        return self._page.text_height

    @property
    def original(self) -> Array:
        """The image that was given, as uint8 grey or RGB."""
        return self._page.original

    def retouch(self, stages: Collection[str]) -> Retouch:
        """How to apply `stages` to a picture of this page in its own colours."""
        chosen = {*stages, *({"restore"} & {*self._stages})}
        return Retouch(
            paper=self._page.paper,
            curve=self._page.curve,
            evens=("prepare" in chosen),
            erasure=plan_erasure(self._layers, self._found, chosen),
            highlights=self._highlights if "marks" in chosen else None,
            coordinates=replace(
                self.coordinate_map, warps=self.coordinate_map.warps if "align" in chosen else ()
            ),
        )

    def layout(self) -> Layout:
        """The tables that the erased rules formed, on the straightened working-size page."""
        if not cv2.countNonZero(self._found["rules"]):
            return Layout(self._page.size)
        # Doubtful scraps of a rule lie among letters, and would be traced as lines of their own.
        sure = self._found["rules"] & arrays.above(self._layers.certainty, SURE)
        rules, text = (
            arrays.below(self.coordinate_map.straighten(~cover), 155)
            for cover in (sure, self._erasure.remaining(self._page.ink))
        )
        return find_layout(rules, text)

    @cached_property
    def masks(self) -> dict[str, Array]:
        """Boolean (height, width) masks under "rules", "marks" and "handwriting".

        The first two hold the ink that was erased, without the strokes restored through it; the
        last holds whole strokes, also where they cross print.
        """
        return self.masks_at(self.coordinate_map.original_size)

    def masks_at(self, size: Size) -> dict[str, Array]:
        """`masks`, for a picture of the original page at `size` (width, height)."""
        page = self._page.evened(size)
        ink = arrays.below(page, 200)
        erased = ink & arrays.above(self._erasure.apply(page), 127)
        masks = {}
        for stage in ("rules", "marks", "handwriting"):
            near = arrays.above(arrays.resize(arrays.dilate(self._found[stage], 3), size), 64)
            masks[stage] = (near & (ink if stage == "handwriting" else erased)) > 0
        masks["marks"] |= arrays.resize(self._highlights, size) > 127
        return masks

    @property
    def masked_share(self) -> float:
        """The share of the page's text, printed or written, that was masked as handwriting."""
        masked = cv2.countNonZero(self._found["handwriting"])
        return masked / max(1, masked + cv2.countNonZero(arrays.above(self._layers.print, 110)))
