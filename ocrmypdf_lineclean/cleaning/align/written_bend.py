"""One continuous bend that levels each handwritten line, so that no word is ever cut."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Mask
from ...core.findings import Finding
from ...core.geometry import FIELD_STEP, Bend, Warp
from .written_lines import WrittenLine, line_pitch, trace_written_lines

STIFFNESS = 8.0  # the weight of a line's bending, where a stripe of writing has 1
# In pitches.
LEVEL_BAND = 0.12  # a line that stays within this is level
MIN_LENGTH = 3.5  # a shorter one says more about its letters than about its course
BODY = 0.2  # this far up and down, a line's ink moves as one
OVERHANG = 0.5  # and this far beyond its ends
MIN_SUPPORT = 0.5  # of a usual stripe, on average; less is a trace through scraps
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
    """Level lines stay put, and so does the ink of `printed`, where there is room."""
    if (pitch := line_pitch(writing)) is None:
        return (), []
    shape = (len(writing) // FIELD_STEP + 2, writing.shape[1] // FIELD_STEP + 2)
    lines = [line for line in trace_written_lines(writing, pitch) if _is_sound(line, pitch)]
    if among_print:
        lines = [line for line in lines if _is_clear(line, pitch, writing, printed)]
    courses = [_course(line, pitch, shape[1]) for line in lines]
    # A lone line on a printed page may be a signature, whose slope is part of it.
    if sum(course.drop.any() for course in courses) <= among_print:
        return (), []
    pinned = arrays.above(arrays.resize(printed, shape[::-1]), 20) > 0
    drop = _field(courses, _offsets(courses, shape[1]), pinned, pitch / FIELD_STEP)
    ink = np.argwhere(arrays.resize(writing | printed, shape[::-1]))
    drop = _on_the_page(drop, ink, len(writing) / FIELD_STEP)
    findings = [
        Finding("straightened", _box(line, pitch, writing), min(1.0, float(line.support.mean())))
        for line, course in zip(lines, courses, strict=True)
        if course.drop.any()
    ]
    return (Warp(0.0, Bend(drop * FIELD_STEP, (0.0, 0.0))),), findings


def _is_sound(line: WrittenLine, pitch: float) -> bool:
    return bool(
        np.ptp(line.points[:, 0]) > MIN_LENGTH * pitch and line.support.mean() > MIN_SUPPORT
    )


def _is_clear(line: WrittenLine, pitch: float, writing: Mask, printed: Mask) -> bool:
    left, top, right, bottom = map(int, _box(line, pitch, writing))
    written, other = (np.count_nonzero(own[top:bottom, left:right]) for own in (writing, printed))
    return bool(other < MAX_PRINT * written)


def _box(line: WrittenLine, pitch: float, page: Mask) -> tuple[float, float, float, float]:
    corners = line.points.min(0) - (0, pitch / 2), line.points.max(0) + (0, pitch / 2)
    left, top, right, bottom = np.clip(corners, 0, arrays.size_of(page)).ravel().tolist()
    return left, top, right, bottom


def _course(line: WrittenLine, pitch: float, width: int) -> _Course:
    """A smoothing spline through the trace, which trusts its stripes by their writing."""
    x, y = (line.points[1:] + line.points[:-1]).T / 2 / FIELD_STEP
    bending, weights = np.diff(np.eye(len(x)), 2, 0), line.support.clip(0.02, 1) ** 2
    y = np.linalg.solve(np.diag(weights) + STIFFNESS * bending.T @ bending, weights * y)
    level = np.ptp(y) * FIELD_STEP < LEVEL_BAND * pitch
    reach = OVERHANG * pitch / FIELD_STEP
    first, last = y[[0, -1]] + (y[[0, -1]] - y[[1, -2]]) * reach / (x[1] - x[0])
    x, y = np.r_[x[0] - reach, x, x[-1] + reach], np.r_[first, y, last]
    columns = np.arange(max(0, int(x[0] - reach)), min(width, int(x[-1] + reach) + 1))
    middle = np.interp(columns, x, y)
    return _Course(columns, middle, (middle - middle.mean()) * (not level))


def _offsets(courses: list[_Course], width: int) -> Array:
    """How far to lift each levelled line, so that the gaps between neighbours change least."""
    middles, drops = np.full((2, len(courses), width), np.nan)
    for n, course in enumerate(courses):
        middles[n, course.columns], drops[n, course.columns] = course.middle, course.drop
    order, columns = np.argsort(middles, 0), np.arange(width)
    gaps, strains = (np.diff(own[order, columns], axis=0) for own in (middles, drops))
    facing = np.isfinite(gaps)
    upper, lower, gaps = order[:-1][facing], order[1:][facing], gaps[facing].clip(1)
    weights = (np.median(gaps) / gaps) ** 2 if len(gaps) else gaps
    holds = [len(c.columns) * (HOLD_SLOPING if c.drop.any() else HOLD_LEVEL) for c in courses]
    system, wanted = np.diag(holds), np.zeros(len(courses))
    for own, other, sign in ((upper, lower, 1), (lower, upper, -1)):
        np.add.at(system, (own, own), weights)
        np.add.at(system, (own, other), -weights)
        np.add.at(wanted, own, sign * weights * strains[facing])
    return np.asarray(np.linalg.solve(system, wanted) * [c.drop.any() for c in courses])


def _field(courses: list[_Course], offsets: Array, pinned: Array, pitch: float) -> Array:
    """The drop of every cell: that of its line, and between the lines as smooth as can be."""
    known = pinned.copy()
    for course in courses:  # neat letters of a written line pass for print
        known[:, course.columns] &= abs(np.arange(len(known))[:, None] - course.middle) > pitch
    wanted, rows = np.zeros(pinned.shape, np.float32), np.arange(len(pinned))[:, None]
    for course, offset in reversed([*zip(courses, offsets, strict=True)]):
        y, x = np.nonzero(abs(rows - course.middle) <= max(1, BODY * pitch))
        wanted[y, course.columns[x]], known[y, course.columns[x]] = course.drop[x] + offset, True
    drop = wanted * known
    for reach in (2 * pitch, pitch / 2, 2):
        for _ in range(RELAXATIONS):
            drop = np.where(known, wanted, cv2.blur(drop, (int(reach) | 1,) * 2))
    # No part of the page may fold over another.
    down, up = drop.copy(), drop[::-1].copy()
    for own in (down, up):
        for row in range(1, len(own)):
            own[row] = own[row].clip(own[row - 1] - MAX_SQUEEZE, own[row - 1] + MAX_SQUEEZE)
    return cv2.GaussianBlur((down + up[::-1]) / 2, (0, 0), pitch / 4, sigmaY=0.5)


def _on_the_page(drop: Array, ink: Array, height: float) -> Array:
    """Eased towards the top and the foot, as far as it takes to push no `ink` off the page."""
    rows = np.arange(len(drop), dtype=np.float32)[:, None]
    landed = ink[:, 0] - drop[ink[:, 0], ink[:, 1]]
    if landed.min() >= 0 and landed.max() < height + 1:
        return drop
    return np.asarray(drop.clip(-MAX_SQUEEZE * (height - rows).clip(0), MAX_SQUEEZE * rows))
