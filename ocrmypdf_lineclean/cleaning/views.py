"""Pictures, masks and tables, made from what the pipeline learnt."""

from collections.abc import Collection
from dataclasses import replace

import cv2

from ..core import arrays
from ..core.arrays import Array, Cover, Mask, Size
from ..core.levels import HALF, STROKE, SURE
from .erase import Retouch, plan_erasure
from .evidence.features import LAYERS
from .outcome import Cleaning
from .tables import Layout, find_layout

MAX_INK_GREY = 200  # of 255; a stroke's blurred edge is still darker
MIN_NEAR = 64  # of 255; a reduced pixel that is a quarter inside a mask belongs to it


def render(cleaning: Cleaning, size: Size, for_ocr: bool) -> Array:
    page, coordinates = cleaning.page, cleaning.coordinates
    if for_ocr and size == coordinates.original_size and cleaning.untouched:
        return page.original
    if not cleaning.prepared:
        return retouch(cleaning, [*cleaning.found, "align"]).apply(
            arrays.resize(page.original, size)
        )
    pixels = coordinates.straighten(cleaning.erasure.apply(page.flattened(size)))
    return page.smoothed(pixels) if for_ocr else pixels


def retouch(cleaning: Cleaning, stages: Collection[str]) -> Retouch:
    found = {stage: accepted for stage, accepted in cleaning.found.items() if stage in stages}
    coordinates = cleaning.coordinates
    return Retouch(
        paper=cleaning.page.paper,
        curve=cleaning.page.curve,
        flattens="prepare" in stages,
        erasure=plan_erasure(cleaning.layers, found, cleaning.restored),
        highlights=found["marks"].tint if "marks" in found else None,
        coordinates=coordinates if "align" in stages else replace(coordinates, warps=()),
    )


def straightened(cleaning: Cleaning, cover: Cover | Mask) -> Mask:
    """Where the strokes of a working-size cover lie on the straightened page."""
    return arrays.below(cleaning.coordinates.straighten(~cover), 255 - STROKE)


def layout(cleaning: Cleaning) -> Layout:
    if not cv2.countNonZero(rules := cleaning.mask("rules")):
        return Layout(cleaning.page.size)
    # Doubtful scraps of a rule lie among letters, and would be traced as lines of their own.
    sure = rules & arrays.above(cleaning.layers.certainty, SURE)
    text = cleaning.erasure.remaining(cleaning.page.ink)
    return find_layout(straightened(cleaning, sure), straightened(cleaning, text))


def masks(cleaning: Cleaning, size: Size) -> dict[str, Array]:
    page = cleaning.page.flattened(size)
    ink = arrays.below(page, MAX_INK_GREY)
    erased = ink & arrays.above(cleaning.erasure.apply(page), HALF)
    result = {}
    for stage in LAYERS[1:]:
        near = arrays.above(arrays.resize(arrays.dilate(cleaning.mask(stage), 3), size), MIN_NEAR)
        result[stage] = (near & (ink if stage == "handwriting" else erased)) > 0
        if stage in cleaning.found and (tint := cleaning.found[stage].tint) is not None:
            result[stage] |= arrays.resize(tint, size) > HALF
    return result
