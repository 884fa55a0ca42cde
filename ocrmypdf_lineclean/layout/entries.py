"""Measure each line as an entry of the layout, and group entries into rows.

Sizes are in x-heights, in a frame in which lines are level and x grows in the direction of reading.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np

from ..cleaning.evidence.lines import Rule
from ..cleaning.tables import Layout
from ..core import boxes
from ..core.arrays import X_HEIGHT, Array
from ..core.findings import Box
from ..core.geometry import rotated
from ..document.edits import Words
from ..document.lines import Layer, Line
from ..document.regions import GridPlace, Kind, Region
from ..document.words import Word, line_text, right_to_left
from .graph import LEVEL, PageBoxes
from .placeholders import PLACEHOLDERS
from .struck import without_brackets

MIN_SLOPE_SPAN = 12.0  # of a line whose slope counts
MIN_RIGHT_TO_LEFT = 0.3  # of a page's words, for it to be read from their side
USUAL_HEIGHT = 1.45  # of capitals
WRITTEN_DESCENT = 0.25  # of the height of a passage of handwriting


@dataclass(frozen=True, eq=False)
class Entry:
    """A line, or a passage of handwriting."""

    words: Words  # of handwriting, at most its placeholder
    sides: Array  # (words, 2): where each starts and ends
    baseline: float
    height: float
    box: Box  # on the page
    is_written: bool = False

    @cached_property
    def left(self) -> float:
        return float(self.sides.min())

    @cached_property
    def right(self) -> float:
        return float(self.sides.max())

    @property
    def width(self) -> float:
        return self.right - self.left

    @cached_property
    def text(self) -> str:
        return "" if self.is_written else without_brackets(line_text(self.words))

    @cached_property
    def is_figure(self) -> bool:
        """Whether it is an amount, a date or a code, perhaps with a digit misread."""
        digits, letters = (sum(map(test, self.text)) for test in (str.isdigit, str.isalpha))
        return digits > 0 and digits >= letters

    def overlaps(self, other: "Entry") -> bool:
        """Whether one lies above the other."""
        return self.left < other.right and other.left < self.right

    def part(self, start: int, end: int | None = None) -> "Entry":
        return replace(self, words=self.words[start:end], sides=self.sides[start:end])

    def joined(self, other: "Entry") -> "Entry":
        sides = np.vstack([self.sides, other.sides])
        return replace(other, words=self.words + other.words, sides=sides)


Row = list[Entry]  # in the direction of reading


@dataclass(frozen=True)
class Frame:
    """Deskewed page coordinates. Rules are (n, 3): their offset, start and end."""

    angle: float
    sign: int  # -1 if the page is read from right to left
    space: float  # the usual one between words
    verticals: Array
    horizontals: Array
    leaders: Array

    @classmethod
    def of(cls, lines: Sequence[Words], layout: Layout) -> "Frame":
        """Return the frame of these lines: their angle, their direction, and the rules in it."""
        words = [word for line in lines for word in line]
        turns = Counter(round(word.angle / (np.pi / 2)) % 4 for word in words).most_common(1)[0][0]
        angle = turns * np.pi / 2 + _skew(lines, layout, turns * np.pi / 2)
        sign = -1 if _starts_at_the_right(words) else 1
        pairs = (pair for line in lines for pair in pairwise(line))
        gaps = [boxes.gap_across(a.box, b.box) for a, b in pairs if (a.text + b.text).isalpha()]
        spaces = [gap / X_HEIGHT for gap in gaps if 0 < gap < 2.5 * X_HEIGHT]

        def placed(rules: Iterable[Rule], axis: int) -> Array:
            ends = np.array([(rule.start, rule.end) for rule in rules]).reshape(-1, 2, 2)
            ends = rotated(ends, angle) * (sign, 1) / X_HEIGHT
            return np.column_stack([ends[..., axis].mean(1), np.sort(ends[..., 1 - axis])])

        return cls(
            angle,
            sign,
            float(np.median(spaces or [0])),
            placed((rule for rule in layout.rules if rule.vertical != turns % 2), 0),
            placed((rule for rule in layout.rules if rule.vertical == turns % 2), 1),
            placed(layout.leaders, 1),
        )

    def level(self, points: Array) -> Array:
        """Map points from the page into the frame."""
        return np.asarray(rotated(points, self.angle) * (self.sign, 1) / X_HEIGHT)

    def entry(self, line: Line, words: Words) -> Entry:
        """Return a line's entry, measured in this frame."""
        if line.layer is Layer.HANDWRITING and words[0].text in PLACEHOLDERS.values():
            return replace(self.handwriting(line.box), words=words)
        box = boxes.around(word.box for word in words)
        if abs(np.sin(words[0].angle - self.angle)) > 0.7:  # a heading that stands on its side
            corners = self.level(np.reshape([word.box for word in words], (-1, 2, 2)))
            return Entry(words, np.sort(corners[..., 0]), corners[..., 1].max(), USUAL_HEIGHT, box)
        ends = self.level(np.array([word.ends for word in words]))
        baseline = float(np.median(ends[..., 1]))
        if line.layer is Layer.PRINT and not line.is_inverted(words[0]):  # its ink is more exact
            baseline = float(np.median(self.level(line.on_page(line.baseline))[:, 1]))
        return Entry(words, np.sort(ends[..., 0]), baseline, line.height / X_HEIGHT, box)

    def handwriting(self, box: Box) -> Entry:
        sides, (top, bottom) = np.sort(self.level(np.reshape(box, (2, 2))).T)
        descent = WRITTEN_DESCENT * (bottom - top)
        return Entry((), sides[None], bottom - descent, min(3, bottom - top - descent), box, True)

    def page_boxes(self, entries: Sequence[Entry], layout: Layout) -> PageBoxes:
        shades = np.zeros(len(entries))
        if layout.shading is not None:
            middles = np.reshape([entry.box for entry in entries], (-1, 2, 2)).mean(1)
            x, y = ((middles / layout.size).clip(0, 0.999) * layout.shading.shape[::-1]).T
            shades = layout.shading[y.astype(int), x.astype(int)] / 255
        rules = self.horizontals, self.verticals, self.leaders
        return PageBoxes(geometry_of(entries), [e.text for e in entries], shades, *rules)


def _skew(lines: Sequence[Words], layout: Layout, turn: float) -> float:
    """Return the median over the long lines and rules, by their length."""
    runs = [line[-1].ends.mean(0) - line[0].ends.mean(0) for line in lines]
    runs += [np.subtract(rule.end, rule.start) for rule in layout.rules]
    steps = rotated(np.reshape(runs, (-1, 2)), turn).tolist()
    long = sorted(
        (y / x, abs(x)) for x, y in steps if abs(x) > max(MIN_SLOPE_SPAN * X_HEIGHT, abs(y))
    )
    slopes, lengths = np.array(long or [(0, 1)]).T
    return float(np.arctan(slopes[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)]))


def _starts_at_the_right(words: Sequence[Word]) -> bool:
    """Whether to read from the right: also in two scripts, if the Arabic column stands there."""
    lettered = [word for word in words if any(map(str.isalpha, word.text))]
    is_reversed = np.array([right_to_left([word]) for word in lettered])
    if not is_reversed.any() or is_reversed.mean() < MIN_RIGHT_TO_LEFT:
        return False
    x = np.array([word.middle[0] for word in lettered])
    return bool(is_reversed.mean() > 0.5 or x[is_reversed].mean() > x[~is_reversed].mean())


def geometry_of(entries: Sequence[Entry]) -> Array:
    return np.array([(entry.left, entry.right, entry.baseline, entry.height) for entry in entries])


def rows_of(entries: Iterable[Entry]) -> list[Row]:
    """Return the entries that lie level with each other, row by row from the top."""
    rows: list[Row] = []
    for entry in sorted(entries, key=lambda entry: entry.baseline):
        if rows and entry.baseline - rows[-1][len(rows[-1]) // 2].baseline < LEVEL:
            rows[-1].append(entry)
        else:
            rows.append([entry])
    return [sorted(row, key=lambda entry: entry.left) for row in rows]


def leaf(kind: Kind, rows: Sequence[Row], place: GridPlace | None = None) -> Region:
    """Return a region that has the words of these rows."""
    texts = tuple(tuple(word for entry in row for word in entry.words) for row in rows)
    box = boxes.around(word.box for words in texts for word in words)
    return Region(kind, box, rows=texts, place=place or GridPlace())


def branch(kind: Kind, children: Sequence[Region], angle: float = 0.0) -> Region:
    return Region(kind, boxes.around(child.box for child in children), angle, tuple(children))
