"""Which of the accepted rules and marks belong to handwriting, a signature or a drawing.

Where handwriting is kept, a stroke goes only on more evidence than the network's: a rule must be
long and machine-straight, and a mark must lie on print or be a stamp.
"""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Cover, Mask
from ...core.components import Components
from ...core.levels import FAINT, HALF, HINT, STROKE
from ..evidence.features import NEUTRAL
from ..evidence.inks import hue_share
from ..evidence.layers import Layers
from ..evidence.lines import line_components, wobble

# In x-heights.
MIN_RULED = (7.0, 18.0)  # on a printed page, and on a written one, whose flat joins are longer
MIN_CLEAR = 1.5  # of a rule lies clear of the writing
LENGTHS = (20.0, 35.0)  # a hand strays within the first; a page may bend within the second
MAX_WOBBLE = (0.35, 1.2)  # pixels, at those two lengths
STRETCH = 4.0  # of a rule has one depth, since a pen may run on along it
MAX_CROSSING = 1.2  # a stroke may run this far inside a rule
MAX_TILT = 0.025  # in slope, from the page's other lines
# Ink this much deeper than its rule, or so far from its colour, is the pen's.
DEEPER, MIN_DEEPER = 1.25, 30  # a factor, and levels of 255
COURSE, MIN_BULGE = 41, 90  # pixels along a rule; and levels of 255 over its mean ink there
MIN_HUE = 12  # levels
MIN_ON_PRINT = 0.3  # of a mark lies within an x-height of printed text
MIN_WRITTEN = 0.15  # of a stroke's cover; then all of the stroke is handwriting
MIN_STAMP_LETTERS = 4


def kept_writing(layers: Layers, rules: Mask, marks: Mask) -> tuple[Mask, Mask]:
    """Return the masks of the pen ink that must stay, and of the ruling that no pen crosses."""
    ink, written = arrays.above(layers.ink, HINT), arrays.above(layers.handwriting, STROKE)
    level, upright = (_ruling(layers, rules, written, vertical) for vertical in (False, True))
    on_ruling = arrays.dilate(arrays.above(depths := cv2.max(level, upright), 0), 3)
    deepest = DEEPER * arrays.percentile(depths, 0.9, arrays.above(depths, 0)) + MIN_DEEPER
    cross_bars = _between(rules & ~on_ruling, level, upright) & arrays.below(
        arrays.dilate(layers.ink, 5), deepest
    )
    # Off the ruling, and on it where the ink is not the ruling's own.
    pen = ink & ~on_ruling & ~cross_bars | on_ruling & _other_ink(layers, depths)
    bare = on_ruling & ~arrays.dilate(pen, MAX_CROSSING * X_HEIGHT)
    strokes = Components.of(pen & (arrays.below(layers.print, HALF) | written))
    least = MIN_WRITTEN * strokes.total(layers.ink)
    by_hand = strokes.total(layers.handwriting) > least
    if layers.mostly_written:  # scraps of a pale ruling stay pale
        depth = arrays.percentile(layers.ink, 0.5, written)
        by_hand |= strokes.count(arrays.above(layers.ink, depth)) > 0.1 * strokes.area
    marks = marks & ~on_ruling | strokes.mask(strokes.total(layers.marks) > least)
    kept = strokes.mask(by_hand) | ink & _drawings(layers, marks) & ~bare
    return kept | _bulges(layers, level, upright, written), bare


def _bulges(layers: Layers, level: Array, upright: Array, written: Mask) -> Mask:
    """Return the mask of where a pen's stroke makes a solid level rule thicker."""
    if not (cv2.hasNonZero(level) and cv2.hasNonZero(written)):
        return arrays.blank(written)
    course = arrays.dilate(cv2.blur(layers.ink, (COURSE, 1)), X_HEIGHT / 2, 1)
    bulges = arrays.above(cv2.subtract(layers.ink, course), MIN_BULGE)
    solid = arrays.opening(arrays.dilate(arrays.above(layers.ink, HINT), 1, 3), COURSE, 1)
    bulges &= arrays.dilate(solid & arrays.above(level, 0), 1, 7) & ~arrays.above(upright, 0)
    bulges &= arrays.dilate(written, 2 * MAX_CROSSING * X_HEIGHT)
    return arrays.dilate(arrays.opening(bulges, 2, 1), 1, 3)


def _ruling(layers: Layers, rules: Mask, written: Mask, vertical: bool) -> Array:
    """Return the depth of each ruled line of one direction, all over that line; 0 elsewhere."""
    faint = arrays.above(layers.rules, HINT // 2) & arrays.dilate(rules, 5 * X_HEIGHT)
    lines = line_components(rules | faint, vertical, MIN_RULED[layers.mostly_written] * X_HEIGHT)
    clear = ~arrays.dilate(written, X_HEIGHT / 2)
    found, depths = [], np.zeros(rules.shape, np.uint8)
    for label in range(1, len(lines)):
        window, on_line = lines.window(label), lines.shape_of(label)
        cover, ink, seen = (
            (plane[window] * on_line).T if vertical else plane[window] * on_line
            for plane in (layers.rules, layers.ink, clear)
        )
        bare = (seen.any(0) & (cover.max(0) > HINT // 2)).nonzero()[0]
        if len(bare) < MIN_CLEAR * X_HEIGHT:
            continue
        length = cover.shape[1] / X_HEIGHT
        rough, slope = wobble(cover, 1 + (length > LENGTHS[0]))
        if rough < np.interp(length, LENGTHS, MAX_WOBBLE):
            depth = _depths((ink & seen).max(0), bare, layers.mostly_written)
            found.append((label, length, slope, depth[:, None] if vertical else depth))
    usual = np.median([slope for _, n, slope, _ in found for _ in range(int(n))] or [0])
    for label, length, slope, depth in found:
        if abs(slope - usual) < MAX_TILT or length > LENGTHS[1]:
            np.copyto(depths[lines.window(label)], depth, where=lines.shape_of(label))
    return depths


def _depths(profile: Array, bare: Array, under_writing: bool) -> Array:
    """Return a line's depth at each pixel, from its `profile` at the pixels that are `bare`.

    On a page of writing, a stretch that is darker than most of the line is a pen's.
    """
    stretches = np.array_split(bare, max(1, int(len(bare) / STRETCH / X_HEIGHT)))
    known = [(stretch.mean(), np.quantile(profile[stretch], 0.8)) for stretch in stretches]
    places, depths = np.transpose(known)
    depths = depths.clip(1, max(1, np.quantile(depths, 0.5 if under_writing else 1)))
    return np.asarray(np.interp(np.arange(len(profile)), places, depths), np.uint8)


def _between(rest: Mask, level: Array, upright: Array) -> Mask:
    """Return the short lines that run from one long one to another, as a cell's sides do."""
    parts, chosen = Components.of(rest), []
    for long, across in ((level, (3, 9)), (upright, (9, 3))):
        ends = Components.of(arrays.dilate(arrays.above(long, 0), *across) & rest)
        owners = np.zeros(len(ends), int)
        owners[ends.run_labels] = parts.at(ends.starts)
        thin = np.minimum(parts.width, parts.height) < X_HEIGHT / 2
        chosen.append(thin & (np.bincount(owners[1:], minlength=len(parts)) >= 2))
    return arrays.dilate(parts.mask(chosen[0] | chosen[1]), 3)


def _other_ink(layers: Layers, depths: Array) -> Mask:
    """Return the mask of ink that is darker than the rule there, or has the writing's colour."""
    most = cv2.convertScaleAbs(arrays.dilate(depths, 3), None, DEEPER, MIN_DEEPER)
    other = arrays.above(cv2.subtract(layers.ink, most), 0)
    ruled = arrays.above(depths, 0) & arrays.above(layers.rules, FAINT)
    written = arrays.above(layers.handwriting, HALF)
    if layers.hues is not None and cv2.countNonZero(ruled) and cv2.countNonZero(written):
        rule, pen = (
            np.array([arrays.percentile(hue, 0.5, pixels) for hue in layers.hues])
            for pixels in (ruled, written)
        )
        if np.hypot(*(way := pen - rule)) > MIN_HUE:
            share = hue_share(layers, rule, pen)
            # The pale edge of a stroke has as much less colour as it has less ink.
            full = max(1, arrays.percentile(layers.ink, 0.5, written))
            paper = way @ (NEUTRAL - rule) / (way @ way)
            share = paper + (share - paper) / (layers.ink / np.float32(full)).clip(0.5, 1)
            other |= cv2.inRange(share, 0.7, 9) & arrays.above(layers.ink, HINT)
    return other


def _drawings(layers: Layers, marks: Mask) -> Mask:
    """Return the marks that are neither on print nor a stamp."""
    if not cv2.countNonZero(marks):
        return marks
    groups, pieces = Components.of(arrays.dilate(marks, X_HEIGHT)), Components.of(marks)
    letters = (pieces.height > X_HEIGHT / 2) & (pieces.extent < 4 * X_HEIGHT)
    owners = np.zeros(len(pieces), int)
    owners[pieces.run_labels] = groups.at(pieces.starts)
    stamps = np.bincount(owners, letters, len(groups)) >= MIN_STAMP_LETTERS
    text = arrays.dilate(_printed_text(layers.print), 2 * X_HEIGHT)
    on_print = groups.count(marks & text) > MIN_ON_PRINT * groups.count(marks)
    return arrays.dilate(marks & groups.mask(~on_print & ~stamps | layers.mostly_written), 5)


def _printed_text(printed: Cover) -> Mask:
    """Return the mask of printed words, without scraps of pen strokes that pass for print."""
    words = Components.of(arrays.closing(arrays.above(printed, HALF), X_HEIGHT, 3))
    return words.mask(words.area > X_HEIGHT**2 / 2)
