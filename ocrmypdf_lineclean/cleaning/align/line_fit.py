"""Fit a block's traced lines: first one angle, then the stiffest smooth bend that explains them."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import X_HEIGHT, Array
from ...core.geometry import FIELD_STEP, Bend, rotated
from ...core.splines import basis, on_grid, roughness, surface_basis
from .text_lines import Traces

# Knot spacings across and down, stiffest first: the paper's degree of oscillation, for a block.
STIFFNESS = ((30, 30), (12, 12), (6, 8), (4, 5), (5, 2))  # x-heights
# Capitals, digits and descenders move the middle of a straight line by about this much.
NATURAL_SCATTER = 0.09  # x-heights
# A less stiff bend has to cut the scatter to this share, or it is following letters.
MIN_GAIN = 0.8
MAX_KNOTS = 900
MAX_POINTS = 6000
# A bend that squeezes or stretches the line spacing more than this is a false fit.
MAX_SQUEEZE = 0.45


@dataclass(frozen=True)
class Fit:
    angle: float  # radians, clockwise
    bend: Bend | None
    errors: Array  # of each point from its line, in x-heights

    @property
    def scatter(self) -> float:
        """The error that most points stay within."""
        return float(np.quantile(np.abs(self.errors), 0.68))


def _centred(values: Array, line: Array, weights: Array) -> Array:
    """Return `values`, (n,) or (n, k), less the weighted mean over each line."""
    order = np.argsort(line, kind="stable")
    starts = np.flatnonzero(np.diff(line[order], prepend=-1))
    shares = (weights / np.bincount(line, weights)[line]).astype(values.dtype)
    return np.asarray(values - np.add.reduceat((values.T * shares).T[order], starts)[line])


def _robust_weights(errors: Array) -> Array:
    """Return Cauchy weights, for iteratively reweighted least squares."""
    spread = max(NATURAL_SCATTER * X_HEIGHT, float(np.median(np.abs(errors))))
    return np.asarray(1 / (1 + (errors / (3 * spread)) ** 2))


def errors_at(traces: Traces, angle: float) -> Array:
    """Return how far each point lies from a straight line at `angle`, in x-heights."""
    down = rotated(traces.points, angle)[:, 1]
    return np.asarray(_centred(down, traces.line, np.ones(len(traces))) / X_HEIGHT)


def fit_angle(traces: Traces) -> Fit:
    """Return the skew that all the lines share, by robust least squares."""
    weights, slope = np.ones(len(traces)), 0.0
    for _ in range(4):
        x, y = _centred(traces.points, traces.line, weights).T
        slope = float((weights * x) @ y / max((weights * x) @ x, 1e-6))
        weights = _robust_weights(y - slope * x)
    angle = float(np.arctan(slope))
    return Fit(angle, None, errors_at(traces, angle))


def _fit_field(traces: Traces, angle: float, stiffness: tuple[int, int]) -> Fit | None:
    """Return the spline surface that straightens the traces; None if it squeezes the lines."""
    level = rotated(traces.points, angle)
    low, high = level.min(0) - 3 * X_HEIGHT, level.max(0) + 3 * X_HEIGHT
    spans = np.ceil((high - low) / X_HEIGHT / stiffness)
    excess = max(1.0, float(np.sqrt(np.prod(spans + 3) / MAX_KNOTS)))
    columns, rows = np.maximum(spans / excess, 1).astype(int).tolist()
    counts, spacing = (columns + 3, rows + 3), (high - low) / (columns, rows)
    sample = traces.only(traces.line % (1 + len(traces) // MAX_POINTS) == 0)
    points = rotated(sample.points, angle)
    across, down = map(basis, ((points - low) / spacing).T, counts)
    splines, y = surface_basis(across.astype(np.float32), down.astype(np.float32)), points[:, 1]

    # Where there is no text, a bend carries straight on across and stays the same downwards.
    penalty = 0.02 * (roughness(counts, 2, 0) + roughness(counts, 0, 1))
    penalty += 1e-5 * roughness(counts, 0, 0)
    weights = np.ones(len(y), np.float32)
    for _ in range(3):
        design, target = _centred(splines, sample.line, weights), _centred(y, sample.line, weights)
        weighted = design.T * weights
        knots = np.linalg.solve(weighted @ design + penalty, weighted @ target.astype(np.float32))
        weights = _robust_weights(target - design @ knots).astype(np.float32)

    xs, ys = (np.arange(0, high[n] - low[n], FIELD_STEP) / spacing[n] for n in (0, 1))
    drop = on_grid(knots, counts, xs, ys)
    if np.abs(np.diff(drop, axis=0)).max() > MAX_SQUEEZE * FIELD_STEP:
        return None
    bend = Bend(drop.astype(np.float32), (float(low[0]), float(low[1])))
    straight = level[:, 1] - bend.at(level[:, 0], level[:, 1])
    return Fit(angle, bend, _centred(straight, traces.line, np.ones(len(traces))) / X_HEIGHT)


def fit_bend(traces: Traces, level: Fit, count: int = len(STIFFNESS)) -> Fit:
    """Return the best bend among the `count` stiffest, or `level` if none gains enough."""
    best = level
    for stiffness in STIFFNESS[:count]:
        fit = _fit_field(traces, level.angle, stiffness)
        if fit and np.abs(fit.errors).mean() < MIN_GAIN * np.abs(best.errors).mean():
            best = fit
        if np.quantile(np.abs(best.errors), 0.95) < 2 * NATURAL_SCATTER:
            break
    return best
