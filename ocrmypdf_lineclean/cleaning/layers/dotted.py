"""Follow a dotted line through the text by its period.

On the baseline each dot alone could be a full stop, and the network sees too few of them at once
to keep count.
"""

from dataclasses import replace

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Cover, Mask
from ...core.components import Components
from ...core.levels import HALF
from ..evidence.layers import Layers
from ..evidence.specks import Specks

MIN_HINT = 45  # of 255; the least cover by the network's rules that starts a search
MIN_HINTED = 0.05  # of a line; elsewhere any small dot will do
MAX_UNSEEN = 10.0  # x-heights that a line may run without either
MIN_LENGTH = 14.0  # x-heights
SQUEEZE = 8  # lines are sought on a page this many times narrower
MIN_TRAIL = 15  # of 255; what one dot leaves on that narrower page
PITCHES = (0.22 * X_HEIGHT, 1.3 * X_HEIGHT)  # pixels from one dot to the next
HALF_WIDTH = 4  # pixels
# The paper feed is uneven, so the phase is estimated over this many dots on each side.
PHASE_WINDOW = 40
BINS = 12  # in one period
# Letters only add ink, so the least that recurs in every period is the line itself.
LEAST = 0.25  # as a quantile
MIN_DOT = 90  # of 255
MIN_PRESENT = 0.93  # of the dots that the period predicts
# The usual dot is larger than the least one.
DOT_GAIN = 1.8
# So much more ink than the line accounts for is print, such as the tail of a comma.
MIN_BEYOND = 90  # of 255
# Dashes are longer, and the network alone tells those from print.
MAX_DOT_LENGTH = 0.35 * X_HEIGHT  # pixels


def with_dotted_rules(layers: Layers, specks: Specks) -> Layers:
    """Return the layers with the dots of regular, roughly level lines moved to the rules."""
    hints = arrays.above(layers.rules, MIN_HINT)
    if not cv2.countNonZero(hints) or hints.shape[1] < MIN_LENGTH * X_HEIGHT:
        return layers
    hints &= ~arrays.dilate(arrays.opening(hints, 1, 0.6 * X_HEIGHT), 3)
    trail = cv2.max(layers.rules & hints, layers.ink & specks.dots())
    hinted, dotted = (
        arrays.above(
            cv2.resize(part, None, fx=1 / SQUEEZE, fy=1, interpolation=cv2.INTER_AREA), MIN_TRAIL
        )
        for part in (hints, trail)
    )
    lines = Components.of(arrays.closing(dotted, MAX_UNSEEN * X_HEIGHT / SQUEEZE, 1))
    long = SQUEEZE * lines.width > MIN_LENGTH * X_HEIGHT
    if not len(likely := np.flatnonzero(long & (lines.count(hinted) > MIN_HINTED * lines.area))):
        return layers
    drafts = layers.print.copy(), layers.rules.copy(), arrays.blank(hints)
    for n in likely:
        left, top, right, bottom = lines.box(n)
        left, right = SQUEEZE * left, SQUEEZE * right
        cover, on_line = trail[top:bottom, left:right], lines.shape_of(n)
        cover = cover * np.repeat(on_line, SQUEEZE, 1)[:, : cover.shape[1]]
        weights = cover.sum(0, np.float32)
        x = np.flatnonzero(weights)
        if not X_HEIGHT < len(x) < 0.97 * len(weights):
            continue
        middle = top + (np.arange(len(cover)) @ cover)[x] / weights[x]
        path = np.polynomial.Polynomial.fit(x + left, middle, 2, w=np.sqrt(weights[x]))
        along = np.arange(max(0, left - 2 * X_HEIGHT), min(hints.shape[1], right + 2 * X_HEIGHT))
        _follow(layers, along, path(along), *drafts)
    if not cv2.countNonZero(drafts[2]):
        return layers
    return replace(layers, print=drafts[0], rules=drafts[1], dotted=drafts[2])


def _follow(
    layers: Layers, x: Array, middle: Array, text: Cover, lines: Cover, followed: Mask
) -> None:
    """Draw one line into the drafts of the print, of the rules and of the mask."""
    offsets = np.arange(-HALF_WIDTH, HALF_WIDTH + 1)[:, None]
    level = np.round(middle).astype(int)
    y = np.clip(level + offsets, 0, len(layers.ink) - 1)
    ink = layers.ink[y, x].astype(np.float32)
    core = ink[HALF_WIDTH - 1 : HALF_WIDTH + 2].mean(0)
    if np.quantile(core, LEAST) > 0.6 * core.max():
        return  # solid
    periods = _phase(core)
    straight = _shifted(ink, middle - level)
    # A pitch of a few whole pixels leaves some bins empty.
    bins = np.unique((periods * BINS).astype(int) % BINS, return_inverse=True)[1]
    pattern = np.stack(
        [np.quantile(straight[:, bins == n], LEAST, 1) for n in range(bins.max() + 1)], 1
    )
    profile = pattern.max(0)
    if profile.max() < MIN_DOT or profile.min() > 0.45 * profile.max():
        return
    if np.mean(profile > profile.max() / 2) * len(x) / np.ptp(periods) > MAX_DOT_LENGTH:
        return
    dots = _shifted(pattern[:, bins], level - middle)
    period = (periods - periods.min() // 1).astype(int)
    expected, found = (np.bincount(period, part.sum(0)) for part in (dots, np.minimum(dots, ink)))
    present = found > 0.7 * expected
    inner = np.flatnonzero(present)
    if not len(inner) or present[inner[0] : inner[-1] + 1].mean() < MIN_PRESENT:
        return
    dots = np.minimum(DOT_GAIN * cv2.GaussianBlur(dots, (0, 0), 0.5), 255) * present[period]
    # An upright line that crosses stays as the network saw it.
    rules = lines[y, x]
    crossed = arrays.dilate(np.maximum(rules[:1], rules[-1:]), 5, 1) > HALF
    beyond, printed = (ink - dots).clip(0), text[y, x]
    attached = (beyond > MIN_BEYOND) & (arrays.dilate(printed, 5) > HALF)
    attached &= cv2.add(layers.marks[y, x], layers.handwriting[y, x]) < MIN_HINT
    attached &= arrays.dilate(dots, 9, 3) > MIN_DOT / 2
    printed = np.maximum(printed, beyond * (attached & ~crossed))
    # A dot hides too little for a stroke to be under it and show nowhere around.
    text[y, x] = np.minimum(printed, 2 * arrays.closing(beyond, 5))
    lines[y, x] = np.where(present[period] & ~crossed, np.minimum(dots, ink), rules)
    followed[y, x] |= arrays.above(np.minimum(dots, ink).astype(np.uint8), MIN_HINT)


def _phase(profile: Array) -> Array:
    """Return how many periods have passed at each pixel of a line's ink; dots lie at the halves."""
    profile, length = profile - profile.mean(), 16 * len(profile)
    spectrum, frequencies = np.abs(np.fft.rfft(profile, length)), np.fft.rfftfreq(length)
    possible = (frequencies > 1 / PITCHES[1]) & (frequencies < 1 / PITCHES[0])
    frequency = frequencies[possible][spectrum[possible].argmax()]
    steady = frequency * np.arange(len(profile))
    turned = profile * np.exp(-2j * np.pi * steady)
    # A Gaussian blur, which at this width is far quicker in the frequency domain.
    mirrored = np.concatenate([turned, turned[-2:0:-1]])
    blur = np.exp(-2 * (np.pi * PHASE_WINDOW / frequency * np.fft.fftfreq(len(mirrored))) ** 2)
    local = np.fft.ifft(np.fft.fft(mirrored) * blur)[: len(profile)]
    return np.asarray(steady + np.unwrap(np.angle(local)) / (2 * np.pi) + 0.5)


def _shifted(strip: Array, up: Array) -> Array:
    """Return each column of `strip` moved up by a fraction of a pixel."""
    y, x = np.indices(strip.shape, np.float32)
    return cv2.remap(strip.astype(np.float32), x, y + up.astype(np.float32), cv2.INTER_LINEAR)
