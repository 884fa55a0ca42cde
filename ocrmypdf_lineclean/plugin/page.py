"""Clean one page of an OCRmyPDF run."""

from dataclasses import replace

import cv2
import numpy as np
from ocrmypdf import PageContext
from PIL import Image

from ..cleaning import views
from ..cleaning.pipeline import clean_page
from ..cleaning.result import MOSTLY_MASKED, CleanResult
from ..core import arrays
from ..core.findings import describe
from ..core.levels import HALF, HINT
from ..core.log import log
from ..reading.revision import Reviser
from ..reading.showing import reads_as_scanned, show, without_boxes
from . import scratch, state
from .options import maps_words, settings_of, uses_tesseract
from .reporting import save_page
from .threads import one_thread

TESSERACT_MAX_SIDE = 32767  # pixels
# Only a false DPI makes text this small, and Tesseract would drop it as noise.
MIN_X_HEIGHT, USUAL_X_HEIGHT = 0.03, 0.07  # inches
MAX_GREY = 0.002  # of the ink; more are strokes that were restored, whose shades count


@one_thread()
def image_for_ocr(page: PageContext, image: Image.Image) -> Image.Image:
    """Clean `image`, and leave in the work folder what the later hooks need."""
    settings, movable = settings_of(page.options), maps_words(page.options)
    seen_straight = "align" in settings.visible
    if not movable and not seen_straight:
        settings = settings.model_copy(update={"skip": (*settings.skip, "align")})
    result = clean_page(image, settings)

    cleaning = without_boxes(result.cleaning) if movable else result.cleaning
    layout = views.layout(cleaning)
    second_look, tesseract = movable and settings.second_look, uses_tesseract(page)
    # Enlarging, smoothing and setting tables in rows suit Tesseract, and harm other engines.
    as_scanned = not tesseract or (second_look and reads_as_scanned(cleaning, layout))
    size, dpi = (None, image.info["dpi"]) if as_scanned else _size_and_dpi(page, image, result)
    shown = show(cleaning, layout, size, second_look, tesseract, movable and tesseract)
    layout, pixels = shown.layout, shown.pixels
    if not movable:
        pixels = layout.redraw(pixels, layout.dividers + layout.borders)
    cleaned = image.copy() if pixels is result.original else _image(pixels, image.mode == "1")
    inches = result.text_height / image.info["dpi"][0]
    told = max(1, round(dpi[0] * inches / USUAL_X_HEIGHT))
    cleaned.info["dpi"] = (told, told) if movable and tesseract and inches < MIN_X_HEIGHT else dpi
    scratch.mark(cleaned)

    anchor = page.get_path("lineclean")
    if settings.report:
        save_page(page, result, seen_straight)
    if settings.visible:
        state.leave(anchor, state.RETOUCH, result.retouch(settings.visible))
    if movable:
        coordinates = replace(shown.coordinates, warps=()) if seen_straight else shown.coordinates
        state.leave(
            anchor, state.REVISER, Reviser(coordinates, layout, dpi[0], shown.scene, shown.boxes)
        )
        state.leave(anchor, state.SCAN_DPI, image.info["dpi"])
    _log(page.pageno + 1, result)
    return cleaned


def _image(pixels: arrays.Array, was_one_bit: bool) -> Image.Image:
    """One-bit again if next to nothing is grey, which spares Tesseract its thresholding."""
    if was_one_bit:
        ink = pixels.size - cv2.countNonZero(pixels)
        if cv2.countNonZero(cv2.inRange(pixels, HINT, 255 - HINT)) <= MAX_GREY * ink:
            bits = np.packbits(pixels > HALF, 1).tobytes()
            return Image.frombytes("1", arrays.size_of(pixels), bits)
    return Image.fromarray(pixels)


def _size_and_dpi(
    page: PageContext, image: Image.Image, result: CleanResult
) -> tuple[arrays.Size, tuple[float, float]]:
    """The size for OCR, within the user's limits, at a DPI that OCRmyPDF will not round."""
    options, dpi = page.options, image.info["dpi"]
    scale = result.coordinate_map.cleaned_size[0] / image.width
    if options.oversample:
        scale = max(scale, min(1.0, options.oversample / dpi[0]))
    side = TESSERACT_MAX_SIDE
    if options.tesseract.downsample_large_images:
        side = min(side, options.tesseract.downsample_above)
    limit = side / max(image.size)
    if megapixels := getattr(options, "max_ocr_image_mpixels", None):
        limit = min(limit, (megapixels * 1e6 / (image.width * image.height)) ** 0.5)
    scale = min(scale, max(1.0, limit))
    if scale == 1:
        return image.size, dpi
    whole = max(1, int(dpi[0] * scale))
    return arrays.scaled(image.size, whole / dpi[0]), (whole, dpi[1] * whole / dpi[0])


def _log(number: int, result: CleanResult) -> None:
    if done := describe(result.findings):
        log.info("lineclean: page %d: %s", number, done)
    if result.masked_share > MOSTLY_MASKED:
        log.warning(
            "lineclean: most of page %d (%.0f%% of its text) was masked as handwriting; "
            "--lineclean-skip handwriting keeps it",
            number,
            100 * result.masked_share,
        )
