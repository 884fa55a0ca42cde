"""Rule removal from real handwriting: Kavallieratou et al., and Arvind et al."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np

from ocrmypdf_lineclean import Settings, clean_page
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.components import Components
from synthetic import corpus, rules
from synthetic.dice import Dice
from synthetic.sheet import Sheet


def _run_heights(ink: Array) -> Array:
    """For each ink pixel, the height of the vertical run that it is in."""
    columns = np.pad(ink.T, ((0, 0), (0, 1))).ravel()
    run = np.cumsum(columns & ~np.roll(columns, 1)) * columns
    return np.asarray((np.bincount(run)[run] * columns).reshape(ink.shape[1], -1)[:, :-1].T)


def _level(ink: Array) -> tuple[Array, Array]:
    """Row numbers along the skew that gives the sharpest profile, and the rows that are lines."""
    y, x = np.nonzero(ink)
    slopes = np.tan(np.radians(np.arange(-2, 2, 0.02)))
    slope = max(
        slopes,
        key=lambda s: float((np.bincount((y[::7] - s * x[::7] + 200).astype(int)) ** 2.0).sum()),
    )
    down, across = np.indices(ink.shape)
    row = (down - slope * across + 200).astype(int)
    return row, np.bincount(row[ink], minlength=row.max() + 1) > 0.45 * ink.shape[1]


def collinear_runs(ink: Array) -> Array:
    """Kavallieratou: along each straight line, delete the runs no taller than its thickness + 2."""
    row, is_line = _level(ink)
    heights, on_line = _run_heights(ink), ink & is_line[row]
    if not on_line.any():
        return on_line
    near = arrays.dilate(on_line.view(np.uint8), 1, 5) > 0
    return np.asarray(ink & near & (heights <= np.bincount(heights[on_line]).argmax() + 2))


def profile_and_join(ink: Array) -> Array:
    """Arvind: delete the rows at the profile's peaks, then join the stroke ends across each gap."""
    row, is_line = _level(ink)
    band = np.convolve(is_line, np.ones(3), "same")[row] > 0
    rest, joined = (ink & ~band).view(np.uint8), np.zeros(ink.shape, np.uint8)
    for lean in (-12, -6, 0, 6, 12):
        kernel = cv2.line(np.zeros((13, 25), np.uint8), (12 - lean, 0), (12 + lean, 12), 1)
        joined |= cv2.morphologyEx(rest, cv2.MORPH_CLOSE, kernel)
    return np.asarray(ink & band & (joined == 0))


def plugin(ink: Array) -> Array:
    settings = Settings(skip=("prepare", "marks", "handwriting", "align"))
    return np.asarray(
        ink & (np.asarray(clean_page(np.where(ink, 0, 255).astype(np.uint8), settings).image) > 127)
    )


def measure(folder: Path, count: int) -> dict[str, tuple[float, float]]:
    """For each method: pixel F1, and the share of crossed strokes that are still in one piece."""
    methods = {"plugin": plugin, "collinear": collinear_runs, "profile": profile_and_join}
    counts = {name: np.zeros(5) for name in methods}
    for path in corpus.files(folder, "handwriting-pages", training=False)[:count]:
        text, dice = corpus.grey(path) < 190, Dice("ruling", path.stem)
        sheet = Sheet(text.shape[1], text.shape[0], em=dice.between(36, 48))
        ruling = rules.ruling(sheet, dice, False, dice.between(-1, 1)) > 127
        ruling &= (
            arrays.opening(ruling.view(np.uint8), 9, 1) > 0
        )  # the papers' lines are horizontal
        strokes = Components.of(text.view(np.uint8))
        crossed = (strokes.count(ruling) > 0) & (strokes.area > 40)
        for name, method in methods.items():
            removed = method(text | ruling)
            pieces = Components.of(((text | ruling) & ~removed).view(np.uint8))
            pairs, sizes = np.unique(
                np.stack([strokes.labels[text & ~removed], pieces.labels[text & ~removed]]),
                axis=1,
                return_counts=True,
            )
            whole = np.bincount(pairs[0][sizes > 10], minlength=len(strokes)) == 1
            pixels = (removed & ruling & ~text, removed & text, ruling & ~removed & ~text)
            counts[name] += [*map(np.count_nonzero, pixels), (whole & crossed).sum(), crossed.sum()]
    return {name: (2 * c[0] / (2 * c[0] + c[1] + c[2]), c[3] / c[4]) for name, c in counts.items()}
