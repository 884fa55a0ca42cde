"""Accept pen marks and stamps, and find highlighter."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Mask
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import HALF
from ..evidence.layers import Found, FoundByStage, Groups, Layers
from ..evidence.page import Page

# A tick is this large. Anything smaller may be a piece of a letter.
MIN_EXTENT = 1.4  # x-heights
LARGE = 4.0  # x-heights
MIN_CERTAINTY_SMALL, MIN_CERTAINTY_LARGE = 0.86, 0.72
# Highlighter is this far from grey; shaded rows and stains are not.
MIN_HIGHLIGHT_CHROMA = 45  # levels between the strongest and the weakest of red, green and blue


def find_marks(page: Page, layers: Layers, earlier: FoundByStage) -> Found:
    """Return the page's pen lines, loops, stamps and highlighter, in working coordinates."""
    pen, (tint, highlights) = _pen_marks(layers), _highlights(page)
    return Found(pen.mask, pen.findings + highlights, tint)


def _pen_marks(layers: Layers) -> Found:
    """Return the groups of proposed marks that are large and certain enough."""
    proposed = layers.proposed(layers.marks)
    if not cv2.countNonZero(proposed):
        return Found(proposed)
    gap = 0.7 * X_HEIGHT
    groups = Groups.of(proposed, gap, gap / 2)
    extent = (groups.parts.extent - gap) / X_HEIGHT
    certainty = groups.mean(layers.certainty)
    needed = np.where(extent < LARGE, MIN_CERTAINTY_SMALL, MIN_CERTAINTY_LARGE)
    accepted = (extent >= MIN_EXTENT) & (certainty >= needed)
    mask = groups.mask(accepted)
    boxes = np.flatnonzero(accepted)
    return Found(mask, [Finding("mark", groups.parts.box(n), float(certainty[n])) for n in boxes])


def _highlights(page: Page) -> tuple[Mask | None, list[Finding]]:
    """Return the coloured bands that lie over print, in working coordinates."""
    paper = page.paper
    if paper.ground.ndim == 2 or not cv2.countNonZero(paper.tints):
        return None, []
    red, green, blue = cv2.split(cv2.divide(paper.ground, paper.plain, scale=255))
    chroma = cv2.max(cv2.max(red, green), blue) - cv2.min(cv2.min(red, green), blue)
    bands = Components.of(arrays.above(chroma, MIN_HIGHLIGHT_CHROMA / 2) & paper.tints)
    strength = bands.total(chroma) / np.maximum(bands.area, 1)
    # A printed panel or table row fills its box to the corners; a felt tip does not.
    printed = bands.area > 0.97 * bands.width * bands.height
    # A coloured strip along the scan's edge is a book's cover or a desk.
    printed |= (bands.top == 0) | (bands.top + bands.height >= bands.shape[0] - 1)
    chosen = (strength > MIN_HIGHLIGHT_CHROMA) & (bands.width > X_HEIGHT * 0.6) & ~printed
    findings = [
        Finding("highlight", bands.box(n), min(1.0, float(strength[n]) / 100)).scaled(2, 2)
        for n in np.flatnonzero(chosen)
    ]
    return arrays.above(arrays.resize(bands.mask(chosen), page.size), HALF), findings
