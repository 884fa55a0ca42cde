"""Pictures, masks and tables, made from what the pipeline learnt."""

from collections.abc import Collection
from dataclasses import replace

import cv2
import numpy as np

from ..core import arrays
from ..core.arrays import Array, Cover, Grey, Mask, Plane, Size
from ..core.levels import HALF, STROKE, SURE
from .erase import Retouch, plan_erasure
from .evidence.bars import with_solid_bars
from .evidence.direction import upright
from .evidence.features import LAYERS
from .evidence.lines import heavy_lines
from .evidence.page import Page
from .outcome import Cleaning
from .restore import mend
from .tables import Layout, find_layout

MAX_INK_GREY = 200  # of 255; a stroke's blurred edge is still darker
MIN_NEAR = 64  # of 255; a reduced pixel that is a quarter inside a mask belongs to it


def for_people(cleaning: Cleaning) -> Cleaning:
    """Return the cleaning with strikes, fraction bars and walls spared."""
    return replace(cleaning, erasure=cleaning.erasure.sparing(cleaning.meaningful_lines))


def with_bars(cleaning: Cleaning, picture: Array) -> Array:
    """Put the redaction bars back into a picture of the cleaned page."""
    if not cleaning.bars:
        return picture
    bars = with_solid_bars(np.full_like(picture, 255), cleaning.bars)
    return cv2.min(picture, cleaning.whole_map.straighten(bars))


def render(cleaning: Cleaning, size: Size, for_ocr: bool) -> Array:
    """Return the cleaned page at `size`. For OCR, a page that needs nothing is the scan itself."""
    if for_ocr and size == cleaning.whole_map.original_size and cleaning.untouched:
        return cleaning.page.original
    return prepared(cleaning, size, for_ocr)


def prepared(cleaning: Cleaning, size: Size, for_ocr: bool = True) -> Array:
    """Return the cleaned page; flattened and in grey, unless that stage was skipped."""
    page = cleaning.page
    if not cleaning.prepared:
        stages = [*cleaning.found, "restore", "align"]
        return retouch(cleaning, stages).apply(arrays.resize(page.original, size))
    mends = for_ocr and cleaning.worn
    pixels = cleaning.erased(page.size if mends else size)
    pixels = cleaning.coordinates.straighten(pixels if for_ocr else _with_pictures(pixels, page))
    if mends:
        return arrays.resize(mend(pixels), size, cv2.INTER_CUBIC)
    return page.smoothed(pixels) if for_ocr else pixels


def _with_pictures(pixels: Grey, page: Page) -> Grey:
    """Return `pixels` with the halftone pictures, which were blanked for OCR."""
    if not page.pictures:
        return pixels
    kept = np.full(page.grey.shape, 255, np.uint8)
    for area in page.pictures:
        kept[area] = arrays.luma(page.original[area])
    return cv2.min(pixels, arrays.resize(kept, arrays.size_of(pixels)))


def retouch(cleaning: Cleaning, stages: Collection[str]) -> Retouch:
    """Return how to apply `stages` alone to a picture of the flat page."""
    found = {stage: accepted for stage, accepted in cleaning.found.items() if stage in stages}
    coordinates, restored = cleaning.coordinates, cleaning.restored
    if restored and "restore" not in stages:  # what the network sees under a line, and no guess
        restored = replace(restored, print=cleaning.layers.print)
    whole = found.keys() == cleaning.found.keys() and restored is cleaning.restored
    return Retouch(
        paper=cleaning.page.paper,
        curve=cleaning.page.curve,
        show_through=cleaning.page.show_through,
        flattens="prepare" in stages,
        erasure=cleaning.erasure if whole else plan_erasure(cleaning.layers, found, restored),
        highlights=found["marks"].tint if "marks" in found else None,
        coordinates=coordinates if "align" in stages else replace(coordinates, warps=()),
    )


def levelled(cleaning: Cleaning, picture: Plane) -> Plane:
    """Return a dark-on-light picture of the page, straightened and with its lines across."""
    return upright(cleaning.coordinates.straighten(picture), cleaning.layers.runs_down)


def levelled_cover(cleaning: Cleaning, cover: Plane) -> Plane:
    """Return a working-size cover or mask, straightened and upright."""
    return ~levelled(cleaning, ~cover) if cleaning.moves else cover


def levelled_mask(cleaning: Cleaning, cover: Cover | Mask) -> Mask:
    """Return the mask of a working-size cover's strokes, straightened and upright."""
    return arrays.above(levelled_cover(cleaning, cover), STROKE - 1)


def sure_rules(cleaning: Cleaning) -> Mask:
    """Return the mask of the rules, without the doubtful scraps among letters."""
    return cleaning.mask("rules") & arrays.above(cleaning.layers.certainty, SURE)


def visible_retouch(cleaning: Cleaning, stages: Collection[str]) -> Retouch:
    """Return the retouch for a picture of the scan that people will see."""
    plan = retouch(cleaning, stages)
    erasure = plan.erasure.sparing(cleaning.meaningful_lines)
    levels = "align" in stages
    return replace(plan, erasure=erasure, sheet=cleaning.sheet, levels=levels, bars=cleaning.bars)


def layout(cleaning: Cleaning) -> Layout:
    """Return the rules, cells and shading of the straightened, upright page."""
    down, (width, height) = cleaning.layers.runs_down, cleaning.page.size
    found = Layout((height, width) if down else (width, height))
    if cv2.countNonZero(cleaning.mask("rules")):
        found = find_layout(*_rules_and_text(cleaning))
    return replace(found, runs_down=down, shading=_shading(cleaning))


def _rules_and_text(cleaning: Cleaning) -> tuple[Mask, Mask]:
    covers = sure_rules(cleaning), cleaning.remaining
    rules, text, ink = (levelled_mask(cleaning, cover) for cover in (*covers, cleaning.page.ink))
    if cv2.hasNonZero(heavy := heavy_lines(ink)):
        return rules | heavy, text & ~arrays.dilate(heavy, 5)
    return rules, text


def _shading(cleaning: Cleaning) -> Array | None:
    """Return a small map of how much darker than the paper the ground is; None if nowhere."""
    paper, size = cleaning.page.paper, cleaning.page.size
    if not (paper.panels or cv2.hasNonZero(paper.tints)):
        return None
    shading = ~cv2.divide(arrays.luma(paper.ground), arrays.luma(paper.plain), scale=255)
    for panel in paper.panels:
        outline = np.round(panel.outline * arrays.size_of(shading)).astype(np.int32)
        cv2.fillPoly(shading, [outline], HALF)
    shading = levelled_cover(cleaning, arrays.resize(shading, size))
    return shading[:: arrays.X_HEIGHT // 2, :: arrays.X_HEIGHT // 2].copy()


def masks(cleaning: Cleaning, size: Size) -> dict[str, Array]:
    """Return the boolean masks of erased rules, marks and handwriting, on the scan at `size`."""
    page = cleaning.page.flattened(size)
    ink = arrays.below(page, MAX_INK_GREY)
    erased = ink & arrays.above(cleaning.erasure.apply(page), HALF)
    result = {}
    for stage in LAYERS[1:]:
        near = arrays.above(arrays.resize(arrays.dilate(cleaning.mask(stage), 3), size), MIN_NEAR)
        result[stage] = (near & (ink if stage == "handwriting" else erased)) > 0
        if stage in cleaning.found and (tint := cleaning.found[stage].tint) is not None:
            result[stage] |= arrays.resize(tint, size) > HALF
        if cleaning.sheet:
            mask = result[stage].view(np.uint8) * 255
            result[stage] = cleaning.sheet.mesh.apply(mask, size, inverse=True, fill=0) > HALF
    return result
