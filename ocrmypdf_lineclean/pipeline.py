"""One page, one pass: prepare, find layers, decide, erase and restore, align."""

from __future__ import annotations

from dataclasses import replace

import cv2
import numpy as np
from PIL import Image

from .images import resolution, to_array
from .model.inference import find_layers
from .result import CleanResult
from .settings import STAGES, Settings
from .stages import arrays
from .stages.align import WRITTEN_BODY, align, sized_for_tracing
from .stages.arrays import TEXT_HEIGHT, Array
from .stages.dotted import follow_dots
from .stages.geometry import CoordinateMap
from .stages.handwriting import find_handwriting, settle_strokes
from .stages.inks import show_through
from .stages.layers import Found, Layers
from .stages.lookalikes import complete_letters
from .stages.marks import find_highlights, find_marks, find_struck
from .stages.prepare import Page, prepare
from .stages.restore import clear_borders, plan_erasure
from .stages.rules import find_rules, settle_lines
from .stages.specks import Specks
from .stages.text_height import letter_height

# The network is trained on print of these sizes; outside them the page is prepared again.
TRAINED_HEIGHTS = (0.72 * TEXT_HEIGHT, 1.45 * TEXT_HEIGHT)
# Handwriting is thin for its height. To be restored, it is analysed as print this much smaller.
HANDWRITING_ZOOM = 0.6


def clean_page(image: Image.Image | Array, settings: Settings | None = None) -> CleanResult:
    """Clean one page for OCR.

    `image` is a Pillow image of any mode, or a uint8 array in grey or RGB. It is not changed.
    Raises LinecleanError for anything else, and PageTooLargeError past the pixel limit.
    """
    settings = settings or Settings()
    stages = [stage for stage in STAGES if settings.runs(stage)]
    pixels = to_array(image)
    dpi = resolution(image) if isinstance(image, Image.Image) else None
    page, layers, specks = _analyse(pixels, dpi, "handwriting" not in stages)
    dotted = follow_dots(layers, specks)
    if cv2.countNonZero(dotted):
        layers = replace(layers)  # forgets the sums of its layers
    settle_lines(layers)
    settle_strokes(layers)
    see_through = show_through(page, layers)

    nothing = Found(np.zeros_like(page.ink))
    rules = find_rules(layers, dotted) if "rules" in stages else nothing
    marks = find_marks(page, layers) if "marks" in stages else nothing
    highlights = find_highlights(page) if "marks" in stages else nothing
    handwriting = find_handwriting(page, layers) if "handwriting" in stages else nothing
    findings = rules.findings + marks.findings + highlights.findings + handwriting.findings
    if "marks" in stages:
        findings += find_struck(layers, rules.mask, marks.mask)

    found = {"rules": rules.mask, "marks": marks.mask, "handwriting": handwriting.mask}
    if "restore" in stages:
        complete_letters(layers, (rules.mask | marks.mask | handwriting.mask) & ~see_through)
        clear_borders(layers, rules.mask)
    found["prepare"] = specks.dust(layers) if "prepare" in stages else nothing.mask
    erasure = plan_erasure(layers, found, stages)

    size = arrays.size_of(pixels)
    cleaned_size = arrays.scaled(size, page.ocr_scale) if "prepare" in stages else size
    coordinates = CoordinateMap(size, cleaned_size, page.size)
    if "align" in stages:
        ink = arrays.above(erasure.remaining(page.ink), 100)
        lines = arrays.above(cv2.subtract(cv2.add(layers.rules, layers.marks), layers.print), 100)
        text, other = sized_for_tracing(ink & ~lines, ink & lines, layers.handwriting)
        warps, straightened = align(text, other, 1.0 if text.shape == ink.shape else WRITTEN_BODY)
        coordinates = CoordinateMap(size, cleaned_size, arrays.size_of(text), warps)
        back = np.divide(page.size, coordinates.working_size).tolist()
        findings += [finding.scaled(*back) for finding in straightened]

    across, down = size[0] / page.size[0], size[1] / page.size[1]
    return CleanResult(
        findings=[finding.scaled(across, down) for finding in findings],
        coordinate_map=coordinates,
        dpi=dpi,
        _stages=stages,
        _page=page,
        _layers=layers,
        _found=found,
        _highlights=highlights.mask,
        _erasure=erasure,
    )


def _analyse(
    pixels: Array, dpi: tuple[float, float] | None, keeps_handwriting: bool
) -> tuple[Page, Layers, Specks]:
    """Find the layers; a second time if lines or handwriting hid the size of the print."""
    aspect = dpi[0] / dpi[1] if dpi else 1.0
    page = prepare(pixels, aspect)
    for last in (False, True):
        specks = Specks(page.ink)
        layers = Layers(page.ink, *find_layers(page.planes, specks.crowded()))
        printed, foreign = arrays.above(layers.print, 127), arrays.above(layers.foreign, 127)
        share = cv2.countNonZero(printed) / max(1, cv2.countNonZero(foreign))
        if last or share >= 8:
            break
        written = cv2.countNonZero(arrays.above(layers.handwriting, 100))
        if keeps_handwriting and written > 2 * cv2.countNonZero(printed):
            height: float | None = HANDWRITING_ZOOM * TEXT_HEIGHT
        else:
            height = letter_height(printed) if share > 0.03 else None
        if height is None or TRAINED_HEIGHTS[0] <= height <= TRAINED_HEIGHTS[1]:
            break
        page = prepare(pixels, aspect, height * pixels.shape[1] / page.size[0])
    return page, layers, specks
