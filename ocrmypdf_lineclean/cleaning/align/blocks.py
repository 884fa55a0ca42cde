"""Decide what to level and what to straighten, and where each block goes."""

from dataclasses import replace

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask, Size
from ...core.components import Components
from ...core.findings import Box, Finding
from ...core.geometry import REGION_STEP, Warp
from .line_fit import Fit, errors_at, fit_angle, fit_bend
from .text_lines import Traces, find_blocks, trace_lines

# Tesseract follows less skew than this by itself.
MIN_SKEW = np.radians(1.0)
# Nor does it mind lines that stay this close to straight.
MAX_SAG = 0.3  # x-heights, either way
# Curl near a spine bends only the last few letters of each line.
MAX_SAG_AT_ENDS = 0.4  # x-heights
# With few or short lines, a change of type size or a formula can pass for a bend this large.
MAX_SAG_FEW_LINES = 0.5  # x-heights, either way
FEW_LINES = 4
SHORT_LINE = 20  # x-heights
# With less traced line, a block's angle is too noisy to use.
MIN_EVIDENCE = 24  # x-heights
# A fit is good if it leaves little scatter, or a small share of what there was.
MAX_SCATTER = 0.3  # x-heights
MAX_LEFT_OVER = 0.55
# Straightening must sharpen the row profile this much, in strips as wide as a column of text.
MIN_SHARPENING = 1.08
STRIP = 60  # x-heights
# Taller ink is a picture or a border, not part of a line.
MAX_LETTER = 6.0  # x-heights
# Ink this close to a block's lines moves with it: short last lines, dots and accents.
REACH = 4.0  # x-heights


def plan_warps(text: Mask, other: Mask) -> tuple[tuple[Warp, ...], list[Finding]]:
    """Return the warps that straighten the mask `text` without running it into the mask `other`."""
    parts = Components.of(text)
    traces = trace_lines(parts.mask(parts.height < MAX_LETTER * X_HEIGHT))
    if len(traces) < MIN_EVIDENCE:
        return (), []
    block = find_blocks(traces)
    page = fit_angle(traces)
    if abs(page.angle) < MIN_SKEW and not _sags(traces, page.errors, 0.98):
        return (), []
    blocks = {
        int(n): traces.only(block == n) for n in np.flatnonzero(np.bincount(block) >= MIN_EVIDENCE)
    }
    misaligned = {
        n: lines for n, lines in blocks.items() if _sags(lines, errors_at(lines, page.angle))
    }
    if not misaligned:
        if abs(page.angle) < MIN_SKEW or page.scatter > MAX_SCATTER:
            return (), []
        return _whole_page(text, other, traces, page)

    fits = {n: _fit_block(lines) for n, lines in blocks.items()}
    if any(fit and fit.bend for fit in fits.values()):
        # One sheet bends as a whole, and moving it as one keeps columns and labels together.
        sheet = fit_bend(traces, page, count=4)
        fits_as_well = all(
            np.abs(sheet.errors[block == n]).mean() < 1.25 * np.abs(fit.errors).mean() + 0.02
            for n, fit in fits.items()
            if fit
        )
        if sheet.bend and fits_as_well and (result := _whole_page(text, other, traces, sheet))[0]:
            return result
    return _block_by_block(parts, other, traces, block, fits)


def _sags(traces: Traces, errors: Array, share: float = 0.93) -> bool:
    """Whether the lines leave a straight course by more than Tesseract tolerates."""
    lengths = np.bincount(traces.line)
    ample = len(lengths) >= FEW_LINES and np.median(lengths[traces.line]) >= SHORT_LINE
    most, ends = np.quantile(np.abs(errors), (share, 0.98))
    return bool(most > MAX_SAG or ends > MAX_SAG_AT_ENDS if ample else most > MAX_SAG_FEW_LINES)


def _fit_block(lines: Traces) -> Fit | None:
    """Return the simplest fit that straightens a block; None if there is no good one."""
    level = fit_angle(lines)
    if not _sags(lines, level.errors):
        return level
    fit = fit_bend(lines, level)
    if fit.bend and fit.scatter < min(MAX_SCATTER, MAX_LEFT_OVER * level.scatter):
        return fit
    unchanged = Fit(0.0, None, errors_at(lines, 0.0))
    return level if level.scatter < min(MAX_SCATTER, MAX_LEFT_OVER * unchanged.scatter) else None


def _box(traces: Traces, size: Size) -> Box:
    left, top = np.maximum(traces.points.min(0) - X_HEIGHT, 0)
    right, bottom = np.minimum(traces.points.max(0) + X_HEIGHT, size)
    return float(left), float(top), float(right), float(bottom)


def _straightened(traces: Traces, fit: Fit, size: Size) -> list[Finding]:
    confidence = float(np.clip(1 - fit.scatter, 0, 1))
    lines = (traces.only(traces.line == n) for n in range(traces.line.max() + 1))
    return [Finding("straightened", _box(line, size), confidence) for line in lines]


def _cells(mask: Mask) -> Array:
    """Return the mask in cells of REGION_STEP pixels."""
    return np.ascontiguousarray(
        arrays.dilate(mask, REGION_STEP + 1)[2::REGION_STEP, 2::REGION_STEP]
    )


def _placed(warp: Warp, points: Array, size: Size) -> Warp:
    """Return `warp` centred on `points`, and shrunk or moved just enough to stay on the page."""
    landed = warp.forward(points)
    low, high = landed.min(0), landed.max(0)
    room = np.subtract(size, X_HEIGHT)
    scale = float(min(1.0, *(room / np.maximum(high - low, 1))))
    shift = points.mean(0) - landed.mean(0) * scale
    shift = np.clip(shift, X_HEIGHT / 2 - low * scale, room + X_HEIGHT / 2 - high * scale)
    return replace(warp, scale=scale, shift=(float(shift[0]), float(shift[1])))


def _sharpens(text: Mask, fit: Fit) -> bool:
    """Whether the fit sharpens the ink's row profile; a check that is independent of the traces."""
    points = np.argwhere(text[:, ::3])[:, ::-1] * (3.0, 1.0)
    strip = (points[:, 0] // (STRIP * X_HEIGHT)).astype(int)

    def sharpness(warp: Warp) -> float:
        y = warp.forward(points)[:, 1]
        row = (y - y.min()).astype(int)
        rows = np.bincount(strip * (row.max() + 1) + row).astype(np.float32)[:, None]
        fine, coarse = (cv2.blur(rows, (1, size)) for size in (X_HEIGHT // 3, 3 * X_HEIGHT))
        return float(((fine - coarse) ** 2).sum())

    if not len(points):
        return False
    rivals = [Warp(0.0), Warp(fit.angle)][: 2 if fit.bend else 1]
    return sharpness(Warp(fit.angle, fit.bend)) > MIN_SHARPENING * max(map(sharpness, rivals))


def _whole_page(
    text: Mask, other: Mask, traces: Traces, fit: Fit
) -> tuple[tuple[Warp, ...], list[Finding]]:
    """Return one warp for the page and its findings; none unless it sharpens the row profile."""
    if not _sharpens(text, fit):
        return (), []
    size = arrays.size_of(text)
    points = (np.argwhere(_cells(text | other))[:, ::-1] + 0.5) * REGION_STEP
    return (_placed(Warp(fit.angle, fit.bend), points, size),), _straightened(traces, fit, size)


def _owners(parts: Components, traces: Traces, block: Array) -> Array:
    """Return the block of each connected piece of ink, or -1. A letter is never shared out."""
    seeds = np.ones([len(range(2, side, REGION_STEP)) for side in parts.shape], np.uint8)
    column, row = (
        np.minimum(traces.points // REGION_STEP, np.array(seeds.shape[::-1]) - 1).astype(int).T
    )
    seeds[row, column] = 0
    distance, nearest = cv2.distanceTransformWithLabels(
        seeds, cv2.DIST_L2, 5, labelType=cv2.DIST_LABEL_PIXEL
    )
    block_of = np.full(nearest.max() + 1, -1)
    block_of[nearest[row, column]] = block
    y = np.minimum((parts.top + parts.height // 2) // REGION_STEP, seeds.shape[0] - 1)
    x = np.minimum((parts.left + parts.width // 2) // REGION_STEP, seeds.shape[1] - 1)
    close = (distance[y, x] * REGION_STEP < REACH * X_HEIGHT) & (
        parts.height < MAX_LETTER * X_HEIGHT
    )
    return np.where(close & (parts.area > 0), block_of[nearest[y, x]], -1)


def _block_by_block(
    parts: Components, other: Mask, traces: Traces, block: Array, fits: dict[int, Fit | None]
) -> tuple[tuple[Warp, ...], list[Finding]]:
    """Return a warp for each block that needs one and has room, and the findings."""
    size, owner = arrays.size_of(other), _owners(parts, traces, block)
    everything = _cells(parts.mask(parts.area > 0) | other)
    findings, to_move = [], {}
    for n, fit in fits.items():
        lines = traces.only(block == n)
        if fit is None:
            findings.append(Finding("declined", _box(lines, size), 0.0))
        elif fit.bend or (abs(fit.angle) >= MIN_SKEW and _sags(lines, errors_at(lines, 0.0))):
            block_ink = parts.mask(owner == n)
            if _sharpens(block_ink, fit):
                to_move[n] = (fit, _cells(block_ink))
            elif (
                fit.bend
                and _sharpens(block_ink, level := fit_angle(lines))
                and abs(level.angle) >= MIN_SKEW
            ):
                to_move[n] = (level, _cells(block_ink))
    # Blocks may land where others were; if one finds no room, it stays and all are placed anew.
    while True:
        taken = everything.copy()
        for _, cells in to_move.values():
            taken &= ~cells
        warps = {
            n: _find_room(fit, cells, everything, taken, size)
            for n, (fit, cells) in to_move.items()
        }
        unplaced = next((n for n, warp in warps.items() if warp is None), None)
        if unplaced is None:
            break
        del to_move[unplaced]
        findings.append(Finding("declined", _box(traces.only(block == unplaced), size), 0.0))
    for n, (fit, _) in to_move.items():
        findings += _straightened(traces.only(block == n), fit, size)
    return tuple(warp for warp in warps.values() if warp), findings


def _find_room(fit: Fit, cells: Array, everything: Array, taken: Array, size: Size) -> Warp | None:
    """Return the warp to free paper near the block's old place, and mark that in `taken`."""
    points = (np.argwhere(cells)[:, ::-1] + 0.5) * REGION_STEP
    if not len(points):
        return None
    region = arrays.dilate(cells, 2 * X_HEIGHT / REGION_STEP) & ~(everything & ~cells)
    start = _placed(Warp(fit.angle, fit.bend, region=region), points, size)
    landed = start.forward(points)
    centre, crowded = landed.mean(0), arrays.dilate(taken, 3)
    for scale in (1.0, 0.85):
        for dy in (0, -1, 1, -2, 2, -4, 4):
            offset = centre * (1 - scale) + (0, dy * X_HEIGHT)
            column, row = ((landed * scale + offset) // REGION_STEP).astype(int).T
            on_page = (
                row.min() >= 0 and row.max() < taken.shape[0] and column.max() < taken.shape[1]
            )
            # A speck or two under a block does less harm than leaving it askew.
            if on_page and np.count_nonzero(crowded[row, column]) <= 0.002 * len(points):
                taken[row, column] = 255
                x, y = np.multiply(start.shift, scale) + offset
                return replace(start, scale=start.scale * scale, shift=(float(x), float(y)))
    return None
