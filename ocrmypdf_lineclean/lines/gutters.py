"""Cut rows of ink into lines: at wide gaps, at gutters and at upright rules."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..cleaning.evidence.lines import Rule
from ..core.arrays import X_HEIGHT, Array, Mask
from ..core.findings import Box
from ..document.lines import WHOLE, Line, Span
from .chains import REACH, baseline_and_height
from .pieces import LETTER_HEIGHTS, MIN_TALL

# A gap ends a line if it is this wide, and this many of the page's usual spaces.
MIN_GAP, MIN_SPACES = 1.4, 1.9  # x-heights; times
SPACES = (0.3, 2.5)  # x-heights; the first is beyond twice the usual gap between letters
MAX_SPACE = 1.3  # of the pitch of the letters, as in typing; more are the gaps of a table
BODY_HEIGHT = 1.7  # x-heights; taller letters have wider spaces
# A narrower gap is a gutter if white space runs on from it through the gaps of so many rows.
MIN_GUTTER, MIN_GUTTER_SPACES, GUTTER_ROWS = 0.8, 1.25, 4  # x-heights; times; rows
# In typing, plain spaces line up too. They are gutters only where so many lie at one pitch.
MIN_REGULAR, PITCH_TOLERANCE = 6, 0.08
MIN_WALLED_GAP = 0.3  # x-heights, at a cell's border; a streak through a word leaves less
GUTTER_CORE = 0.4  # x-heights across, that are white all the way
GUTTER_REACH = 20  # x-heights up and down


def gaps_of(row: Array) -> Array:
    """Return (n - 1, 2): where the bare paper before each further piece starts and ends."""
    return np.column_stack([np.maximum.accumulate(row[:-1, 2]), row[1:, 0]])


def cut_into_lines(
    rows: list[Array], ink: Mask, rules: Sequence[Rule] = (), combs: Sequence[Box] = ()
) -> Iterator[Line]:
    """Return the lines of `rows`, which were chained from `ink`. No comb is cut."""
    shapes, space = [*map(baseline_and_height, rows)], _usual_space(rows)
    spaces = _spaces(rows, shapes)
    uprights = np.array([(*r.start, *r.end) for r in rules if r.vertical]).reshape(-1, 4)
    for row, (baseline, height) in zip(rows, shapes, strict=True):
        spans, unit = gaps_of(row), max(X_HEIGHT, height / BODY_HEIGHT)
        width, levels = np.diff(spans).ravel() / unit, _levels(spans, baseline, height)
        wide = max(MIN_GAP, MIN_SPACES * space)
        cuts, gutters = width > wide, []
        for n in np.flatnonzero(~cuts & (width > MIN_GUTTER)):
            strip = _spaces_in_strip(spans[n].mean(), levels[n], spaces, ink)
            if len(strip) >= GUTTER_ROWS:
                gutters.append(n)
                cuts[n] = width[n] > MIN_GUTTER_SPACES * space
                cuts[n] |= _is_between_gaps(levels[n], strip, wide * unit)
        cuts[gutters] |= _are_regular(spans[gutters, 1])
        middle = float(baseline[:, 1].mean()) - height / 2
        boxed = [(box[0], box[2]) for box in combs if box[1] < middle < box[3]]
        walls, middles = _walls(uprights, baseline, height, boxed), row[:, ::2].mean(1)
        is_walled = np.diff(np.searchsorted(walls, np.maximum.accumulate(middles))) > 0
        cuts |= is_walled & (width > MIN_WALLED_GAP)
        for start, end in boxed:
            cuts &= (spans[:, 0] < start) | (spans[:, 1] > end)
        for pieces in np.split(row, np.flatnonzero(cuts) + 1):
            if (pieces[:, 3] - pieces[:, 1]).max() >= _least_letter(height):
                yield _line(pieces, walls, boxed)


def _levels(spans: Array, baseline: Array, height: float) -> Array:
    return np.asarray(np.interp(spans[:, 0], *baseline.T) - height / 2)


def _spaces(rows: list[Array], shapes: list[tuple[Array, float]]) -> Array:
    """Return (n, 4), from the top down: left, right, level, and whether the row goes on after it.

    They are the gaps that may be of a gutter, and the paper after each row.
    """
    found = [np.zeros((0, 4))]
    for row, (baseline, height) in zip(rows, shapes, strict=True):
        spans = np.vstack([gaps_of(row), (row[-1, 2], row[-1, 2] + REACH * height)])
        is_inner = np.arange(len(spans)) < len(spans) - 1
        found.append(np.column_stack([spans, _levels(spans, baseline, height), is_inner]))
    spaces = np.vstack(found)
    spaces = spaces[spaces[:, 1] - spaces[:, 0] > MIN_GUTTER * X_HEIGHT]
    return spaces[np.argsort(spaces[:, 2])]


def _is_between_gaps(level: float, strip: Array, wide: float) -> bool:
    """Whether rows above and below it have wide gaps, as where a scrap of a rule narrows one."""
    left, right, levels, is_inner = strip.T
    others = levels[(right - left > wide) & (is_inner > 0)]
    return len(others) >= GUTTER_ROWS and bool(others[0] < level < others[-1])


def _usual_space(rows: list[Array]) -> float:
    """Return the width of the page's usual space between words, in x-heights."""
    gaps = np.concatenate([[0], *(np.diff(gaps_of(row)).ravel() for row in rows)]) / X_HEIGHT
    pitches = np.concatenate([[0], *(np.diff(row[:, 0]) for row in rows)]) / X_HEIGHT
    spaces = gaps[(gaps > 2 * np.median(gaps) + SPACES[0]) & (gaps < SPACES[1])]
    return float(min(np.median(spaces), MAX_SPACE * np.median(pitches))) if len(spaces) else 0


def _are_regular(starts: Array) -> bool:
    """Whether these are the columns of a crowded table."""
    if len(starts) <= MIN_REGULAR:
        return False
    pitches = np.diff(starts)
    is_usual = abs(pitches / np.median(pitches) - 1) < PITCH_TOLERANCE
    return bool(is_usual.sum() >= MIN_REGULAR)


def _least_letter(height: float) -> float:
    return max(LETTER_HEIGHTS[0] * X_HEIGHT, min(MIN_TALL * X_HEIGHT, height / 2))


def _spaces_in_strip(x: float, y: float, spaces: Array, ink: Mask) -> Array:
    """Return the `spaces` that the upright white strip through a point crosses."""
    half, top = GUTTER_CORE * X_HEIGHT / 2, max(0, int(y - GUTTER_REACH * X_HEIGHT))
    strip = ink[top : int(y + GUTTER_REACH * X_HEIGHT), max(0, int(x - half)) : int(x + half) + 1]
    inked = np.concatenate([[0], np.flatnonzero(strip.any(1)), [len(strip)]]) + top
    below = int(np.clip(np.searchsorted(inked, y), 1, len(inked) - 1))
    start, end = np.searchsorted(spaces[:, 2], inked[below - 1 : below + 1])
    level = spaces[start:end]
    return level[(level[:, 0] < x) & (level[:, 1] > x)]


def _walls(uprights: Array, baseline: Array, height: float, boxed: list[Span]) -> Array:
    """Return the x of each rule that runs through a row, from the left."""
    x0, top, x1, bottom = uprights.T
    foot = np.interp((x0 + x1) / 2, *baseline.T)
    x = x0 + (x1 - x0) * (foot - top) / np.maximum(bottom - top, 1)
    through = (top < foot - 0.55 * height) & (bottom > foot - 0.15 * height)
    for start, end in boxed:
        through &= (x < start) | (x > end)
    return np.sort(x[through])


def _line(pieces: Array, walls: Array, boxed: list[Span]) -> Line:
    start, end = pieces[0, ::2].mean(), pieces[-1, ::2].mean()
    before = walls[walls < start].max(initial=WHOLE[0])
    after = walls[walls > end].min(initial=WHOLE[1])
    combs = tuple(comb for comb in boxed if comb[0] < end and comb[1] > start)
    sides = float(before), float(after)
    return Line(*baseline_and_height(pieces), pieces.astype(float), walls=sides, combs=combs)
