"""What `clean_page` returns. Images are made when they are first asked for."""

from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property

import cv2
import numpy as np
from PIL import Image

from ..core import arrays
from ..core.arrays import Array, Size
from ..core.findings import Finding
from ..core.geometry import CoordinateMap
from . import views
from .erase import Retouch
from .evidence.bars import with_solid_bars
from .outcome import Cleaning
from .tables import Layout

MOSTLY_MASKED = 0.5  # of a page's text


@dataclass(frozen=True, eq=False)
class CleanResult:
    """A cleaned page. Findings and masks are in the pixels of the image that was given."""

    findings: list[Finding]
    coordinate_map: CoordinateMap
    dpi: tuple[float, float] | None  # of the image that was given
    cleaning: Cleaning = field(repr=False)  # for the plugin; not part of the public interface

    @cached_property
    def image(self) -> Image.Image:
        """The page for OCR, enlarged or reduced to an x-height that Tesseract reads well."""
        return self.render(self.coordinate_map.cleaned_size, for_ocr=True)

    def render(self, size: Size | None = None, *, for_ocr: bool = False) -> Image.Image:
        """Return the cleaned page at `size` (width, height); by default that of the image given.

        With `for_ocr` it is slightly softened, which reads better than it looks.
        """
        size = size or self.coordinate_map.original_size
        pixels = views.render(views.for_people(self.cleaning), size, for_ocr)
        image = Image.fromarray(views.with_bars(self.cleaning, pixels))
        if self.dpi:
            across, down = np.multiply(self.dpi, size) / self.coordinate_map.original_size
            image.info["dpi"] = (float(across), float(down))
        return image

    @property
    def original(self) -> Array:
        """The image that was given, as uint8 grey or RGB, with its redaction bars made solid."""
        return with_solid_bars(self.cleaning.scan, self.cleaning.bars)

    def retouch(self, stages: Collection[str]) -> Retouch:
        """Return how to apply `stages` to a picture of this page in its own colours."""
        return views.visible_retouch(self.cleaning, stages)

    def flat_copy(self, stages: Collection[str] = ("prepare", "align")) -> Image.Image:
        """Return the page with `stages` applied, in its colours, cropped to its sheet."""
        sheet, picture = self.cleaning.sheet, self.original
        if sheet and "align" in stages:  # at the size that the sheet has in the photo
            larger = arrays.scaled(arrays.size_of(picture), 1 / sheet.mesh.scale)
            picture = arrays.resize(picture, larger, cv2.INTER_CUBIC)
        image = Image.fromarray(self.retouch(stages).apply(picture))
        if sheet and "align" in stages:
            left, top, right, bottom = np.multiply(sheet.box, image.size * 2).round().tolist()
            image = image.crop((left, top, right, bottom))
        image.info |= {"dpi": self.dpi} if self.dpi else {}
        return image

    def layout(self) -> Layout:
        """Return the tables that the erased rules formed, on the straightened working-size page."""
        return views.layout(self.cleaning)

    @cached_property
    def masks(self) -> dict[str, Array]:
        """Boolean (height, width) masks under "rules", "marks" and "handwriting".

        The first two hold the ink that was erased, without the strokes restored through it; the
        last holds whole strokes, also where they cross print.
        """
        return self.masks_at(self.coordinate_map.original_size)

    def masks_at(self, size: Size) -> dict[str, Array]:
        """Return `masks`, for a picture of the original page at `size` (width, height)."""
        return views.masks(views.for_people(self.cleaning), size)

    @property
    def masked_share(self) -> float:
        """The share of the page's text, printed or written, that was masked as handwriting."""
        return self.cleaning.masked_share
