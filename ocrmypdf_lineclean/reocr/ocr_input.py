"""Make the pictures of the whole page that the engine reads: the cleaned one, and the scan."""

from dataclasses import dataclass, replace

import cv2
import numpy as np
from PIL import Image

from ..cleaning import views
from ..cleaning.outcome import Cleaning
from ..cleaning.tables import Layout
from ..core import arrays
from ..core.arrays import Array, Size
from ..core.levels import HALF, HINT
from ..core.settings import STAGES
from ..document.whitelist import Whitelist

# A larger scan shows Tesseract no more, and only costs time.
MAX_SCAN_X_HEIGHT = 40  # pixels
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


def cleaned_picture(cleaning: Cleaning, allowed: Capabilities) -> tuple[Array, Dpi]:
    """Return the cleaned page, before anything in it is moved.

    Tesseract gets it prepared. Another engine gets it in its own tone, with only the erasures.
    """
    size, dpi = _size_and_dpi(cleaning, allowed)
    if not allowed.tesseract:
        retouch = replace(views.retouch(cleaning, STAGES), flattens=False)
        pixels = retouch.apply(cleaning.page.original)
        if cleaning.sheet is None:
            return pixels, allowed.dpi
        return arrays.resize(pixels, size, cv2.INTER_CUBIC), dpi
    if cleaning.checkbox_mask is None:
        return views.render(cleaning, size, for_ocr=True), dpi
    return views.prepared(cleaning, size), dpi


def _size_and_dpi(cleaning: Cleaning, allowed: Capabilities) -> tuple[Size, Dpi]:
    """Return the size for OCR, within the user's limits, at a DPI that OCRmyPDF will not round."""
    size, (across, down) = cleaning.whole_map.original_size, allowed.dpi
    scale = max(cleaning.whole_map.cleaned_size[0] / size[0], allowed.min_scale)
    scale = min(scale, allowed.max_scale)
    if scale == 1:
        return size, allowed.dpi
    whole = max(1, int(across * scale))
    return arrays.scaled(size, whole / across), (whole, down * whole / across)


def engine_image(
    cleaning: Cleaning, pixels: Array, dpi: Dpi, layout: Layout, allowed: Capabilities
) -> Image.Image:
    """Return `pixels` with tables set in rows, or ruled again where words cannot be moved back."""
    if not allowed.maps_words:
        pixels = layout.redraw(pixels, layout.dividers + layout.borders)
    elif allowed.tesseract:
        pixels = layout.rearrange(pixels)
    width = cleaning.scan.shape[1] / cleaning.page.original.shape[1]
    inches = cleaning.page.x_height * width / allowed.dpi[0]
    if allowed.maps_words and allowed.tesseract and inches < MIN_X_HEIGHT:
        dpi = (stated := max(1, round(dpi[0] * inches / USUAL_X_HEIGHT)), stated)
    elif pixels is cleaning.scan and allowed.unread_scan:
        return allowed.unread_scan
    return _image(pixels, dpi, allowed.one_bit)


def scan_image(scan: Array, x_height: float, allowed: Capabilities) -> Image.Image:
    """Return the page as it is read without the plugin, but flat if it is a photo."""
    scale = min(1, MAX_SCAN_X_HEIGHT / x_height) if allowed.tesseract else 1
    if scale == 1 and allowed.unread_scan:
        return allowed.unread_scan
    scan = arrays.luma(scan) if allowed.tesseract else scan  # colour only costs it time
    pixels = arrays.resize(scan, arrays.scaled(arrays.size_of(scan), scale))
    return _image(pixels, (allowed.dpi[0] * scale, allowed.dpi[1] * scale), allowed.one_bit)


def _image(pixels: Array, dpi: Dpi, was_one_bit: bool) -> Image.Image:
    """Return the image; one-bit again if next to nothing is grey, which Tesseract reads faster."""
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
