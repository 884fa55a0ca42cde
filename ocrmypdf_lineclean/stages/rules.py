"""Accept the network's rules where they have a line's geometry, and trace them."""

from __future__ import annotations

from dataclasses import dataclass

import cv2
import numpy as np

from . import arrays
from .arrays import TEXT_HEIGHT, Array, Components
from .layers import Finding, Found, Groups, Layers

# The widest gap between the dots of a leader or the dashes of a line.
MAX_GAP = 1.1  # text heights
# A dotted line on the baseline is hidden by letters for about this long.
MAX_HIDDEN = 2.5  # text heights
# A bar under two letters is this long. Hyphens and the strokes of letters are shorter.
MIN_LENGTH = 1.3  # text heights
# Longer than an em dash or an ellipsis, so punctuation never qualifies.
LONG = 3.5  # text heights
MIN_CERTAINTY_SHORT, MIN_CERTAINTY_LONG = 0.85, 0.68
MIN_CERTAINTY_PIECE = 0.75
MAX_DOT = 0.45  # text heights
MAX_ELLIPSIS = 4  # dots
# A typewriter's full stop is larger than a dot, and told from a dash by being round.
MAX_STOP = 0.9  # text heights
# Each dot of a line on the baseline could be a full stop, but so many in a row cannot.
VERY_LONG = 12.0  # text heights
MIN_SURE_SHARE = 0.15
SURE = 185  # of 255
# A ruled line strays less than this from a smooth arc, and a hand more.
MAX_WOBBLE = 0.3  # pixels
MAX_PEN_LINE = 35.0  # text heights; about six words

_BELOW = np.ones((TEXT_HEIGHT, 9), np.uint8)


@dataclass(frozen=True)
class Rule:
    """A straight line from left to right, or from top to bottom if it is vertical."""

    start: tuple[float, float]
    end: tuple[float, float]
    vertical: bool

    @property
    def length(self) -> float:
        return float(np.hypot(*np.subtract(self.end, self.start)))


def settle_lines(layers: Layers) -> None:
    """Give each level line wholly to the rules or to the marks, in place; their sum stays.

    Through a word, a printed line looks like a pen's, so the network changes its mind along it.
    """
    either = cv2.add(layers.rules, layers.marks)
    if not (layers.marks.max() > 100 and layers.rules.max() > 100):
        return
    mask = layers.proposed(either)
    lines = _lines(mask, False, LONG * TEXT_HEIGHT)
    rules, marks = layers.rules, layers.marks
    ruled = lines.total(rules) / np.maximum(lines.total(either), 1)
    for n in np.flatnonzero((ruled > 0.05) & (ruled < 0.97)):
        window = lines.window(n)
        own = lines.labels[window] == n
        cover = np.where(own, either[window], 0).astype(np.float32)
        # A pen can be straight for a few words, and a rule on a curled page is not straight.
        needed = (0.35, 0.05) if _wobble(cover) < MAX_WOBBLE else (0.9, 0.5)
        is_rule = ruled[n] > needed[int(lines.width[n] > MAX_PEN_LINE * TEXT_HEIGHT)]
        winner, loser = (rules, marks) if is_rule else (marks, rules)
        winner[window][own], loser[window][own] = either[window][own], 0


def _wobble(cover: Array) -> float:
    """How far the middle of a roughly level line strays from a parabola, in pixels."""
    weights = cover.sum(0)
    x = np.flatnonzero(weights > 0.5 * weights.mean())
    if len(x) < TEXT_HEIGHT:
        return 0.0
    middle = (np.arange(len(cover)) @ cover)[x] / weights[x]
    return float(np.quantile(np.abs(middle - np.polyval(np.polyfit(x, middle, 2), x)), 0.7))


def find_rules(layers: Layers, dotted: Array) -> Found:
    """Return the page's lines, solid or broken, in working coordinates.

    The mask `dotted` holds lines that need no more proof.
    """
    proposed = layers.proposed(layers.rules)
    if not cv2.countNonZero(proposed):
        return Found(dotted)
    across, down = MAX_HIDDEN * TEXT_HEIGHT, MAX_GAP * TEXT_HEIGHT / 2
    proposed &= ~_ellipses(proposed, across, down)
    groups = Groups.of(proposed, across, down)
    length = np.maximum(groups.parts.width - across, groups.parts.height - down) / TEXT_HEIGHT
    needed = np.where(length < LONG, MIN_CERTAINTY_SHORT, MIN_CERTAINTY_LONG)
    accepted = (length >= MIN_LENGTH) & (groups.mean(layers.certainty) >= needed)
    # A short level line with nothing standing on it is a dash.
    under = cv2.dilate(arrays.above(layers.print, 127), _BELOW, anchor=(4, len(_BELOW) - 1))
    level = groups.parts.height - down < 0.5 * TEXT_HEIGHT
    accepted &= (length >= LONG) | ~level | (groups.mean(under) > 0.5)
    sure = groups.mean(arrays.above(layers.certainty, SURE))
    mask = groups.mask(accepted | ((length >= VERY_LONG) & (sure >= MIN_SURE_SHARE)))
    mask = (_without_strays(mask, layers) if cv2.countNonZero(mask) else mask) | dotted
    findings = []
    for vertical in (False, True):
        lines = _lines(mask, vertical, MIN_LENGTH * TEXT_HEIGHT)
        confidence = lines.total(layers.certainty & mask) / np.maximum(255 * lines.count(mask), 1)
        findings += [
            Finding("rule", lines.box(n), float(confidence[n])) for n in range(1, len(lines))
        ]
    return Found(mask, findings)


def _without_strays(mask: Array, layers: Layers) -> Array:
    """`mask` without the doubtful pieces that lie beside its long lines, and not on them.

    Those are strokes of letters, which would otherwise be believed for the company they keep.
    """
    long = arrays.dilate(_line_mask(mask, False, LONG * TEXT_HEIGHT), 5, 1)
    long |= arrays.dilate(_line_mask(mask, True, LONG * TEXT_HEIGHT), 1, 5)
    rest = Groups.of(mask & ~long, 3, 3)
    dot = rest.parts.extent <= MAX_DOT * TEXT_HEIGHT
    in_line = rest.mean(arrays.dilate(long, 4 * MAX_HIDDEN * TEXT_HEIGHT, 1)) > 0.8
    sure = rest.mean(layers.certainty) >= MIN_CERTAINTY_PIECE
    sure &= rest.mean(layers.rules) > 2 * rest.mean(layers.handwriting)
    return np.asarray(mask & long | rest.mask(sure | (dot & in_line))) & ~_brackets(mask, layers)


def _brackets(mask: Array, layers: Layers) -> Array:
    """Brackets, ones and other thin letters, which in a column look like a dashed line."""
    upright = cv2.findContours(
        arrays.opening(mask, 1, TEXT_HEIGHT / 2), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
    )[0]
    if all(cv2.boundingRect(outline)[3] > 2.3 * TEXT_HEIGHT for outline in upright):
        return np.zeros_like(mask)
    parts = Components.of(arrays.above(layers.ink, 150))
    width, height = parts.width / TEXT_HEIGHT, parts.height / TEXT_HEIGHT
    thin = (width < 0.7) & (height > 0.9) & (height < 2.3) & (parts.count(mask) > 0)
    letters = arrays.above(layers.print, 150) & ~parts.mask(thin)
    beside = parts.count(arrays.dilate(letters, 1.4 * TEXT_HEIGHT, 1)) > 0.4 * parts.area
    return arrays.dilate(parts.mask(thin & beside), 3)


def _ellipses(proposed: Array, across: float, down: float) -> Array:
    """The mask of dots that are too few for a line: an ellipsis, perhaps with a full stop."""
    # An upright line nearby must not lend them its length.
    proposed = proposed & ~arrays.dilate(_line_mask(proposed, True, LONG * TEXT_HEIGHT), 5, 1)
    pieces = Components.of(proposed)
    dots = pieces.extent <= TEXT_HEIGHT * np.where(
        2 * pieces.height > pieces.width, MAX_STOP, MAX_DOT
    )
    if np.count_nonzero(dots[1:]) < 2:
        return np.zeros_like(proposed)
    groups, group = Groups.of(proposed, across, down), np.zeros(len(pieces), int)
    group[pieces.owners] = groups.owners
    largest = np.zeros(len(groups.parts))
    np.maximum.at(largest, group, dots * pieces.area)
    # Crumbs off the letters' feet are not counted.
    count = np.bincount(group, dots & (3 * pieces.area > largest[group]), len(largest))
    short = groups.parts.width - across < 2 * LONG * TEXT_HEIGHT
    level = groups.parts.height - down < MAX_STOP * TEXT_HEIGHT
    return pieces.mask(dots & (short & level & (count > 1) & (count <= MAX_ELLIPSIS))[group])


def _line_mask(mask: Array, vertical: bool, shortest: float) -> Array:
    """The lines of one direction. Thickening them first lets a skew of 10 degrees through."""
    if vertical:
        joined = arrays.closing(arrays.dilate(mask, 3, 1), 1, 0.45 * TEXT_HEIGHT)
        return arrays.closing(_stretches(joined, shortest, vertical), 3, TEXT_HEIGHT)
    thick = arrays.dilate(mask, 1, 5)
    # Close-set upright lines would fuse into one wide bar if their gaps were closed.
    thick &= ~arrays.opening(thick, 1, TEXT_HEIGHT)
    return _stretches(arrays.closing(thick, MAX_GAP * TEXT_HEIGHT, 1), shortest, vertical)


def _stretches(mask: Array, shortest: float, vertical: bool) -> Array:
    """What runs on for `shortest` pixels. A sloping line does so in steps, which are joined."""
    step = min(shortest, MIN_LENGTH * TEXT_HEIGHT)
    runs = arrays.opening(mask, *((1, step) if vertical else (step, 1)))
    if step < shortest:
        outlines = cv2.findContours(runs, cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE)[0]
        short = [o for o in outlines if cv2.boundingRect(o)[2 + vertical] < shortest]
        cv2.drawContours(runs, short, -1, 0, cv2.FILLED)
    return runs


def _lines(mask: Array, vertical: bool, shortest: float) -> Components:
    return Components.of(_line_mask(mask, vertical, shortest))


def trace_rules(mask: Array) -> list[Rule]:
    """Fit a straight line to each horizontal and each vertical line of a rule mask."""
    rules = []
    for vertical, shortest in ((False, 1.1 * TEXT_HEIGHT), (True, 0.7 * TEXT_HEIGHT)):
        lines = _lines(mask, vertical, shortest)
        y, x = np.divmod(lines.pixels, mask.shape[1])
        along, across = (y + 0.5, x + 0.5) if vertical else (x + 0.5, y + 0.5)
        count = np.maximum(lines.area, 1)
        mean_along, mean_across, square, product = (
            np.bincount(lines.owners, values, len(lines)) / count
            for values in (along, across, along * along, along * across)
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
