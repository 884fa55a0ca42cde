"""Find square and round tick boxes, and say which are ticked."""

import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.boxes import window
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import HALF, STROKE
from ..evidence.layers import Found, Layers
from .box_outlines import MIN_GAP, MIN_SPACE, Candidates, Outline, Outlines, others_like
from .box_states import is_overtyped, state_of

# A round box that is no larger than this could be an O, unless one like it is ticked.
MAX_LETTER_O = 1.6  # x-heights
# A box no taller than a small letter counts only in a list of several empty ones.
MIN_LONE = 0.95  # x-heights
MAX_LABEL_GAP = 7.0  # x-heights
MIN_KNOWN = 2  # squares, one of them empty, which show the size of the page's other boxes
MAX_OFFSET = 0.4  # sides, between the boxes of one row or column
MAX_SKEW = 0.03
MAX_STEP = 14  # sides, down to the next box of a list
MAX_SPECK = 5  # pixels
MAX_WALLS = 0.22  # of the width of a box with rounded corners
MIN_LONE_SIDE = 0.95  # of each side is inked, in a box with no empty one like it
# Ink this far from a box that hangs on to it is its tick: left, up, right and down.
TICK_REACH = (0.4, 1.0, 0.45, 0.4)  # of its side


def find_tick_boxes(layers: Layers) -> Found:
    """The mask holds each box with its tick; the findings are "ticked" and "unticked"."""
    mask, ink = arrays.blank(layers.ink), arrays.above(layers.ink, STROKE)
    if layers.runs_down:
        return Found(mask)
    candidates = Candidates(ink)
    # Most pages have no box, and trying every letter of them is slow.
    for only_spaced in (True, False):
        outlines = Outlines(candidates.outlines(only_spaced))
        alone = (o for o in outlines.all if _stands_alone(o, outlines, ink, layers))
        states = {o: state_of(o, ink, layers.print) for o in alone}
        sure = [o for o, state in states.items() if state and _is_no_letter(o, state, ink)]
        if not sure:
            return Found(mask)
    empty = Outlines(o for o in sure if states[o] == "empty")
    sure = [
        o
        for o in sure
        if o.side >= MIN_LONE * X_HEIGHT or (states[o] == "empty" and _is_one_of_several(o, empty))
    ]
    empty, kept = Outlines(o for o in sure if states[o] == "empty"), {*sure}
    states = {o: state for o, state in states.items() if o in kept or _in_list(o, empty)}
    squares = [o for o in sure if not o.is_round and empty.like(o).any()]
    if len(squares) >= MIN_KNOWN:
        states = _with_whole_lists(states, squares, ink, layers)
    states = {outline: state for outline, state in states.items() if state}
    findings, boxes = [], Outlines(states)
    is_empty = np.array([state == "empty" for state in states.values()], bool)
    for outline, state in states.items():
        alike = is_empty[boxes.like(outline) & boxes.other_than(outline)]
        if _is_believed(outline, state, alike, ink):
            _paint(outline, ink, mask)
            box = (outline.left, outline.top, outline.right, outline.bottom)
            kind = "unticked" if state == "empty" else "ticked"
            findings.append(Finding(kind, box, outline.confidence))
    return Found(mask, findings)


def _with_whole_lists(
    states: dict[Outline, str], known: list[Outline], ink: Mask, layers: Layers
) -> dict[Outline, str]:
    """With the worn and the overtyped boxes that stand in line with the `known` squares."""
    states, known, others = dict(states), list(known), [*others_like(Outlines(known), ink)]
    taken = arrays.blank(ink)

    def take(box: Outline) -> None:
        taken[window((box.left, box.top, box.left, box.top), box.side - 1, box.side - 1)] = 255

    for box in filter(states.get, states):
        take(box)
    while True:
        so_far = Outlines(known)
        listed = {other: None for other in others if _in_list(other, so_far)}
        if not listed:
            return states
        others = [other for other in others if other not in listed]
        for box in (box for box in listed if not taken[box.top, box.left]):
            state = state_of(box, ink, layers.print)
            if is_overtyped(box, state, ink):
                states[box] = "blotted"
            elif _stands_alone(box, so_far, ink, layers):
                states[box] = state
            if states.get(box):
                take(box)
            if states.get(box) == "empty":
                known.append(box)


def _in_list(box: Outline, known: Outlines, among: Array | bool = True) -> bool:
    """Whether it is in the row or the column of a `known` box of its size."""
    x, y = abs(known.left - box.left) / box.side, abs(known.top - box.top) / box.side
    in_line = (y < MAX_OFFSET + MAX_SKEW * x) | ((x < MAX_OFFSET) & (y < MAX_STEP))
    return bool((in_line & known.like(box) & among).any())


def _is_one_of_several(box: Outline, empty: Outlines) -> bool:
    others = empty.other_than(box) & empty.like(box)
    return bool(others.sum() >= MIN_KNOWN) and _in_list(box, empty, others)


def _is_no_letter(box: Outline, state: str, ink: Mask) -> bool:
    """Heavy typewriting has squarish letters that stand apart, but not a word's space apart."""
    gap = int(max(MIN_SPACE * X_HEIGHT, box.side / 3))
    left, top = max(0, box.left - gap), max(0, box.top - 3)
    around = ink[top : box.bottom + 3, left : box.right + gap]
    inside, rows = arrays.blank(around), slice(box.top - top, box.bottom - top)
    inside[rows, box.left - left : box.right - left] = 255
    parts = Components.of(around)
    own = parts.mask(parts.count(inside) > 0)
    # A tick may run out of the upper half; what reaches out lower down is the next letter.
    fused = own[rows][box.side // 2 :, [0, -1]].any() and box.left > 0
    if fused or np.count_nonzero((around & ~own)[rows]) > MAX_SPECK:
        return False
    if box.is_round:
        return True
    # An O holds a square too, but bulges out of it.
    if state == "empty" and np.count_nonzero(own & ~arrays.dilate(inside, 3)) > MAX_SPECK:
        return False
    walls = np.mean(ink[box.top + box.side // 2, box.left : box.right] > 0)
    thin = box.side > MAX_LETTER_O * X_HEIGHT and (state != "empty" or walls < MAX_WALLS)
    return bool(thin or _has_corners(box, ink))


def _has_corners(box: Outline, ink: Mask) -> bool:
    own = ink[box.top : box.bottom, box.left : box.right]
    return bool(sum(own[::a, ::b][:2, :2].any() for a in (1, -1) for b in (1, -1)) >= 3)


def _stands_alone(box: Outline, outlines: Outlines, ink: Mask, layers: Layers) -> bool:
    """Whether it is no letter of a word and no box of a comb, and has a label."""
    gaps = np.maximum(outlines.left - box.right, box.left - outlines.right)
    beside = outlines.other_than(box) & (abs(outlines.top - box.top) < box.side / 2)
    touching = np.flatnonzero(beside & (gaps < 0.6 * box.side))
    if any(_has_corners(outlines.all[n], ink) for n in touching):
        return False
    rows, near, far = (
        slice(box.top + box.side // 4, box.bottom),
        int(MIN_GAP * X_HEIGHT),
        int(MAX_LABEL_GAP * X_HEIGHT),
    )
    close = (
        ink[rows, max(0, box.left - near - 2) : max(0, box.left - 2)],
        ink[rows, box.right + 2 : box.right + near],
    )
    labels = (
        layers.print[rows, max(0, box.left - far) : max(0, box.left - 2)],
        layers.print[rows, box.right + 2 : box.right + far],
    )
    crowded = any(side.any(1).mean() > 0.45 for side in close)
    return not crowded and any(np.count_nonzero(side > HALF) > 2 * X_HEIGHT for side in labels)


def _is_believed(box: Outline, state: str, alike: Array, ink: Mask) -> bool:
    """A bullet is filled too, and an O is round: those need their like beside them.

    `alike` says of each other box of its shape whether it is empty.
    """
    if state in ("filled", "blotted") and not alike.any():
        return False
    if not box.is_round:
        # Bold capitals and Chinese characters come near to a square, but not as near as a box.
        whole = box.confidence >= MIN_LONE_SIDE
        return bool(alike.any() or (whole and (len(alike) or _is_clear(box, ink))))
    mixed = (alike != (state == "empty")).any()
    large = box.side > MAX_LETTER_O * X_HEIGHT and state == "empty"
    return bool(mixed or (large and len(alike)))


def _is_clear(box: Outline, ink: Mask) -> bool:
    """Whether nothing hangs on to its foot, as it does where underlined letters close a square."""
    beside = ink[box.bottom - 3 : box.bottom + 3]
    left, right = (
        beside[:, max(0, box.left - 5) : max(0, box.left - 2)],
        beside[:, box.right + 2 : box.right + 5],
    )
    return not (left.any() or right.any())


def _paint(box: Outline, ink: Mask, mask: Mask) -> None:
    left, up, right, down = (round(share * box.side) for share in TICK_REACH)
    x, y = max(0, box.left - left), max(0, box.top - up)
    area = np.s_[y : box.bottom + down, x : box.right + right]
    own = arrays.blank(ink[area])
    own[box.top - y : box.bottom - y, box.left - x : box.right - x] = 255
    parts = Components.of(ink[area] | own)
    joined = parts.mask(parts.count(own) > 0)
    mask[area] |= arrays.dilate(joined, 5) & ~(ink[area] & ~joined)
