"""Measure which way lines run, tile by tile, by how sharp the ink's projection profile is."""

from dataclasses import dataclass

import numpy as np

from ...core.arrays import Array
from ...core.geometry import rotated

MAX_POINTS = 50_000
MIN_POINTS = 25  # in a tile


@dataclass(frozen=True)
class Directions:
    places: Array  # (n, 2)
    angles: Array  # radians, clockwise
    weights: Array  # how far the profile at that angle stands out from the others


def points_of(mask: Array) -> Array:
    """Return a sample of the mask's pixels, jittered so that the grid favours no angle."""
    dice, points = np.random.default_rng(0), np.argwhere(mask)[:, ::-1]
    if len(points) > MAX_POINTS:
        points = points[dice.random(len(points)) < MAX_POINTS / len(points)]
    return np.asarray(points + dice.random(points.shape), np.float32)


def sharpness(points: Array, angles: Array, tile: float, shift: float = 0) -> tuple[Array, Array]:
    """Return each tile's centroid, and (tiles, angles): the edge energy of its profile."""
    keys = ((rotated(points, float(np.median(angles))) + shift) // tile).astype(int)
    _, owners, counts = np.unique(keys @ (1, 1 << 20), return_inverse=True, return_counts=True)
    middles = np.stack([np.bincount(owners, axis) for axis in points.T], 1) / counts[:, None]
    (x, y), bins = (points - middles[owners]).astype(np.float32).T, int(3 * tile) + 4
    starts, energies = (owners * bins + bins // 2).astype(np.int32), []
    for angle in angles.astype(np.float32):
        rows = np.floor(y * np.cos(angle) - x * np.sin(angle)).astype(np.int32)
        profiles = np.bincount(starts + rows, minlength=len(counts) * bins).reshape(-1, bins)
        pairs = (profiles[:, 1:] + profiles[:, :-1]).astype(np.float32)
        energies.append(np.square(pairs[:, 2:] - pairs[:, :-2]).sum(1))
    return middles[counts >= MIN_POINTS], np.transpose(energies)[counts >= MIN_POINTS]


def directions(points: Array, angles: Array, tile: float) -> Directions:
    """Return, for each tile of two grids that overlap, the best of the evenly spaced `angles`."""
    parts = [sharpness(points, angles, tile, shift) for shift in (0, tile / 2)]
    places, energies = (np.concatenate(batches) for batches in zip(*parts, strict=True))
    best = energies.argmax(1)
    inside = (best > 0) & (best < len(angles) - 1)
    places, energies, best = places[inside], energies[inside], best[inside]
    before, peak, after = (energies[np.arange(len(best)), best + n] for n in (-1, 0, 1))
    between = (after - before) / np.maximum(2 * (2 * peak - before - after), 1)
    lead = peak / np.maximum(np.median(energies, 1), 1) if len(best) else peak
    return Directions(
        places, angles[best] + between * (angles[1] - angles[0]), np.log(lead.clip(1))
    )
