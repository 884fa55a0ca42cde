"""Clean one page of an OCRmyPDF run."""

import logging
from collections import Counter
from dataclasses import replace
from functools import cache

import cv2
import numpy as np
from ocrmypdf import PageContext
from PIL import Image
from threadpoolctl import threadpool_limits

from ..cleaning.pipeline import clean_page
from ..cleaning.result import MOSTLY_MASKED, CleanResult
from ..core import arrays
from ..reading.placement import Placement
from . import state
from .options import maps_words, settings_of

log = logging.getLogger(__name__)

TESSERACT_MAX_SIDE = 32767  # pixels
# Only a false DPI makes text this small, and Tesseract would drop it as noise.
MIN_X_HEIGHT, USUAL_X_HEIGHT = 0.03, 0.07  # inches
_PHRASES = {
    "rule": "rules removed",
    "mark": "marks removed",
    "highlight": "highlights removed",
    "struck": "struck passages read",
    "handwriting": "handwritten regions masked",
    "straightened": "lines straightened",
    "declined": "blocks left bent",
}


@cache
def _use_one_thread() -> None:
    """OCRmyPDF already runs a page on each core."""
    cv2.setNumThreads(1)
    threadpool_limits(1, "blas")


def image_for_ocr(page: PageContext, image: Image.Image) -> Image.Image:
    """Clean `image`, and leave in the work folder what the later hooks need."""
    _use_one_thread()
    settings, movable = settings_of(page.options), maps_words(page.options)
    seen_straight = "align" in settings.visible
    if not movable and not seen_straight:
        settings = settings.model_copy(update={"skip": (*settings.skip, "align")})
    result = clean_page(image, settings)

    size, dpi = _size_and_dpi(page, image, result)
    layout, pixels = result.layout(), np.asarray(result.render(size, for_ocr=True))
    if movable:
        pixels = layout.rearrange(pixels)
    else:
        pixels = layout.redraw(pixels, layout.dividers + layout.borders)
    cleaned = image.copy() if result.untouched and size == image.size else Image.fromarray(pixels)
    inches = result.text_height / image.info["dpi"][0]
    false_dpi = movable and inches < MIN_X_HEIGHT
    told = max(1, round(dpi[0] * inches / USUAL_X_HEIGHT))
    cleaned.info["dpi"] = (told, told) if false_dpi else dpi
    cleaned.encoderinfo = {"compress_level": 1}  # the file is read once and thrown away

    anchor = page.get_path("lineclean")
    if settings.report:
        from .reporting import save_page

        save_page(page, result, seen_straight)
    if settings.visible:
        state.leave(anchor, state.RETOUCH, result.retouch(settings.visible))
    warps = () if seen_straight else result.coordinate_map.warps
    if movable and (warps or layout.moves or layout.places or false_dpi):
        coordinates = replace(
            result.coordinate_map, warps=warps, original_size=layout.size, cleaned_size=layout.size
        )
        placement = Placement(coordinates, layout, dpi[0] if false_dpi else None)
        state.leave(anchor, state.PLACEMENT, placement)
    _log(page.pageno + 1, result)
    return cleaned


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
    counts = Counter(finding.kind for finding in result.findings)
    if counts:
        done = ", ".join(
            f"{phrase}: {counts[kind]}" for kind, phrase in _PHRASES.items() if counts[kind]
        )
        log.info("lineclean: page %d: %s", number, done)
    if result.masked_share > MOSTLY_MASKED:
        log.warning(
            "lineclean: most of page %d (%.0f%% of its text) was masked as handwriting; "
            "--lineclean-skip handwriting keeps it",
            number,
            100 * result.masked_share,
        )
