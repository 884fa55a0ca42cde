"""Fit the map from a photo to the flat sheet, to the directions of its lines and its uprights.

Each of the sheet's two coordinates is a smooth surface over the photo. One stays constant along the
lines and the other along the uprights, which is a linear least-squares problem.
"""

from math import comb

import numpy as np

from ...core.arrays import Array, Size
from ...core.geometry import Mesh, rotated
from ...core.splines import basis, on_grid, roughness, surface_basis
from .directions import Directions

KNOTS = 16  # along the photo's longer side
SAMPLES = 8  # of the mesh, to a knot
# The weights of bending and of a change in bending, which perspective alone needs little of.
LINE_STIFFNESS, UPRIGHT_STIFFNESS = (0.02, 0.08), (0.25, 1.5)
SCALE_WEIGHT = 0.02  # keeps the sheet about as large as it is seen
OUTLIER = np.radians(2.0)
ROUNDS = 5


def _along(places: Array, angles: Array, counts: Size) -> Array:
    """Return (n, coefficients): a surface's slope at each place, in its direction."""
    (x, dx), (y, dy) = (
        [basis(axis, count, slope) for slope in (False, True)]
        for axis, count in zip(places.T, counts, strict=True)
    )
    cos, sin = np.cos(angles)[:, None], np.sin(angles)[:, None]
    return np.asarray(surface_basis(dx, y) * cos + surface_basis(x, dy) * sin)


def _bending(counts: Size, order: int) -> Array:
    """Return the quadratic form of all differences of that order between the coefficients."""
    forms = (comb(order, n) * roughness(counts, n, order - n) for n in range(order + 1))
    return np.asarray(sum(forms))


def _coordinate(
    found: Directions, growth: float, anchors: Array, counts: Size, stiffness: tuple[float, float]
) -> Array:
    """Return the coefficients of a surface that is constant along the `found` directions.

    In the direction `growth`, its slope at the `anchors` is about 1.
    """
    rows = _along(found.places, found.angles, counts)
    rising, level = (
        _along(anchors, np.full(len(anchors), growth + a), counts) for a in (0, np.pi / 2)
    )
    prior = stiffness[0] * _bending(counts, 2) + stiffness[1] * _bending(counts, 3)
    mean = rising.mean(0) * 100
    prior += SCALE_WEIGHT * (rising.T @ rising + 0.05 * level.T @ level) + np.outer(mean, mean)
    prior += 1e-9 * np.eye(len(prior))
    wanted, weights = SCALE_WEIGHT * rising.sum(0) + 100 * mean, found.weights**2
    for n in range(ROUNDS):
        # It starts stiff and lenient, so that a wrong direction cannot bend it its way.
        easing = 2.0 ** (ROUNDS - 1 - n)
        fit = np.linalg.solve(prior + (rows.T * weights) @ rows / easing**2, wanted)
        weights = found.weights**2 / (1 + (rows @ fit / OUTLIER / np.sqrt(easing)) ** 2) ** 2
    return np.asarray(fit)


def fit_mesh(
    lines: Directions, uprights: Directions, angle: float, inside: Array, size: Size
) -> Mesh:
    """Return the mesh from a picture of `size` to its flat sheet, at about the same scale.

    `inside` are points all over the sheet. A fit that crushes part of it yields to a stiffer one.
    """
    step = max(size) / KNOTS
    counts = (int(size[0] / step) + 4, int(size[1] / step) + 4)
    xs, ys = (np.arange((n - 3) * SAMPLES + 1) / SAMPLES for n in counts)
    in_knots = [Directions(d.places / step, d.angles, d.weights) for d in (uprights, lines)]
    for firmness in (1, 30, 1000):
        surfaces = (
            _coordinate(found, angle + turn, inside / step, counts, (firmness * a, firmness * b))
            for found, turn, (a, b) in zip(
                in_knots, (0, np.pi / 2), (UPRIGHT_STIFFNESS, LINE_STIFFNESS), strict=True
            )
        )
        planes = [on_grid(fit, counts, xs, ys) for fit in surfaces]
        mesh = Mesh(np.stack(planes, 2) * step, step / SAMPLES)
        if mesh.is_sound():
            return mesh
    return Mesh(rotated(np.stack(np.meshgrid(xs, ys), 2), angle) * step, step / SAMPLES)
