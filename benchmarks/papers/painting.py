"""Piece-wise painting, the baseline method of Alaei, Nagabhushan and Pal."""

import numpy as np

from ocrmypdf_lineclean.core.arrays import Array


def painted_curve(ink: Array, words: Array) -> Array:
    """The paper's method, given one line's ink: stripe peaks, their oscillation, a polynomial."""
    stripe = (ink[:, 0] // 60).astype(int)
    stripes = [ink[stripe == n] for n in np.unique(stripe)]
    x = np.array([points[:, 0].mean() for points in stripes])
    middles = np.convolve(
        [(p[:, 1].min() + p[:, 1].max()) / 2 for p in stripes], np.ones(5) / 5, "valid"
    )
    turns = np.flatnonzero(np.diff(np.sign(np.diff(middles))))
    oscillation = int((np.diff(turns, prepend=-len(x)) > len(x) / 6).sum())
    peaks = [np.bincount(np.maximum(points[:, 1], 0).astype(int)).argmax() for points in stripes]
    return np.asarray(
        words[:, 1]
        - np.polynomial.Polynomial.fit(x, peaks, min(oscillation + 1, len(x) - 1))(words[:, 0])
    )
