"""Find square and round tick boxes, and say which are ticked."""

import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Mask
from ...core.components import Components
from ...core.findings import Finding
from ...core.levels import HALF, STROKE
from ..evidence.layers import Found, Layers
from .box_outlines import MIN_GAP, MIN_SPACE, Candidates, Outline, others_like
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
SAME_SIZE = 0.15  # of a side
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
        outlines = [*candidates.outlines(only_spaced)]
        alone = (o for o in outlines if _stands_alone(o, outlines, ink, layers))
        states = {o: state_of(o, ink, layers.print) for o in alone}
        sure = [o for o, state in states.items() if state and _is_no_letter(o, state, ink)]
        if not sure:
            return Found(mask)
    empty = [o for o in sure if states[o] == "empty"]
    sure = [o for o in sure if o.side >= MIN_LONE * X_HEIGHT or _is_one_of_several(o, empty)]
    empty = [o for o in empty if o in sure]
    states = {o: state for o, state in states.items() if o in sure or _in_list(o, empty)}
    squares = [o for o in sure if not o.is_round and any(_are_alike(o, e) for e in empty)]
    if len(squares) >= MIN_KNOWN:
        states = _with_whole_lists(states, squares, ink, layers)
    findings = []
    for outline, state in states.items():
        if state and _is_believed(outline, states, ink):
            _paint(outline, ink, mask)
            box = (outline.left, outline.top, outline.right, outline.bottom)
            kind = "unticked" if state == "empty" else "ticked"
            findings.append(Finding(kind, box, outline.confidence))
    return Found(mask, findings)


def _with_whole_lists(
    states: dict[Outline, str], known: list[Outline], ink: Mask, layers: Layers
) -> dict[Outline, str]:
    """With the worn and the overtyped boxes that stand in line with the `known` squares."""
    states, known, others = dict(states), list(known), [*others_like(known, ink)]
    while listed := [other for other in others if _in_list(other, known)]:
        for box in listed:
            others.remove(box)
            found = (o for o, state in states.items() if state)
            if any(max(abs(o.left - box.left), abs(o.top - box.top)) < o.side for o in found):
                continue
            state = state_of(box, ink, layers.print)
            if is_overtyped(box, state, ink):
                states[box] = "blotted"
            elif _stands_alone(box, known, ink, layers):
                states[box] = state
            if states.get(box) == "empty":
                known.append(box)
    return states


def _are_alike(box: Outline, other: Outline) -> bool:
    apart = abs(other.side - box.side), abs(other.right - other.left - (box.right - box.left))
    return other.is_round == box.is_round and max(apart) <= SAME_SIZE * box.side


def _in_list(box: Outline, known: list[Outline]) -> bool:
    """Whether it is in the row or the column of a `known` box of its size."""
    alike = [other for other in known if _are_alike(box, other)]
    offsets = (np.abs((o.left - box.left, o.top - box.top)) / box.side for o in alike)
    return any(
        y < MAX_OFFSET + MAX_SKEW * x or (x < MAX_OFFSET and y < MAX_STEP) for x, y in offsets
    )


def _is_one_of_several(box: Outline, empty: list[Outline]) -> bool:
    others = [other for other in empty if other is not box and _are_alike(box, other)]
    return box in empty and len(others) >= MIN_KNOWN and _in_list(box, others)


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
    window = ink[box.top : box.bottom, box.left : box.right]
    return bool(sum(window[::a, ::b][:2, :2].any() for a in (1, -1) for b in (1, -1)) >= 3)


def _stands_alone(box: Outline, outlines: list[Outline], ink: Mask, layers: Layers) -> bool:
    """Whether it is no letter of a word and no box of a comb, and has a label."""
    for other in outlines:
        gap = max(other.left - box.right, box.left - other.right)
        beside = other is not box and abs(other.top - box.top) < box.side / 2
        if beside and gap < 0.6 * box.side and _has_corners(other, ink):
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


def _is_believed(box: Outline, states: dict[Outline, str], ink: Mask) -> bool:
    """A bullet is filled too, and an O is round: those need their like beside them."""
    alike = [
        state for other, state in states.items() if other is not box and _are_alike(box, other)
    ]
    if states[box] in ("filled", "blotted"):
        return "empty" in alike and _is_believed(box, {**states, box: "marked"}, ink)
    if not box.is_round:
        # Bold capitals and Chinese characters come near to a square, but not as near as a box.
        whole = box.confidence >= MIN_LONE_SIDE
        return "empty" in alike or (whole and (any(alike) or _is_clear(box, ink)))
    kinds = {states[box] == "empty", *(state == "empty" for state in alike if state)}
    return any(alike) and (
        len(kinds) == 2 or (box.side > MAX_LETTER_O * X_HEIGHT and kinds == {True})
    )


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
    window = np.s_[y : box.bottom + down, x : box.right + right]
    own = arrays.blank(ink[window])
    own[box.top - y : box.bottom - y, box.left - x : box.right - x] = 255
    parts = Components.of(ink[window] | own)
    joined = parts.mask(parts.count(own) > 0)
    mask[window] |= arrays.dilate(joined, 5) & ~(ink[window] & ~joined)
