"""Accept the network's rules where they have a line's geometry."""

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Mask
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import HALF, SURE
from ..evidence.layers import Found, Groups, Layers
from ..evidence.lines import LONG, MAX_GAP, MIN_LENGTH, line_components, line_mask

# A dotted line on the baseline is hidden by letters for about this long.
MAX_HIDDEN = 2.5  # x-heights
MIN_CERTAINTY_SHORT, MIN_CERTAINTY_LONG = 0.85, 0.68
MIN_CERTAINTY_PIECE = 0.75
MAX_DOT = 0.45  # x-heights
MAX_ELLIPSIS = 4  # dots
# A typewriter's full stop is larger than a dot, and told from a dash by being round.
MAX_STOP = 0.9  # x-heights
# Each dot of a line on the baseline could be a full stop, but so many in a row cannot.
VERY_LONG = 12.0  # x-heights
MIN_SURE_SHARE = 0.15

_BELOW = np.ones((X_HEIGHT, 9), np.uint8)


def find_lines(layers: Layers, boxes: Mask) -> Found:
    """Return the page's lines, solid or broken, but for those of the tick `boxes`."""
    dotted = arrays.blank(layers.ink) if layers.dotted is None else layers.dotted
    proposed = layers.proposed(layers.rules) & ~boxes
    if not cv2.countNonZero(proposed):
        return Found(dotted)
    across, down = MAX_HIDDEN * X_HEIGHT, MAX_GAP * X_HEIGHT / 2
    uprights = line_mask(proposed, True, LONG * X_HEIGHT)
    # An upright line nearby must not lend the dots of an ellipsis its length.
    proposed &= ~_ellipses(proposed & ~arrays.dilate(uprights, 5, 1), across, down)
    groups = Groups.of(proposed, across, down)
    length = np.maximum(groups.parts.width - across, groups.parts.height - down) / X_HEIGHT
    needed = np.where(length < LONG, MIN_CERTAINTY_SHORT, MIN_CERTAINTY_LONG)
    accepted = (length >= MIN_LENGTH) & (groups.mean(layers.certainty) >= needed)
    # A short level line with nothing standing on it is a dash.
    under = cv2.dilate(arrays.above(layers.print, HALF), _BELOW, anchor=(4, len(_BELOW) - 1))
    level = groups.parts.height - down < 0.5 * X_HEIGHT
    accepted &= (length >= LONG) | ~level | (groups.mean(under) > 0.5)
    sure = groups.mean(arrays.above(layers.certainty, SURE))
    mask = groups.mask(accepted | ((length >= VERY_LONG) & (sure >= MIN_SURE_SHARE)))
    mask = (_without_strays(mask, uprights, layers) if cv2.countNonZero(mask) else mask) | dotted
    findings = []
    for vertical in (False, True):
        lines = line_components(mask, vertical, MIN_LENGTH * X_HEIGHT)
        confidence = lines.total(layers.certainty & mask) / np.maximum(255 * lines.count(mask), 1)
        findings += [
            Finding("rule", lines.box(n), float(confidence[n])) for n in range(1, len(lines))
        ]
    return Found(mask, findings)


def _without_strays(mask: Mask, uprights: Mask, layers: Layers) -> Mask:
    """Return `mask` without the doubtful pieces that lie beside its long lines, and not on them.

    Those are strokes of letters, which would be accepted only because they adjoin a rule.
    """
    long = arrays.dilate(line_mask(mask, False, LONG * X_HEIGHT), 5, 1)
    courses = arrays.dilate(long, 4 * MAX_HIDDEN * X_HEIGHT, 1)
    long |= arrays.dilate(uprights, 1, 5)
    rest = Groups.of(mask & ~long, 3, 3)
    dot = rest.parts.extent <= MAX_DOT * X_HEIGHT
    in_line = rest.mean(courses) > 0.8
    sure = rest.mean(layers.certainty) >= MIN_CERTAINTY_PIECE
    sure &= rest.mean(layers.rules) > 2 * rest.mean(layers.handwriting)
    # A short level stroke between letters is a dash, or a stem in a word that lies on its side.
    printed = arrays.above(layers.print, HALF)
    between = arrays.closing(printed, LONG * X_HEIGHT, 1) | arrays.closing(
        arrays.dilate(printed, 7, 1), 1, X_HEIGHT
    )
    level = rest.parts.height < np.minimum(MAX_STOP * X_HEIGHT, 0.7 * rest.parts.width)
    sure &= in_line | ~level | (rest.mean(between) < 0.6)
    return mask & long | rest.mask(sure | (dot & in_line))


def _ellipses(proposed: Mask, across: float, down: float) -> Mask:
    """Return the mask of dots that are too few for a line: an ellipsis, and its full stop."""
    pieces = Components.of(proposed)
    dots = pieces.extent <= X_HEIGHT * np.where(2 * pieces.height > pieces.width, MAX_STOP, MAX_DOT)
    if np.count_nonzero(dots[1:]) < 2:
        return np.zeros_like(proposed)
    groups, group = Groups.of(proposed, across, down), np.zeros(len(pieces), int)
    group[pieces.owners] = groups.owners
    largest = np.zeros(len(groups.parts))
    np.maximum.at(largest, group, dots * pieces.area)
    # Crumbs off the letters' feet are not counted.
    count = np.bincount(group, dots & (3 * pieces.area > largest[group]), len(largest))
    short = groups.parts.width - across < 2 * LONG * X_HEIGHT
    level = groups.parts.height - down < MAX_STOP * X_HEIGHT
    return pieces.mask(dots & (short & level & (count > 1) & (count <= MAX_ELLIPSIS))[group])
