"""Find the cells that rules enclose, open-sided tables included."""

from dataclasses import dataclass

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Mask
from ...core.components import Components
from ...core.geometry import rotated
from ..evidence.lines import Rule

REDUCTION = 2  # working pixels to one of the cell map
# Rules that stop this short of each other still meet.
SLACK = 0.5  # x-heights
WALL_SLACK, MIN_WALL = 1.4, 4.0  # x-heights; the upright rules of a form stop further off
# Parallel rules whose ends are this close together are rows or columns of one table.
SAME_ENDS = 1.5  # x-heights
MAX_ROW_HEIGHT = 80  # x-heights
MIN_OPEN_WIDTH = 12  # x-heights; shorter rules without sides are underlines
# A line that runs through letters over this much of its length parts nothing.
MAX_CROSSING = 0.04
# Lines of which a greater share crosses text are squared paper, and no table.
MAX_THROUGH = 0.12
# The teeth of an open comb stand for boxes this tall.
COMB_HEIGHT = 1.9  # x-heights
# A larger box is meant for more than one letter.
MAX_COMB_BOX, MAX_COMB_HEIGHT = 4.2, 6.0  # x-heights


@dataclass(frozen=True)
class Cells:
    """A page's ruled cells, one entry a label. Boxes are deskewed, in working pixels."""

    labels: Array  # the cell map
    table: Array  # 0 for areas that are no cell
    boxes: Array  # (n, 4)
    angle: float

    def at(self, points: Array) -> Array:
        """Return the cell at each (x, y), or 0."""
        column, row = (
            np.clip(points // REDUCTION, 0, np.array(self.labels.shape[::-1]) - 1).astype(int).T
        )
        label = self.labels[row, column]
        return np.where(self.table[label] > 0, label, 0)


def along(rule: Rule, mask: Mask, *offsets: float) -> Array:
    """Return (offsets, n): whether `mask` is set along the rule's parallels at `offsets`."""
    share = np.arange(int(rule.length) + 2) / (int(rule.length) + 1)
    x, y = (start + share * (end - start) for start, end in zip(rule.start, rule.end, strict=True))
    aside = np.array(offsets)[:, None]
    x, y = (x + aside, y) if rule.vertical else (x, y + aside)
    rows, columns = mask.shape
    return np.asarray(mask[y.astype(int).clip(0, rows - 1), x.astype(int).clip(0, columns - 1)] > 0)


def crosses_text(rules: list[Rule], text: Mask) -> list[bool]:
    """Whether each rule runs through letters, as ruled paper and streaks do."""
    words = arrays.dilate(text, 0.6 * X_HEIGHT, 1)
    crossing = []
    for rule in rules:
        if rule.vertical:
            left, on, right = along(rule, text, -2, 0, 2)
            through = on | (left & right)
            limit = max(1.2 * X_HEIGHT, MAX_CROSSING * rule.length)
        else:
            through = along(rule, words, -4, 0, 5).all(0)
            limit = max(2.0 * X_HEIGHT, 3 * MAX_CROSSING * rule.length)
        crossing.append(bool(through.sum() > limit))
    return crossing


def _is_comb(rule: Rule, tips: Array) -> bool:
    """Whether short uprights, whose ends are `tips`, stand close together all along a rule."""
    (left, start), (right, end) = rule.start, rule.end
    x, y = tips.T
    on = np.abs(y - np.interp(x, (left, right), (start, end))) < SLACK * X_HEIGHT
    return bool((on & (x > left) & (x < right)).sum() > rule.length / (MAX_COMB_BOX * X_HEIGHT))


def _missing_sides(rules: list[Rule], text: Mask, angle: float, vertical: bool) -> list[Rule]:
    """Return the open sides of tables: lines that join the ends of parallel, flush rules."""
    shortest = 0.5 if vertical else MIN_OPEN_WIDTH
    teeth = [r for r in rules if r.vertical and r.length < MAX_COMB_HEIGHT * X_HEIGHT]
    tips = np.array([(r.start, r.end) for r in teeth]).reshape(-1, 2)
    rules = [r for r in rules if r.vertical == vertical and r.length > shortest * X_HEIGHT]
    rules = [r for r in rules if vertical or not _is_comb(r, tips)]
    ends = rotated(np.array([(r.start, r.end) for r in rules]).reshape(-1, 2), angle).reshape(
        -1, 2, 2
    )
    lengthwise = ends[..., int(vertical)] / X_HEIGHT
    place = ends[:, 0, int(not vertical)] / X_HEIGHT
    sides = []
    for index, rule in enumerate(rules):
        gap = place - place[index]
        tolerance = min(SAME_ENDS, 0.3 * rule.length / X_HEIGHT)
        alike = (np.abs(lengthwise - lengthwise[index]).max(1) < tolerance) & (gap > 0.5)
        alike &= gap < min(MAX_ROW_HEIGHT, 4 * rule.length / X_HEIGHT)
        # A longer rule between two that are alike belongs to something that sides would cut.
        cut = (lengthwise[:, :1] < lengthwise[index] - SAME_ENDS) & (
            lengthwise[:, 1:] > lengthwise[index] + SAME_ENDS
        )
        alike &= gap < gap[cut.any(1) & (gap > 0.5)].min(initial=np.inf)
        if alike.any():
            other = rules[np.flatnonzero(alike)[gap[alike].argmin()]]
            pair = [
                Rule(rule.start, other.start, not vertical),
                Rule(rule.end, other.end, not vertical),
            ]
            # Text that runs on past the ends shows that these are underlines or streaks.
            beyond = (
                along(side, text, 7 * sign, 11 * sign, 15 * sign).sum(1).max()
                for side, sign in zip(pair, (-1, 1), strict=True)
            )
            if all(hits < 0.3 * X_HEIGHT for hits in beyond):
                sides += _set_out(pair) if not vertical else pair
    return sides


def _set_out(sides: list[Rule]) -> list[Rule]:
    """Return a left and a right side as brackets, with room for what overhangs the rules."""
    brackets = []
    for side, step in zip(sides, (-X_HEIGHT, X_HEIGHT), strict=True):
        top, bottom = ((x + step, y) for x, y in (side.start, side.end))
        brackets += [
            Rule(side.start, top, False),
            Rule(top, bottom, True),
            Rule(bottom, side.end, False),
        ]
    return brackets


def _stubs(rules: list[Rule], sides: list[Rule]) -> list[Rule]:
    """Return the extensions that join shorter rules to the open `sides` at which they end."""
    x, top, _, bottom = np.array([(*s.start, *s.end) for s in sides if s.vertical]).reshape(-1, 4).T
    stubs = []
    for end, y in (end for rule in rules for end in (rule.start, rule.end)):
        near = (abs(x - end) < SAME_ENDS * X_HEIGHT) & (top < y) & (y < bottom)
        stubs += [Rule((end, y), (side, y), False) for side in x[near]]
    return stubs


def _grown(rule: Rule) -> Rule:
    if not rule.vertical or rule.length > 1.2 * X_HEIGHT:
        return rule
    return Rule((rule.end[0], rule.end[1] - COMB_HEIGHT * X_HEIGHT), rule.end, True)


def find_cells(rules: list[Rule], crossing: list[bool], text: Mask) -> Cells:
    """Return the areas that `rules` enclose. `crossing` says which rules run through text."""
    level = [rule for rule in rules if not rule.vertical]
    run = np.array([np.subtract(rule.end, rule.start) for rule in level]).reshape(-1, 2)
    angle = float(np.arctan2(run[:, 0] @ run[:, 1], run[:, 0] @ run[:, 0]))
    rules = [_grown(rule) for rule in rules]
    walls = {rule for rule in rules if rule.length > MIN_WALL * X_HEIGHT}
    frame = np.zeros(arrays.scaled(arrays.size_of(text), 1 / REDUCTION)[::-1], np.uint8)
    sides = _missing_sides(rules, text, angle, False)
    for rule in rules + sides + _stubs(level, sides) + _missing_sides(rules, text, angle, True):
        slack = WALL_SLACK if rule.vertical and rule in walls else SLACK
        reach = np.subtract(rule.end, rule.start) * slack * X_HEIGHT / max(rule.length, 1)
        start, end = (
            (np.array(ends) / REDUCTION).astype(int).tolist()
            for ends in (rule.start - reach, rule.end + reach)
        )
        cv2.line(frame, start, end, 255)
    frames, areas = Components.of(frame), Components.of(~frame, connectivity=4)

    middles = np.array([np.linspace(rule.start, rule.end, 3)[1] for rule in rules]) // REDUCTION
    column, row = np.clip(middles, 0, np.array(frame.shape[::-1]) - 1).astype(int).T
    near = (
        np.s_[max(0, y - 1) : y + 2, max(0, x - 1) : x + 2]
        for y, x in zip(row, column, strict=True)
    )
    owner = np.array([frames.within(window).max() for window in near])
    lengths = np.array([rule.length for rule in rules])
    through = np.bincount(owner, lengths * crossing, len(frames))
    sound = through <= MAX_THROUGH * np.bincount(owner, lengths, len(frames))

    table, boxes = np.zeros(len(areas), int), np.zeros((len(areas), 4))
    rows, columns = frame.shape
    enclosed = (areas.left > 0) & (areas.top > 0)
    enclosed &= (areas.left + areas.width < columns) & (areas.top + areas.height < rows)
    roomy = np.minimum(areas.width, areas.height) * REDUCTION > 0.7 * X_HEIGHT
    for label in np.flatnonzero(enclosed & roomy):
        inside = areas.labels[areas.window(label)] == label
        around = frames.at(
            (areas.top[label] - 1) * columns + areas.left[label] + inside[0].argmax()
        )
        outline = cv2.findContours(
            inside.view(np.uint8), cv2.RETR_EXTERNAL, cv2.CHAIN_APPROX_SIMPLE
        )[0][0]
        corners = rotated((outline[:, 0] + areas.box(label)[:2] + 0.5) * REDUCTION, angle)
        table[label], boxes[label] = around * sound[around], (*corners.min(0), *corners.max(0))
    # The drawn lines belong to the cell below or to the right of them.
    labels, (y, x) = areas.labels, np.divmod(frames.pixels, columns)
    below, right = np.minimum(y + 1, rows - 1), np.minimum(x + 1, columns - 1)
    labels[y, x] = np.max([labels[below, x], labels[y, right], labels[below, right]], 0)
    return Cells(labels, table, boxes, angle)


def rows_of(cells: Cells, labels: list[int]) -> list[list[int]]:
    """Return the cells by the row that they start in, each row from left to right."""
    order = np.array(sorted(labels, key=lambda cell: cells.boxes[cell, 1]), int)
    rows = np.split(order, np.flatnonzero(np.diff(cells.boxes[order, 1]) > 0.6 * X_HEIGHT) + 1)
    return [sorted(row.tolist(), key=lambda cell: cells.boxes[cell, 0]) for row in rows if len(row)]
