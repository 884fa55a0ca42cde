"""Choose the picture that the engine reads first.

Any change of tone or size, however slight, makes an engine read some marginal words differently.
So a page that reads well as it is gets only its erasures, and the prepared picture serves the
second look. Every line that nothing touched is then read as it would be without the plugin.
"""

from dataclasses import dataclass, replace

import cv2
import numpy as np

from ..cleaning import views
from ..cleaning.outcome import Cleaning
from ..cleaning.tables import Layout
from ..core import arrays
from ..core.arrays import Array, Size
from ..core.findings import Finding
from ..core.geometry import CoordinateMap
from ..core.levels import DARK, HALF
from .scene import Scene, working_map
from .signs import SIGNS

# Smaller print must be enlarged to be read, and larger print is much quicker to read reduced.
AS_SCANNED_HEIGHTS = (8, 40)  # pixels of x-height
# Tesseract finds lines with one threshold for the page. That needs even paper and dark ink, and
# fails beside a black border unless this much of the print is still darker.
MIN_EVENNESS = 0.8  # the darkest paper, of the lightest
MAX_INK = 135  # grey level, on the flattened page
MIN_FOUND = 0.8
# Where more print than this lies beside erased ink or is moved, little is left to read as before.
MAX_TOUCHED = 0.2
MAX_DUST = 0.002  # of the page's area


@dataclass(frozen=True)
class Showing:
    pixels: Array  # for the engine
    layout: Layout
    coordinates: CoordinateMap  # with every size the working one
    scene: Scene | None
    boxes: list[Finding]


def reads_as_scanned(cleaning: Cleaning, layout: Layout) -> bool:
    """Whether Tesseract will find and read this page's print in its own tone and size."""
    page, paper = cleaning.page, cleaning.page.paper
    if not AS_SCANNED_HEIGHTS[0] <= page.x_height <= AS_SCANNED_HEIGHTS[1]:
        return False
    dark, light = (arrays.percentile(arrays.luma(paper.plain), share) for share in (0.02, 0.99))
    if paper.negative or page.dithered or dark < MIN_EVENNESS * light or not page.curve[MAX_INK]:
        return False
    if page.shows_through or cleaning.worn:
        return False
    printed = arrays.above(cleaning.layers.print, DARK)
    survey = arrays.resize(page.grey, page.size)
    found = cv2.threshold(survey, 0, 255, cv2.THRESH_BINARY_INV | cv2.THRESH_OTSU)[1]
    tinted = arrays.above(arrays.resize(paper.tints, page.size), HALF)
    touched = arrays.dilate(cleaning.erasure.zone, arrays.X_HEIGHT) | tinted
    for left, top, right, bottom in (move.box for move in layout.moves):
        touched[top:bottom, left:right] = 255
    whole = cv2.countNonZero(printed)
    return bool(
        cv2.countNonZero(printed & found) >= MIN_FOUND * whole
        and (layout.runs_down or cv2.countNonZero(printed & touched) <= MAX_TOUCHED * whole)
        and cv2.countNonZero(cleaning.mask("prepare")) <= MAX_DUST * printed.size
    )


def without_boxes(cleaning: Cleaning) -> Cleaning:
    """With its tick boxes erased too: they would be read as junk, and get signs instead."""
    if (signed := cleaning.signed) is None:
        return cleaning
    zone, kept = cleaning.erasure.zone | signed, cleaning.erasure.kept & ~signed
    return replace(cleaning, erasure=replace(cleaning.erasure, zone=zone, kept=kept))


def _boxes(cleaning: Cleaning) -> list[Finding]:
    """The tick boxes, on the straightened working-size page."""
    found = [
        f for accepted in cleaning.found.values() for f in accepted.findings if f.kind in SIGNS
    ]
    middles = np.array([np.reshape(f.box, (2, 2)).mean(0) for f in found]).reshape(-1, 2)
    shifts = np.tile(working_map(cleaning).to_cleaned(middles) - middles, 2)
    return [
        replace(f, box=tuple((f.box + shift).tolist()))
        for f, shift in zip(found, shifts, strict=True)
    ]


def show(
    cleaning: Cleaning,
    layout: Layout,
    size: Size | None,
    second_look: bool,
    tesseract: bool = True,
    moves: bool = True,
) -> Showing:
    """The page prepared at `size`, or as scanned if that is None; `moves` sets tables in rows."""
    layout = layout if moves else replace(layout, moves=[])
    if size is None:
        retouch = views.retouch(cleaning, {*cleaning.found, "align"})
        pixels = replace(retouch, flattens=False).apply(cleaning.page.original)
    else:
        pixels = (
            views.render(cleaning, size, True)
            if cleaning.signed is None
            else views.prepared(cleaning, size)
        )
    scene = None
    # Where nothing was changed, only Tesseract gains from a second look.
    if second_look and (tesseract or pixels is not cleaning.page.original):
        scene = Scene.of(cleaning, pixels, as_scanned=size is None, any_size=not tesseract)
    return Showing(
        layout.rearrange(pixels) if moves else pixels,
        layout,
        working_map(cleaning),
        scene,
        _boxes(cleaning),
    )
