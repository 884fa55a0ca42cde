"""Choose the picture that the engine reads first.

Any change of tone or size, however slight, makes an engine read some marginal words differently.
So an ordinary page is read as it came, and its cleaned picture serves the second look alone: no
word is then lost but by an edit, and the engine reads the page once. One with more to clean gets
only its erasures, and a poor one is prepared.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import cv2
import numpy as np
from PIL import Image

from ..cleaning import views
from ..cleaning.outcome import Cleaning
from ..cleaning.tables import Layout
from ..core import arrays
from ..core.arrays import Array, Size
from ..core.levels import DARK, HALF, HINT
from ..core.settings import STAGES
from ..text.whitelist import Whitelist
from .masks import MAX_SCAN_X_HEIGHT, PageMasks

# Smaller print must be enlarged to be read, and larger print is much quicker to read reduced.
AS_SCANNED_HEIGHTS = (8, 40)  # pixels of x-height
# Tesseract finds lines with one threshold for the page. That needs even paper and dark ink, and
# fails beside a black border unless this much of the print is still darker.
MIN_EVENNESS = 0.8  # the darkest paper, of the lightest
MAX_INK = 135  # grey level, on the flattened page
MIN_FOUND = 0.8
# Where more print than this lies beside erased ink or is moved, little is left to read as before.
MAX_TOUCHED = 0.2
MAX_ORDINARY = 0.06  # of the print; so little beside erased ink can all be read again in crops
MAX_DUST = 0.002  # of the page's area
# Only a false DPI makes text this small, and Tesseract would drop it as noise.
MIN_X_HEIGHT, USUAL_X_HEIGHT = 0.03, 0.07  # inches
MAX_GREY = 0.002  # of the ink; more are strokes that were restored, whose shades count

Dpi = tuple[float, float]


@dataclass(frozen=True)
class Capabilities:
    """What the engine, the renderer and the user's options allow on one page."""

    dpi: Dpi = (300, 300)  # of the scan, as OCRmyPDF states it
    one_bit: bool = False  # whether the scan is
    tesseract: bool = True  # enlarging, smoothing and setting tables in rows harm other engines
    maps_words: bool = True  # whether the engine's words pass through `finish_page`
    second_look: bool = True
    seen_straight: bool = False  # whether the visible page is straightened too
    min_scale: float = 0.0  # of the engine's image to the scan
    max_scale: float = np.inf
    whitelist: Whitelist = Whitelist()
    placeholders: bool = False  # whether masked handwriting gets them
    unread_scan: Image.Image | None = None  # the scan's file, which an engine can be given as it is

    @property
    def calibrated(self) -> bool:
        """Whether the engine's confidences are those that the scorer was fitted on.

        Under a whitelist with no space, Tesseract runs close words together and gives them none.
        """
        return self.tesseract and self.whitelist.allows(" ")

    @property
    def moves_cells(self) -> bool:
        return self.maps_words and self.calibrated


@dataclass(frozen=True)
class OcrInput:
    """The cleaned page, before anything in it is moved."""

    pixels: Array
    dpi: Dpi
    as_scanned: bool = False
    ordinary: bool = False  # the engine is given the scan, and only crops are cut from this


def ocr_input(cleaning: Cleaning, layout: Layout, can: Capabilities) -> OcrInput:
    touched = _touched_share(cleaning, layout) if can.tesseract and can.second_look else 1
    if not can.tesseract or touched <= MAX_TOUCHED:
        retouch, page = replace(views.retouch(cleaning, STAGES), flattens=False), cleaning.page
        moves = layout.moves or cleaning.moves or cleaning.checkbox_mask is not None
        is_ordinary = touched <= MAX_ORDINARY and not (moves or cleaning.strikes.findings)
        if is_ordinary and can.calibrated:
            return OcrInput(retouch.apply(page.grey), can.dpi, as_scanned=True, ordinary=True)
        if cleaning.sheet is None:
            return OcrInput(retouch.apply(page.original), can.dpi, as_scanned=True)
        size, dpi = _size_and_dpi(cleaning, can)
        return OcrInput(arrays.resize(retouch.apply(page.original), size, cv2.INTER_CUBIC), dpi)
    size, dpi = _size_and_dpi(cleaning, can)
    if cleaning.checkbox_mask is None:
        return OcrInput(views.render(cleaning, size, True), dpi)
    return OcrInput(views.prepared(cleaning, size), dpi)


def _touched_share(cleaning: Cleaning, layout: Layout) -> float:
    """Of the print; all of it, unless Tesseract will find and read it in its own tone and size."""
    page, paper = cleaning.page, cleaning.page.paper
    if cleaning.sheet or not AS_SCANNED_HEIGHTS[0] <= page.x_height <= AS_SCANNED_HEIGHTS[1]:
        return 1
    dark, light = (arrays.percentile(arrays.luma(paper.plain), share) for share in (0.02, 0.99))
    if paper.negative or page.dithered or dark < MIN_EVENNESS * light or not page.curve[MAX_INK]:
        return 1
    if page.shows_through or cleaning.worn:
        return 1
    printed = arrays.above(cleaning.layers.print, DARK)
    survey = arrays.resize(page.grey, page.size)
    found = cv2.threshold(survey, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    touched = arrays.dilate(cleaning.erasure.zone, arrays.X_HEIGHT)
    if cv2.hasNonZero(paper.tints):
        touched |= arrays.above(arrays.resize(paper.tints, page.size), HALF)
    for left, top, right, bottom in (move.box for move in layout.moves):
        touched[top:bottom, left:right] = 255
    whole = cv2.countNonZero(printed)
    dusty = cv2.countNonZero(cleaning.mask("prepare")) > MAX_DUST * printed.size
    if dusty or cv2.countNonZero(printed & found) < MIN_FOUND * whole:
        return 1
    return 0 if layout.runs_down else cv2.countNonZero(printed & touched) / max(1, whole)


def _size_and_dpi(cleaning: Cleaning, can: Capabilities) -> tuple[Size, Dpi]:
    """The size for OCR, within the user's limits, at a DPI that OCRmyPDF will not round."""
    size, (across, down) = cleaning.whole_map.original_size, can.dpi
    scale = max(cleaning.whole_map.cleaned_size[0] / size[0], can.min_scale)
    scale = min(scale, can.max_scale)
    if scale == 1:
        return size, can.dpi
    whole = max(1, int(across * scale))
    return arrays.scaled(size, whole / across), (whole, down * whole / across)


def engine_image(
    cleaning: Cleaning, cleaned: OcrInput, layout: Layout, can: Capabilities
) -> Image.Image:
    """With tables set in rows, or with their borders where words cannot be moved back."""
    pixels = cleaning.scan if cleaned.ordinary else cleaned.pixels
    if not can.maps_words:
        pixels = layout.redraw(pixels, layout.dividers + layout.borders)
    elif can.tesseract and not cleaned.ordinary:
        pixels = layout.rearrange(pixels)
    dpi, width = cleaned.dpi, cleaning.scan.shape[1] / cleaning.page.original.shape[1]
    inches = cleaning.page.x_height * width / can.dpi[0]
    if can.maps_words and can.tesseract and inches < MIN_X_HEIGHT:
        dpi = (told := max(1, round(dpi[0] * inches / USUAL_X_HEIGHT)), told)
    elif pixels is cleaning.scan and can.unread_scan:
        return can.unread_scan
    return _image(pixels, dpi, can.one_bit)


def scan_image(
    cleaning: Cleaning, cleaned: OcrInput, layout: Layout, can: Capabilities
) -> Callable[[], Image.Image] | None:
    """Makes what is read without the plugin; None if the engine is given just that.

    Any erasure makes Tesseract read some marginal words differently, even far from it, and a crop
    is never read quite as it is on its page. So only this shows which words would be lost.
    """
    unchanged = cleaned.ordinary or (cleaned.pixels is cleaning.scan and not layout.moves)
    if unchanged or not can.second_look:
        return None
    scale = min(1, MAX_SCAN_X_HEIGHT / cleaning.x_height) if can.tesseract else 1
    if scale == 1 and (unread := can.unread_scan):
        return lambda: unread
    pixels = arrays.resize(cleaning.scan, arrays.scaled(arrays.size_of(cleaning.scan), scale))
    return partial(_image, pixels, (can.dpi[0] * scale, can.dpi[1] * scale), can.one_bit)


def second_look_masks(
    cleaning: Cleaning, cleaned: OcrInput, reads_scan: bool, can: Capabilities
) -> PageMasks | None:
    """None if there is nothing that a second look could read."""
    if not (can.second_look and (can.calibrated or reads_scan)):
        return None
    return PageMasks.of(cleaning, cleaned.pixels, cleaned.as_scanned, cleaned.ordinary)


def _image(pixels: Array, dpi: Dpi, was_one_bit: bool) -> Image.Image:
    """One-bit again if next to nothing is grey, which spares Tesseract its thresholding."""
    if was_one_bit and _grey_share(pixels) <= MAX_GREY:
        bits = np.packbits(pixels > HALF, 1).tobytes()
        image = Image.frombytes("1", arrays.size_of(pixels), bits)
    else:
        image = Image.fromarray(pixels)
    image.info["dpi"] = dpi
    return image


def _grey_share(pixels: Array) -> float:
    grey = cv2.countNonZero(cv2.inRange(pixels, HINT, 255 - HINT))
    return grey / max(1, pixels.size - cv2.countNonZero(pixels))
