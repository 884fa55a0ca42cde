"""A page at the working x-height, and the size and softness at which OCR reads it best."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Cover, Frozen, Grey, Size
from .paper import Paper, gentle
from .show_through import ShowThrough
from .specks import Specks

# Tesseract reads text of these heights as well as any, so such pages are not resampled for it.
READABLE = (18, 30)  # pixels
MAX_CRISP_HEIGHT = 42  # pixels; large print has no grain for a reduction to smooth away
MIN_CRISP_PAPER, MAX_CRISP_INK = 205, 70  # grey levels
# For all other pages, by the height as scanned. Text that is nearly large enough gains no more
# from a greater enlargement, which costs time.
OCR_X_HEIGHTS = {8: 22, 12: 19, 18: 19, 30: 22}  # pixels
# Tesseract thins a line to its own size without smoothing it, so grain and jagged edges reach
# the recogniser unless they are smoothed first.
SMOOTHING = 0.036  # x-heights
# Beyond this there is no detail left to bring out.
MAX_ENLARGEMENT = 4.0
# No page is enlarged past this: a false measure on a picture or on dust must stay cheap.
MAX_ENLARGED_PIXELS = 16_000_000


@dataclass(frozen=True)
class Page(Frozen):
    """A page at the working size, where text is X_HEIGHT pixels high."""

    original: Array  # uint8, grey or RGB, as it came
    grey: Grey
    x_height: float  # pixels of the original
    paper: Paper
    curve: Array  # the contrast curve
    planes: Array  # the network's input; a grey page has only the first
    dithered: bool = False  # whether `grey` has lost dots or a pattern that `original` has
    show_through: ShowThrough | None = None
    pictures: tuple[tuple[slice, slice], ...] = ()  # in `original`; `grey` is blank there

    @property
    def ink(self) -> Cover:
        return self.planes[0]

    @cached_property
    def specks(self) -> Specks:
        return Specks(self.ink)

    @property
    def size(self) -> Size:
        return arrays.size_of(self.ink)

    @cached_property
    def crisp(self) -> bool:
        """Whether the page already is dark ink on even paper, which flattening cannot improve."""
        paper = arrays.luma(self.paper.plain)
        dark, light = (arrays.percentile(paper, share) for share in (0.01, 0.99))
        even = dark > max(MIN_CRISP_PAPER, 0.9 * light) and not (
            self.paper.panels or self.paper.negative or self.dithered or self.show_through
        )
        return even and not self.paper.tints.any() and bool(self.curve[MAX_CRISP_INK])

    @property
    def ocr_scale(self) -> float:
        if READABLE[0] <= self.x_height <= (MAX_CRISP_HEIGHT if self.crisp else READABLE[1]):
            return 1.0
        wanted = np.interp(self.x_height, [*OCR_X_HEIGHTS], [*OCR_X_HEIGHTS.values()])
        return bounded(wanted / self.x_height, self.original)

    def flattened(self, size: Size) -> Grey:
        """Return the page in grey at `size`, as black ink on white paper."""
        flat = self.paper.flatten(arrays.resize(self.grey, size, cv2.INTER_CUBIC))
        flat = self.show_through.whitened(flat) if self.show_through else flat
        return cv2.LUT(flat, gentle(self.curve), flat)

    def smoothed(self, image: Grey) -> Grey:
        """Return a picture of this page, softened for OCR; enlargement has done that already."""
        scale = image.shape[1] / self.original.shape[1]
        variance = (SMOOTHING * self.x_height * scale) ** 2 - (0.35 * scale) ** 2 * (scale > 1)
        return cv2.GaussianBlur(image, (5, 5), variance**0.5) if variance > 0.1 else image


def bounded(scale: float, image: Array) -> float:
    """Return `scale`, or as much of it as `image` may be enlarged by."""
    room = (MAX_ENLARGED_PIXELS / (image.shape[0] * image.shape[1])) ** 0.5
    return float(min(scale, MAX_ENLARGEMENT, max(1.0, room)))
