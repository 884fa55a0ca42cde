"""Accept pen marks and stamps, find highlighter, and say which print is struck out."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Mask
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import HALF
from ..evidence.inks import COLOUR_BONUS, foreign_ink_share
from ..evidence.layers import Found, FoundByStage, Groups, Layers
from ..evidence.page import Page

# A tick is this large. Anything smaller may be a piece of a letter.
MIN_EXTENT = 1.4  # x-heights
LARGE = 4.0  # x-heights
MIN_CERTAINTY_SMALL, MIN_CERTAINTY_LARGE = 0.86, 0.72
# A strike has print above and below it over this much of its length; an underline has not.
MIN_STRUCK_SHARE = 0.3
# Highlighter is this far from grey; shaded rows and stains are not.
MIN_HIGHLIGHT_CHROMA = 45  # levels between the strongest and the weakest of red, green and blue


def find_marks(page: Page, layers: Layers, earlier: FoundByStage) -> Found:
    """Return the page's pen lines, loops, stamps and highlighter, in working coordinates."""
    pen, (tint, highlights) = _pen_marks(page, layers), _highlights(page)
    rules = earlier["rules"].mask if "rules" in earlier else arrays.blank(layers.ink)
    findings = pen.findings + highlights + _struck(layers, rules, pen.mask)
    return Found(pen.mask, findings, tint)


def _pen_marks(page: Page, layers: Layers) -> Found:
    proposed = layers.proposed(layers.marks)
    if not cv2.countNonZero(proposed):
        return Found(proposed)
    gap = 0.7 * X_HEIGHT
    groups = Groups.of(proposed, gap, gap / 2)
    extent = (groups.parts.extent - gap) / X_HEIGHT
    certainty = groups.mean(layers.certainty)
    evidence = certainty + COLOUR_BONUS * foreign_ink_share(page, layers, groups)
    needed = np.where(extent < LARGE, MIN_CERTAINTY_SMALL, MIN_CERTAINTY_LARGE)
    accepted = (extent >= MIN_EXTENT) & (evidence >= needed)
    mask = groups.mask(accepted)
    boxes = np.flatnonzero(accepted)
    return Found(mask, [Finding("mark", groups.parts.box(n), float(certainty[n])) for n in boxes])


def _struck(layers: Layers, rules: Mask, marks: Mask) -> list[Finding]:
    """The print that a pen line, or a ruled line of a few words' length, runs through."""
    if not cv2.countNonZero(rules | marks):
        return []
    letters = arrays.dilate(arrays.above(layers.print, HALF + 1), 0.6 * X_HEIGHT, 1)
    reach = round(0.25 * X_HEIGHT)
    inside = np.zeros_like(letters)
    inside[reach:-reach] = letters[: -2 * reach] & letters[2 * reach :] & letters[reach:-reach]
    lines = Components.of(arrays.dilate(rules | marks, 0.4 * X_HEIGHT, 1))
    share = lines.count(inside) / np.maximum(lines.area, 1)
    level = (lines.width > 1.5 * X_HEIGHT) & (lines.height < 0.8 * X_HEIGHT + 0.08 * lines.width)
    by_pen = lines.count(marks) > lines.count(rules)
    # Ruled paper crosses text too, but runs on past it.
    struck = (
        level
        & (share > np.where(by_pen, 1, 2) * MIN_STRUCK_SHARE)
        & (by_pen | (lines.width < 0.8 * rules.shape[1]))
    )
    findings = []
    for n in np.flatnonzero(struck):
        left, top, right, bottom = lines.box(n)
        middle, half = (top + bottom) / 2, max((bottom - top) / 2, X_HEIGHT)
        box = (left, max(0, middle - half), right, min(rules.shape[0], middle + half))
        findings.append(Finding("struck", box, min(1.0, 0.4 + float(share[n]))))
    return findings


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
