"""Trace each handwritten line on its own, across wide gaps and past its neighbours' loops.

As in piece-wise painting, ink is averaged along stripes. Here that is done at every slope, and a
line is the path through the stripes that collects most ink for the least turning.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Mask
from ..evidence.x_height import letter_height

PITCH = 32  # pixels from one line to the next, on the page that is traced
STRIPE = 24  # pixels
RISES = np.arange(-9, 10)  # pixels within a stripe
PITCHES = (1.6, 7.0)  # letter heights
LONE_PITCH = 3.0  # letter heights, where no lines repeat
MIN_REPEAT = 0.08  # autocorrelation of the rows, at the pitch
MAX_OFF_HALF = 0.1  # of a pitch, between it and twice a weaker one
BODY, SURROUND = 0.11, 0.3  # pitches; the blurs whose difference brings out the small letters
# In units of a usual stripe of writing: the cost of any stripe, and of a turn by one pixel.
STRIPE_COST, TURN_COST = 0.3, 0.05
MAX_TURN = 5  # pixels
MIN_EVIDENCE = 1.2  # in the same units; about one long word
MIN_JUMP, MAX_JUMP_SUPPORT = 5, 0.5  # pixels of rise beyond the line's usual; and of a usual stripe
CLEARANCE = 0.5  # pitches between two lines


@dataclass(frozen=True)
class WrittenLine:
    points: Array  # (n, 2) along the middle of its small letters, from the left
    support: Array  # (n - 1,) how much writing lies between two points; 1 is usual


def line_pitch(ink: Mask) -> float | None:
    """In pixels; None without letters."""
    if (height := letter_height(ink)) is None:
        return None
    stripes = max(1, round(ink.shape[1] / (8 * height)))
    rows = cv2.resize(ink, (stripes, len(ink)), interpolation=cv2.INTER_AREA).astype(np.float32)
    rows = _blurred(rows, height / 4) - _blurred(rows, 3 * height)
    repeats = np.fft.irfft((abs(np.fft.rfft(rows, 2 * len(rows), 0)) ** 2).sum(1))[: len(rows)]
    lags = np.arange(1, len(rows) - 1)
    peaks = lags[(repeats[lags] > repeats[lags - 1]) & (repeats[lags] >= repeats[lags + 1])]
    peaks = peaks[(peaks > PITCHES[0] * height) & (peaks < PITCHES[1] * height)]
    clear = peaks[repeats[peaks] > MIN_REPEAT * repeats[0]]
    if not len(clear):
        return LONE_PITCH * height
    # Stamps and signatures can drown the first peak, and leave that of every other line.
    return float(next(iter(peaks[abs(2 * peaks / clear[0] - 1) < MAX_OFF_HALF]), clear[0]))


def _blurred(plane: Array, down: float) -> Array:
    return cv2.GaussianBlur(plane, (1, 0), 0, sigmaY=down, borderType=cv2.BORDER_CONSTANT)


def _painted(ink: Array) -> Array:
    """(stripes, rises, rows): how like a line's middle each path across a stripe is."""
    density = cv2.blur(ink.astype(np.float32), (3, 1))
    ridges = _blurred(density, BODY * PITCH) - _blurred(density, SURROUND * PITCH)
    reach = RISES.max()
    ridges = np.pad(ridges, ((reach, reach), (0, -ink.shape[1] % STRIPE)))
    stripes = ridges.reshape(len(ridges), -1, STRIPE).transpose(2, 1, 0)
    painted = np.zeros((stripes.shape[1], len(RISES), len(ink)), np.float32)
    for x in range(1, STRIPE, 3):
        for n, rise in enumerate(RISES):
            painted[:, n] += stripes[x, :, reach + round(rise * x / STRIPE) :][:, : len(ink)]
    best = painted.max(1)
    crests = best[(best >= arrays.dilate(best, PITCH, 1)) & (best > 0.1 * best.max())]
    usual = np.median(crests[crests >= crests.mean() / 2]) if len(crests) else np.inf
    # A blot or a heavy underline must not outweigh several words.
    return np.asarray(1.5 * np.tanh(painted / usual / 1.25))


def _best_path(gains: Array) -> tuple[float, int, list[tuple[int, int]]]:
    """By Viterbi, with free ends: its gain, its first stripe, and each stripe's rise and row."""
    totals, before = np.empty_like(gains), np.zeros_like(gains)
    for stripe, own in enumerate(gains):
        totals[stripe] = own + before[stripe]
        if stripe + 1 < len(gains):
            arrived = np.stack([np.roll(*pair) for pair in zip(totals[stripe], RISES, strict=True)])
            for turn in range(-MAX_TURN, MAX_TURN + 1):
                source = arrived[max(0, -turn) : len(RISES) - max(0, turn)]
                target = before[stripe + 1, max(0, turn) :][: len(source)]
                np.maximum(target, source - TURN_COST * turn**2, out=target)
    stripe, rise, row = map(int, np.unravel_index(totals.argmax(), totals.shape))
    gain, path, each = float(totals.max()), [(rise, row)], np.arange(len(RISES))
    while before[stripe, rise, row] > 0:
        stripe, rows = stripe - 1, (row - RISES) % gains.shape[2]
        rise = int(np.argmax(totals[stripe, each, rows] - TURN_COST * (each - rise) ** 2))
        path.insert(0, (rise, row := int(rows[rise])))
    return gain, stripe, path


def trace_written_lines(ink: Mask, pitch: float) -> Iterator[WrittenLine]:
    """The strongest first, in the pixels of `ink`."""
    size = arrays.scaled(arrays.size_of(ink), PITCH / pitch)
    painted = _painted(np.pad(arrays.resize(ink, size), ((PITCH, PITCH), (0, 0))))
    gains, rows = painted - STRIPE_COST, np.arange(painted.shape[2])
    while True:
        gain, first, path = _best_path(gains)
        if gain < MIN_EVIDENCE:
            return
        rises, starts = np.transpose(path)
        stripes, ends = first + np.arange(len(path)), starts + RISES[rises]
        for stripe, middle in zip(stripes, (starts + ends) / 2, strict=True):
            gains[stripe][abs(rows + RISES[:, None] / 2 - middle) < CLEARANCE * PITCH] = -np.inf
        x, y = STRIPE * np.append(stripes, stripes[-1] + 1), np.append(starts, ends[-1])
        points = np.stack([x, y + 0.5 - PITCH], 1) * np.divide(arrays.size_of(ink), size)
        yield from _without_jumps(
            WrittenLine(points, painted[stripes, rises, starts]), RISES[rises]
        )


def _without_jumps(line: WrittenLine, rises: Array) -> Iterator[WrittenLine]:
    """Parted where it climbs through next to no writing, as from one line's end to another line."""
    usual = np.median(rises[line.support >= np.median(line.support)])
    jumps = (abs(rises - usual) >= MIN_JUMP) & (line.support < MAX_JUMP_SUPPORT)
    for first, end in pairwise([-1, *np.flatnonzero(jumps), len(rises)]):
        if end > first + 1:
            yield WrittenLine(line.points[first + 1 : end + 1], line.support[first + 1 : end])
