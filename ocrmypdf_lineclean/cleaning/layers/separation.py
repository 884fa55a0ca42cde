"""The network's proposals, at the size of the print, refined over whole lines."""

from collections.abc import Callable

import cv2

from ...core import arrays
from ...core.arrays import X_HEIGHT
from ...core.levels import HALF
from ..evidence.inks import with_pen_colour
from ..evidence.layers import Layers
from ..evidence.page import Page
from ..evidence.x_height import letter_height
from .consensus import with_whole_lines
from .dotted import with_dotted_rules
from .network import run_network
from .translucent import with_print_seen_through

# The network is trained on print of these sizes; outside them the page is prepared again.
TRAINED_HEIGHTS = (0.72 * X_HEIGHT, 1.45 * X_HEIGHT)
BEST_HEIGHTS = (0.8 * X_HEIGHT, 1.2 * X_HEIGHT)  # where it has more other ink than print to sort
# Handwriting is thin for its height. To be restored, it is analysed as print this much smaller.
HANDWRITING_ZOOM = 0.6
# The ratio of print to other ink. Above the first, that ink did not distort the x-height. Below
# the second, there is too little print to measure it again.
AMPLE_PRINT, SCANT_PRINT = 8, 0.03


def separate_layers(
    prepare: Callable[..., Page], x_height: float | None, keep_handwriting: bool
) -> tuple[Page, Layers]:
    """Return the prepared page and its layers.

    Unless `x_height` is known, `prepare` is called again if other ink hid the print's size.
    """
    page = prepare(x_height)
    layers = _proposed(page)
    if not x_height and (height := _truer_x_height(layers, keep_handwriting)):
        page = prepare(height * page.original.shape[1] / page.size[0])
        layers = _proposed(page)
    layers = with_dotted_rules(layers, page.specks)
    layers = with_pen_colour(layers)
    layers = with_whole_lines(layers)
    return page, with_print_seen_through(page, layers)


def _proposed(page: Page) -> Layers:
    printed, rules, marks, handwriting = run_network(page.planes, page.specks.crowded())
    hues = page.planes[1:] if page.original.ndim == 3 else None
    return Layers(page.ink, printed, rules, marks, handwriting, hues)


def _truer_x_height(layers: Layers, keep_handwriting: bool) -> float | None:
    """Return the print's x-height in working pixels, if the page must be resampled for it."""
    printed, foreign = arrays.above(layers.print, HALF), arrays.above(layers.foreign, HALF)
    share = cv2.countNonZero(printed) / max(1, cv2.countNonZero(foreign))
    if share >= AMPLE_PRINT:
        return None
    if keep_handwriting and layers.mostly_written:
        return HANDWRITING_ZOOM * X_HEIGHT
    height = letter_height(printed) if share > SCANT_PRINT else None
    low, high = BEST_HEIGHTS if share < 1 else TRAINED_HEIGHTS
    return None if height and low <= height <= high else height
