"""The geometry of straight lines in a mask, solid or broken, at a slight skew."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.components import Components

# The widest gap between the dots of a leader or the dashes of a line.
MAX_GAP = 1.1  # x-heights
# A bar under two letters is this long. Hyphens and the strokes of letters are shorter.
MIN_LENGTH = 1.3  # x-heights
# Longer than an em dash or an ellipsis, so punctuation never qualifies.
LONG = 3.5  # x-heights
HEAVY = 0.56  # x-heights across; the walls of a plan, the frame of a notice
MAX_HEAVY, MIN_HEAVY = 1.5, 6.0  # x-heights across, and along


@dataclass(frozen=True)
class Rule:
    """A straight line from left to right, or from top to bottom if it is vertical."""

    start: tuple[float, float]
    end: tuple[float, float]
    vertical: bool

    @property
    def length(self) -> float:
        return float(np.hypot(*np.subtract(self.end, self.start)))


def line_mask(mask: Mask, vertical: bool, shortest: float) -> Mask:
    """Return the mask of the lines of one direction, with up to 10 degrees of skew."""
    if vertical:
        joined = arrays.closing(arrays.dilate(mask, 3, 1), 1, 0.45 * X_HEIGHT)
        return arrays.closing(_stretches(joined, shortest, vertical), 3, X_HEIGHT)
    thick = arrays.dilate(mask, 1, 5)
    # Close-set upright lines would fuse into one wide bar if their gaps were closed.
    thick &= ~arrays.opening(thick, 1, X_HEIGHT)
    return _stretches(arrays.closing(thick, MAX_GAP * X_HEIGHT, 1), shortest, vertical)


def _stretches(mask: Mask, shortest: float, vertical: bool) -> Mask:
    """Return the runs of at least `shortest` pixels. The steps of a sloping line count as one."""
    step = min(shortest, MIN_LENGTH * X_HEIGHT)
    runs = arrays.opening(mask, *((1, step) if vertical else (step, 1)))
    if step < shortest:
        outlines = cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
        short = [o for o in outlines if cv2.boundingRect(o)[2 + vertical] < shortest]
        cv2.drawContours(runs, short, -1, 0, cv2.FILLED)
    return runs


def line_components(mask: Mask, vertical: bool, shortest: float) -> Components:
    return Components.of(line_mask(mask, vertical, shortest))


def wobble(cover: Array, degree: int = 2) -> tuple[float, float]:
    """Return how many pixels a roughly level line strays from a polynomial, and its slope."""
    weights = cover.sum(0)
    x = np.flatnonzero(weights > 0.5 * weights.mean())
    if len(x) < X_HEIGHT:
        return 0.0, 0.0
    middle = (np.arange(len(cover)) @ cover)[x] / weights[x]
    curve = np.polyval(np.polyfit(x, middle, degree), x)
    return float(np.quantile(abs(middle - curve), 0.7)), float((curve[-1] - curve[0]) / np.ptp(x))


def heavy_lines(ink: Mask) -> Mask:
    """Return the mask of bars too thick for rules. They are not erased, but do part cells."""
    solid = arrays.opening(ink, HEAVY / 2 * X_HEIGHT)
    if not cv2.hasNonZero(solid):
        return solid
    # Leave out the edges of black borders and of pictures.
    solid &= ~arrays.dilate(arrays.opening(solid, MAX_HEAVY * X_HEIGHT), 3 * X_HEIGHT)
    return arrays.opening(solid, 1, MIN_HEAVY * X_HEIGHT) | arrays.opening(
        solid, MIN_HEAVY * X_HEIGHT, 1
    )


def _thinned(mask: Mask) -> Mask:
    """Return `mask` with heavy bars thinned, or each would pass for short lines across it too."""
    solid = arrays.opening(mask, HEAVY * X_HEIGHT, HEAVY * X_HEIGHT)
    return (
        mask & ~solid | arrays.erode(solid, HEAVY * X_HEIGHT - 2) if cv2.hasNonZero(solid) else mask
    )


def trace_rules(mask: Mask) -> list[Rule]:
    """Return a straight line fitted to each horizontal and vertical line of a rule mask."""
    rules, mask = [], _thinned(mask)
    for vertical, shortest in ((False, 1.1 * X_HEIGHT), (True, 0.7 * X_HEIGHT)):
        lines = line_components(mask, vertical, shortest)
        y, x = np.divmod(lines.starts, mask.shape[1])
        y, x = y + 0.5, x + lines.lengths / 2  # the middle of each run of pixels
        along, across = (y, x) if vertical else (x, y)
        spread = 0 if vertical else (lines.lengths**2 - 1) / 12  # of a run's pixels about it
        count = np.maximum(lines.area, 1)
        mean_along, mean_across, square, product = (
            np.bincount(lines.run_labels, values * lines.lengths, len(lines)) / count
            for values in (along, across, along * along + spread, along * across)
        )
        slope = (product - mean_along * mean_across) / np.maximum(square - mean_along**2, 1e-6)
        for n in range(1, len(lines)):
            ends = lines.box(n)[1::2] if vertical else lines.box(n)[::2]
            points = [
                (float(end), mean_across[n] + slope[n] * (end - mean_along[n])) for end in ends
            ]
            start, end = (point[::-1] if vertical else point for point in points)
            rules.append(Rule(start, end, vertical))
    return rules
