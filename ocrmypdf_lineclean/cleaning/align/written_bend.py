"""One continuous bend that levels each handwritten line, so that no word is ever cut."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays, boxes
from ...core.arrays import Array, Mask
from ...core.findings import Box, Finding
from ...core.geometry import FIELD_STEP, Bend, Warp
from ..evidence.x_height import letter_height
from .written_lines import Baseline, find_baselines

STIFFNESS = 15.0  # the weight of a line's bending, where a sure letter of its baseline has 1
# In letter heights.
LEVEL_BAND = 0.1  # a line that stays within this is level
WORD = 3.0  # so many letters in a row err together
BODY = 0.5  # this far up and down from its middle, a line's ink moves as one
OVERHANG = 2.0  # and this far beyond its ends
PITCH = 2.4  # from one line to the next, in a usual hand
MIN_SIGNIFICANCE = 1.0  # standard errors by which a line leaves the level band, for it to move
MIN_CERTAINTY = 0.45  # on average; a lower ridge runs through a stamp or through scraps
MAX_PRINT = 0.15  # of a line's ink; a line with more is written over print, or in a sentence
# How hard a line is held at its own height, beside a weight of 1 for keeping its distance.
HOLD_LEVEL, HOLD_SLOPING = 30.0, 0.1
MAX_SQUEEZE = 0.6  # of the paper between two lines
RELAXATIONS = 30  # at each of three sizes


@dataclass(frozen=True)
class _Course:
    columns: Array  # of the field
    middle: Array  # the line's height at each, in cells
    drop: Array  # from its mean height; nothing if it is level


def plan_written_warps(
    writing: Mask, printed: Mask, among_print: bool
) -> tuple[tuple[Warp, ...], list[Finding]]:
    """Return the warp that levels sloping written lines, and a finding for each.

    Level lines stay put, and so does the ink of `printed`, where there is room.
    """
    if (height := letter_height(writing)) is None:
        return (), []
    shape = (len(writing) // FIELD_STEP + 2, writing.shape[1] // FIELD_STEP + 2)
    lines = [b for b in find_baselines(writing, height) if b.certainty.mean() > MIN_CERTAINTY]
    if among_print:
        lines = [line for line in lines if _is_clear(line, height, writing, printed)]
    courses = [_course(line, height, shape[1]) for line in lines]
    # A lone line on a printed page may be a signature, whose slope is part of it.
    if sum(course.drop.any() for course in courses) <= among_print:
        return (), []
    pinned = arrays.above(arrays.resize(printed, shape[::-1]), 20) > 0
    drop = _field(courses, _offsets(courses, shape[1]), pinned, height / FIELD_STEP)
    ink = np.argwhere(arrays.resize(writing | printed, shape[::-1]))
    drop = _on_the_page(drop, ink, len(writing) / FIELD_STEP)
    findings = [
        Finding("straightened", _box(line, height, writing), float(line.certainty.mean()))
        for line, course in zip(lines, courses, strict=True)
        if course.drop.any()
    ]
    return (Warp(0.0, Bend(drop * FIELD_STEP, (0.0, 0.0))),), findings


def _is_clear(line: Baseline, height: float, writing: Mask, printed: Mask) -> bool:
    box = _box(line, height, writing)
    return boxes.count(printed, box) < MAX_PRINT * boxes.count(writing, box)


def _box(line: Baseline, height: float, page: Mask) -> Box:
    corners = line.points.min(0) - (height, 1.5 * height), line.points.max(0) + (height, height / 2)
    left, top, right, bottom = np.clip(corners, 0, arrays.size_of(page)).ravel().tolist()
    return left, top, right, bottom


def _smoothed(line: Baseline, height: float) -> tuple[Array, bool]:
    """Return a smoothing spline through its points, and whether that is clearly not level."""
    y, weights = line.points[:, 1], line.certainty**2
    bending = np.diff(np.eye(len(y)), 2, 0)
    smoother = np.linalg.solve(np.diag(weights) + STIFFNESS * bending.T @ bending, np.diag(weights))
    fit = smoother @ y
    sag = smoother[fit.argmax()] - smoother[fit.argmin()]
    error = np.sqrt(WORD) * np.linalg.norm(sag * line.errors)
    return fit, bool(np.ptp(fit) / height > LEVEL_BAND + MIN_SIGNIFICANCE * error)


def _course(line: Baseline, height: float, width: int) -> _Course:
    baseline, moves = _smoothed(line, height)
    x, y = line.points[:, 0] / FIELD_STEP, (baseline - BODY * height) / FIELD_STEP
    reach = OVERHANG * height / FIELD_STEP
    first, last = y[[0, -1]] + (y[[0, -1]] - y[[1, -2]]) * reach / (x[1] - x[0])
    x, y = np.r_[x[0] - reach, x, x[-1] + reach], np.r_[first, y, last]
    columns = np.arange(max(0, int(x[0] - reach / 2)), min(width, int(x[-1] + reach / 2) + 1))
    middle = np.interp(columns, x, y)
    return _Course(columns, middle, (middle - middle.mean()) * moves)


def _offsets(courses: list[_Course], width: int) -> Array:
    """Return how far to lift each levelled line, so that the line spacing changes least."""
    middles, drops = np.full((2, len(courses), width), np.nan)
    for n, course in enumerate(courses):
        middles[n, course.columns], drops[n, course.columns] = course.middle, course.drop
    order, columns = np.argsort(middles, 0), np.arange(width)
    gaps, strains = (np.diff(plane[order, columns], axis=0) for plane in (middles, drops))
    facing = np.isfinite(gaps)
    upper, lower, gaps = order[:-1][facing], order[1:][facing], gaps[facing].clip(1)
    weights = (np.median(gaps) / gaps) ** 2 if len(gaps) else gaps
    holds = [len(c.columns) * (HOLD_SLOPING if c.drop.any() else HOLD_LEVEL) for c in courses]
    system, wanted = np.diag(holds), np.zeros(len(courses))
    for line, other, sign in ((upper, lower, 1), (lower, upper, -1)):
        np.add.at(system, (line, line), weights)
        np.add.at(system, (line, other), -weights)
        np.add.at(wanted, line, sign * weights * strains[facing])
    return np.asarray(np.linalg.solve(system, wanted) * [c.drop.any() for c in courses])


def _field(courses: list[_Course], offsets: Array, pinned: Array, height: float) -> Array:
    """Return each cell's displacement: that of its line, and smooth between the lines."""
    known, pitch = pinned.copy(), PITCH * height
    for course in courses:  # neat letters of a written line pass for print
        known[:, course.columns] &= abs(np.arange(len(known))[:, None] - course.middle) > pitch
    wanted, rows = np.zeros(pinned.shape, np.float32), np.arange(len(pinned))[:, None]
    for course, offset in reversed([*zip(courses, offsets, strict=True)]):
        y, x = np.nonzero(abs(rows - course.middle) <= max(1, BODY * height))
        wanted[y, course.columns[x]], known[y, course.columns[x]] = course.drop[x] + offset, True
    drop = wanted * known
    for reach in (2 * pitch, pitch / 2, 2):
        for _ in range(RELAXATIONS):
            drop = np.where(known, wanted, cv2.blur(drop, (int(reach) | 1,) * 2))
    # No part of the page may fold over another.
    down, up = drop.copy(), drop[::-1].copy()
    for limited in (down, up):
        for row in range(1, len(limited)):
            limited[row] = limited[row].clip(
                limited[row - 1] - MAX_SQUEEZE, limited[row - 1] + MAX_SQUEEZE
            )
    return cv2.GaussianBlur((down + up[::-1]) / 2, (0, 0), pitch / 4, sigmaY=0.5)


def _on_the_page(drop: Array, ink: Array, height: float) -> Array:
    """Return `drop`, reduced near the top and the bottom so that no `ink` leaves the page."""
    rows = np.arange(len(drop), dtype=np.float32)[:, None]
    landed = ink[:, 0] - drop[ink[:, 0], ink[:, 1]]
    if landed.min() >= 0 and landed.max() < height + 1:
        return drop
    return np.asarray(drop.clip(-MAX_SQUEEZE * (height - rows).clip(0), MAX_SQUEEZE * rows))
