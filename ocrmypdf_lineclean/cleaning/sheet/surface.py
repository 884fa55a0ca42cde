"""Fit the map from a photo to the flat sheet, to the directions of its lines and its uprights.

Each of the sheet's two coordinates is a smooth surface over the photo. One stays constant along the
lines and the other along the uprights, which is a linear least-squares problem.
"""

import numpy as np

from ...core.arrays import Array, Size
from ...core.geometry import Mesh, rotated
from .directions import Directions

KNOTS = 16  # along the photo's longer side
SAMPLES = 8  # of the mesh, to a knot
# The weights of bending and of a change in bending, which perspective alone needs little of.
LINE_STIFFNESS, UPRIGHT_STIFFNESS = (0.02, 0.08), (0.25, 1.5)
SCALE_WEIGHT = 0.02  # keeps the sheet about as large as it is seen
OUTLIER = np.radians(2.0)
ROUNDS = 5


def _basis(x: Array, count: int, slope: bool = False) -> Array:
    """(n, count): cubic B-splines on whole numbers, or their derivatives."""
    t = x[:, None] + 1 - np.arange(count)
    outer, inner = (2 - abs(t)).clip(0), (1 - abs(t)).clip(0)
    return np.asarray(
        -np.sign(t) * (outer**2 / 2 - 2 * inner**2) if slope else (outer**3 - 4 * inner**3) / 6
    )


def _along(places: Array, angles: Array, counts: Size) -> Array:
    """(n, coefficients): a surface's slope at each place, in its direction."""
    (x, dx), (y, dy) = (
        [_basis(own, n, s) for s in (False, True)] for own, n in zip(places.T, counts, strict=True)
    )
    across, down = y[:, :, None] * dx[:, None], dy[:, :, None] * x[:, None]
    turned = across * np.cos(angles)[:, None, None] + down * np.sin(angles)[:, None, None]
    return np.asarray(turned.reshape(len(places), counts[0] * counts[1]))


def _bending(counts: Size, order: int) -> Array:
    """The quadratic form of all differences of that order between the coefficients."""
    total = np.zeros((counts[0] * counts[1],) * 2)
    for n in range(order + 1):
        across, down = (
            np.diff(np.eye(count), k, axis=0)
            for count, k in zip(counts, (n, order - n), strict=True)
        )
        total += np.kron(down.T @ down, across.T @ across) * (1 if n in (0, order) else order)
    return total


def _coordinate(
    found: Directions, growth: float, anchors: Array, counts: Size, stiffness: tuple[float, float]
) -> Array:
    """The coefficients of a surface that is level in the `found` directions, and rises at the
    angle `growth` about as fast as the photo's own coordinates.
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
    return np.asarray(fit.reshape(counts[::-1]))


def fit_mesh(
    lines: Directions, uprights: Directions, angle: float, inside: Array, size: Size
) -> Mesh:
    """From a picture of `size` to its flat sheet, at about the same scale.

    `inside` are points all over the sheet. A fit that crushes part of it yields to a stiffer one.
    """
    step = max(size) / KNOTS
    counts = (int(size[0] / step) + 4, int(size[1] / step) + 4)
    xs, ys = (np.arange((n - 3) * SAMPLES + 1) / SAMPLES for n in counts)
    own = [Directions(d.places / step, d.angles, d.weights) for d in (uprights, lines)]
    for firmness in (1, 30, 1000):
        surfaces = (
            _coordinate(found, angle + turn, inside / step, counts, (firmness * a, firmness * b))
            for found, turn, (a, b) in zip(
                own, (0, np.pi / 2), (UPRIGHT_STIFFNESS, LINE_STIFFNESS), strict=True
            )
        )
        planes = [_basis(ys, counts[1]) @ fit @ _basis(xs, counts[0]).T for fit in surfaces]
        mesh = Mesh(np.stack(planes, 2) * step, step / SAMPLES)
        if mesh.is_sound():
            return mesh
    return Mesh(rotated(np.stack(np.meshgrid(xs, ys), 2), angle) * step, step / SAMPLES)
