"""Gather masked strokes into what a person wrote at one go: a signature, a field or a note."""

from dataclasses import dataclass, replace
from typing import cast

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import FAINT, HALF
from ..evidence.layers import Layers
from ..evidence.lines import LONG, line_mask
from .signatures import is_signature

# In x-heights.
SURROUND = 10  # beyond the masked strokes, in which their loops, fields and labels lie
MIN_FIELD = 4.0
MAX_LIFT = 3.0  # from a field's line up to the middle of what is written on it
MAX_REACH = 4.0  # from that middle to the ends of its loops
MAX_GAP_ON_LINE, MAX_GAP, MAX_LINE_GAP = 8.0, 4.0, 1.2
MAX_DOT_GAP = 2.5
MIN_DIVIDER = 5.0  # of a line one pixel wide
MIN_STROKE, MIN_PASSAGE = 0.5, 0.25  # square x-heights of ink; less is a dot, or a scrap
MIN_PART, MIN_SHARE = 1.5, 0.15  # the same, and of a stroke, in each of two fields that it joins
MIN_DENSITY = 0.4  # of the line of writing above or below
REDUCTION = 4
MAX_SCRAP = 0.25  # of the ink of the passage that it lies in
MIN_INSIDE = 0.6  # of a stroke's box lies in that of the one that it belongs to


@dataclass(frozen=True)
class _Strokes:
    boxes: Array  # (n, 4)
    ink: Array  # pixels
    lines: Array  # the rule that each stands on, or 0


def find_passages(layers: Layers, masked: Mask, rules: Mask) -> list[Finding]:
    """Return a finding for each passage of the `masked` handwriting."""
    _, top, _, height = cv2.boundingRect(masked)
    if not height:
        return []
    first = max(0, top - SURROUND * X_HEIGHT) // REDUCTION * REDUCTION
    rows = slice(first, top + height + SURROUND * X_HEIGHT)
    # On a page of handwriting, the rules are the paper's, and no fields.
    masks = cast(Mask, masked[rows]), cast(Mask, rules[rows])
    found = _passages(layers.rows(rows), *masks, not layers.mostly_written)
    return [
        replace(
            finding,
            box=(finding.box[0], finding.box[1] + first, finding.box[2], finding.box[3] + first),
        )
        for finding in found
    ]


def _passages(layers: Layers, masked: Mask, rules: Mask, in_fields: bool) -> list[Finding]:
    pen = arrays.above(cv2.add(layers.handwriting, layers.marks), FAINT)
    parts = Components.of(arrays.dilate(pen | masked, 5, 3))
    pen = (pen | masked) & parts.mask(parts.count(masked) > 0.25 * parts.count(pen))
    if not len(pixels := np.flatnonzero(pen.ravel() != 0)):
        return []
    fields = _fields(layers, rules if in_fields else arrays.blank(pen))
    points = np.stack(np.divmod(pixels, pen.shape[1])[::-1], 1)
    owners, strokes = _strokes(points, parts.at(pixels), _nearest_fields(pen, fields, points))
    printed = arrays.above(layers.print, HALF) & ~arrays.dilate(pen, X_HEIGHT / 2)
    uprights = line_mask(rules & ~arrays.dilate(pen, 5), True, LONG * X_HEIGHT)
    groups, findings = _with_scraps(_grouped(strokes, printed | uprights), strokes), []
    for group in np.unique(groups):
        in_group = groups[owners] == group
        if in_group.sum() >= MIN_PASSAGE * X_HEIGHT**2:
            box = (*points[in_group].min(0).tolist(), *(points[in_group].max(0) + 1).tolist())
            confidence = float(layers.certainty.ravel()[pixels[in_group]].mean() / 255)
            start = _start(fields, int(np.bincount(strokes.lines[owners[in_group]]).argmax()))
            findings.append(
                Finding(
                    "handwriting", box, confidence, is_signature(points[in_group], printed, start)
                )
            )
    return findings


def _fields(layers: Layers, rules: Mask) -> Components:
    """Return the level rules, with their stretches under the writing, on the reduced page."""
    straight = arrays.opening(
        arrays.dilate(arrays.above(layers.ink, FAINT), 1, 3), MIN_FIELD * X_HEIGHT, 1
    )
    lines = Components.of(straight | line_mask(rules, False, MIN_FIELD * X_HEIGHT))
    ruled = lines.mask(lines.count(rules) > 0.1 * lines.area)
    size = arrays.scaled(arrays.size_of(rules), 1 / REDUCTION)
    return Components.of(arrays.above(arrays.resize(ruled, size), 0))


def _start(fields: Components, label: int) -> tuple[int, int] | None:
    if not label:
        return None
    y = fields.top[label] + np.flatnonzero(fields.shape_of(label)[:, 0]).mean() + 0.5
    return REDUCTION * int(fields.left[label]), int(REDUCTION * y)


def _nearest_fields(pen: Mask, fields: Components, points: Array) -> Array:
    """Return, for each point, the field whose line of writing is nearest; 0 if none is near."""
    size, unit = arrays.scaled(arrays.size_of(pen), 1 / REDUCTION), X_HEIGHT // REDUCTION
    above = cv2.dilate(
        fields.labels.astype(np.float32), np.ones((int(MAX_LIFT * unit), 1)), anchor=(0, 0)
    )
    density = cv2.GaussianBlur(
        arrays.resize(pen, size).astype(np.float32), (0, 0), 2 * unit, sigmaY=unit / 2
    )
    # The middle of the small letters, and not the loops that reach into the next field.
    middles = (density >= arrays.dilate(density, 1, 2 * unit)) & (above > 0) & (density > 5)
    middles &= density > MIN_DENSITY * arrays.dilate(density, 1, 10 * unit)
    seeds = arrays.opening(arrays.dilate(middles.view(np.uint8), 1, 3), 2 * unit, 1) & middles
    if not seeds.any():
        return np.zeros(len(points), int)
    gaps, nearest = cv2.distanceTransformWithLabels(
        1 - seeds, cv2.DIST_L2, 3, labelType=cv2.DIST_LABEL_PIXEL
    )
    x, y = np.minimum(points // REDUCTION, np.subtract(size, 1)).T
    return np.asarray(above[seeds > 0][nearest[y, x] - 1] * (gaps[y, x] < MAX_REACH * unit), int)


def _strokes(points: Array, parts: Array, fields: Array) -> tuple[Array, _Strokes]:
    """Return each point's stroke, and the strokes: components, cut where they span two fields."""
    fields = fields.copy()
    for of_part in np.split(np.argsort(parts), np.flatnonzero(np.diff(np.sort(parts))) + 1):
        counts = np.bincount(fields[of_part], fields[of_part] > 0)
        minor = counts[fields[of_part]] < max(MIN_SHARE * len(of_part), MIN_PART * X_HEIGHT**2)
        fields[of_part[minor]] = counts.argmax()
    keys, owners = np.unique(parts * (fields.max() + 1) + fields, return_inverse=True)
    low, high = np.full((len(keys), 2), points.max()), np.zeros((len(keys), 2), int)
    np.minimum.at(low, owners, points)
    np.maximum.at(high, owners, points + 1)
    return owners, _Strokes(np.hstack([low, high]), np.bincount(owners), keys % (fields.max() + 1))


def _grouped(strokes: _Strokes, dividers: Mask) -> Array:
    """Return each stroke's passage. Print or an upright rule between two strokes parts them."""
    boxes, large, lines = strokes.boxes, strokes.ink > MIN_STROKE * X_HEIGHT**2, strokes.lines
    groups, sizes = np.arange(len(boxes)), boxes[:, 2:] - boxes[:, :2]
    for n, box in enumerate(boxes):
        low, high = np.maximum(boxes[:, :2], box[:2]), np.minimum(boxes[:, 2:], box[2:])
        across, down = (low - high).T / X_HEIGHT
        if not large[n]:
            gaps = np.where(large, np.hypot(across.clip(0), 2 * down.clip(0)), np.inf)
            if gaps.min() < MAX_DOT_GAP:
                groups[groups == groups[n]] = groups[gaps.argmin()]
                continue
        same, free = lines == lines[n], (lines == 0) | (lines[n] == 0)
        level = -down * X_HEIGHT > 0.3 * np.minimum(sizes[:, 1], sizes[n, 1])
        beside = level & (same | free) & (across < np.where(free, MAX_GAP, MAX_GAP_ON_LINE))
        stacked = same & free & (across < 0) & (down < MAX_LINE_GAP)
        inside = (high - low).clip(0).prod(1) > MIN_INSIDE * sizes[n].prod()
        for other in np.flatnonzero((beside | stacked | inside & free) & (large | ~large[n])):
            between = dividers[low[other, 1] : high[other, 1], high[other, 0] : low[other, 0]]
            if groups[other] == groups[n] or np.count_nonzero(between) > MIN_DIVIDER * X_HEIGHT:
                continue
            both = large & ((groups == groups[other]) | (groups == groups[n]))
            if np.count_nonzero(np.unique(lines[both])) < 2:
                groups[groups == groups[other]] = groups[n]
    return groups


def _with_scraps(groups: Array, strokes: _Strokes) -> Array:
    """Return `groups` with each small one, such as a loop, merged into the one around it."""
    groups, labels = groups.copy(), np.unique(groups)
    members = [groups == label for label in labels]
    ink = np.array([strokes.ink[group].sum() for group in members])
    low = np.array([strokes.boxes[group, :2].min(0) for group in members])
    high = np.array([strokes.boxes[group, 2:].max(0) for group in members])
    for n in np.argsort(ink):
        shared = (np.minimum(high + X_HEIGHT, high[n]) - np.maximum(low - X_HEIGHT, low[n])).clip(0)
        shares = shared.prod(1) / (high[n] - low[n]).prod() * (ink[n] < MAX_SCRAP * ink)
        if shares.max() > MIN_INSIDE:
            groups[groups == labels[n]] = labels[shares.argmax()]
    return groups
