"""Penalised B-spline surfaces, as fitted to the bends of text lines and of sheets."""

import numpy as np

from .arrays import Array, Size


def basis(x: Array, count: int, slope: bool = False) -> Array:
    """Return (n, count): cubic B-splines with knots at whole numbers, or their derivatives.

    They span `x` from 0 to `count - 3`.
    """
    t = x[:, None] + 1 - np.arange(count)
    outer, inner = (2 - abs(t)).clip(0), (1 - abs(t)).clip(0)
    return np.asarray(
        -np.sign(t) * (outer**2 / 2 - 2 * inner**2) if slope else (outer**3 - 4 * inner**3) / 6
    )


def surface_basis(across: Array, down: Array) -> Array:
    """Return (n, coefficients): the tensor product of two bases at the same points, row by row."""
    return (down[:, :, None] * across[:, None, :]).reshape(
        len(down), across.shape[1] * down.shape[1]
    )


def roughness(counts: Size, across: int, down: int) -> Array:
    """Return the quadratic form of a surface's differences of those orders."""
    first, second = np.diff(np.eye(counts[0]), across, 0), np.diff(np.eye(counts[1]), down, 0)
    return np.kron(second.T @ second, first.T @ first)


def on_grid(coefficients: Array, counts: Size, xs: Array, ys: Array) -> Array:
    """Return the surface's values, as (rows, columns)."""
    grid = coefficients.reshape(counts[::-1])
    return np.asarray(basis(ys, counts[1]) @ grid @ basis(xs, counts[0]).T)
