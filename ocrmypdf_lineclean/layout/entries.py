"""Group words into entries, which no gutter or rule runs through, and entries into rows.

Sizes are in x-heights, in a frame in which lines are level and x grows in the direction of reading.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import regex

from ..cleaning.evidence.lines import Rule
from ..cleaning.tables import Layout
from ..core import boxes
from ..core.arrays import X_HEIGHT, Array
from ..core.geometry import rotated
from ..text.regions import GridPlace, Kind, Region
from ..text.words import UNSPACED, Word, line_text, lines_of, right_to_left

# A gap parts two entries if it is this wide, and this many of the page's usual spaces.
MIN_GAP, MIN_SPACES = 1.4, 1.9
MAX_TYPED_SPACE = 1.6  # of the usual one, before a narrow bracket
MAX_RISE = 1.7  # of the body's letters above their baseline
MIN_FIGURE_GAP = 0.9  # between two amounts; wider than the space in 12 500
# A printout parts its columns by single spaces. Its lines have so many words, mostly with digits.
MIN_DATA_WORDS, MIN_DATA_SHARE = 6, 0.6
MAX_CURRENCY_GAP = 14.0  # accounts set the sign at the far side of its amount's column
ROW_TOLERANCE = 0.85  # between the baselines of one row
MIN_SLOPE_SPAN = 12.0  # of a line whose slope counts
MIN_RIGHT_TO_LEFT = 0.3  # of a page's words, for it to be read from their side
MIN_CONFIDENCE = 0.5  # of the entries that are evidence; specks beside a text line up too
SIGNS = {"unticked": "☐", "ticked": "☒"}

_CURRENCY = regex.compile(r"\(?(\p{Sc}|[S§])")
_AMOUNT = regex.compile(r"[^\p{L}\d]*\d[\d\W]*")
_NAMED = regex.compile(r"\p{L}{4}|^\p{L}{3}\W*\s")  # as in "Order 12" and "Tel 0123"
_DATE_OR_PRICE = regex.compile(
    r"(?i)\b(jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])\p{L}{0,6}\b"
    r"|^\p{L}{3}(?=\s\S*\d[.,]\d\d$)"
)
_PERIOD = regex.compile(r"\W*(19|20)\d\d\W*|\p{L}{3,9}\.? \d\d?,?|\d\d? \p{L}{3,9}")
_MARKER = regex.compile(r"\(?(\d{1,3}|\p{L}|[ivxIVX]{1,5})[.)]|[^\p{L}\d☐☒]|[oe]")


@dataclass(frozen=True, eq=False)
class Entry:
    words: tuple[Word, ...]
    sides: Array  # (words, 2): where each starts and ends
    baseline: float
    region: Region | None = None  # a ruled grid, of which this stands for one line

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
        return line_text(self.words)

    @cached_property
    def length(self) -> float:
        """In words; in a script without spaces, two characters make one."""
        return sum(len(w.text) / 2 if UNSPACED.match(w.text) else 1 for w in self.words)

    @cached_property
    def is_figure(self) -> bool:
        """Whether it is an amount, a date or a code, perhaps with a digit misread."""
        text = _DATE_OR_PRICE.sub("", self.text).strip()
        digits, letters = (sum(map(test, text)) for test in (str.isdigit, str.isalpha))
        return digits > 0 and 1.5 * digits >= letters and not _NAMED.search(text)

    @property
    def is_value(self) -> bool:
        """Whether it is a figure, and no year or day such as heads a column."""
        return self.is_figure and not _PERIOD.fullmatch(self.text)

    @property
    def is_wordy(self) -> bool:
        return not self.is_figure and sum(map(str.isalpha, self.text)) > 1

    @cached_property
    def is_legible(self) -> bool:
        sure = any(word.confidence >= MIN_CONFIDENCE for word in self.words) or len(self.text) > 3
        return self.has_checkbox or (sure and any(map(str.isalnum, self.text)))

    @property
    def is_marker(self) -> bool:
        """Whether it is a bullet or the number of a paragraph."""
        return bool(_MARKER.fullmatch(self.text))

    @property
    def has_checkbox(self) -> bool:
        return bool(self.words) and self.words[0].text in SIGNS.values()

    def part(self, start: int, end: int | None = None) -> "Entry":
        return replace(self, words=self.words[start:end], sides=self.sides[start:end])

    def joined(self, other: "Entry") -> "Entry":
        sides = np.vstack([self.sides, other.sides])
        return replace(other, words=self.words + other.words, sides=sides)


Row = list[Entry]  # in the direction of reading


@dataclass(frozen=True)
class Frame:
    """Rules are (n, 3): where each lies across its length, where it starts and where it ends."""

    angle: float
    sign: int  # -1 if the page is read from right to left
    space: float  # the usual one between words
    verticals: Array
    horizontals: Array
    leaders: Array

    @classmethod
    def of(cls, words: Sequence[Word], layout: Layout) -> "Frame":
        lines = lines_of(words)
        angle = _skew(lines, layout) + np.pi * _is_upside_down(lines, layout)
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
            placed((rule for rule in layout.rules if rule.vertical), 0),
            placed((rule for rule in layout.rules if not rule.vertical), 1),
            placed(layout.leaders, 1),
        )

    def level(self, words: Sequence[Word]) -> Array:
        """(words, 2, 2): both ends of each one's baseline."""
        ends = np.array([word.ends for word in words]).reshape(-1, 2, 2)
        if np.cos(self.angle) < 0:  # the feet of the letters are at the top of their box
            ends[..., 1] -= np.array([[word.rise - word.fall] for word in words])
        return np.asarray(rotated(ends, self.angle) * (self.sign, 1) / X_HEIGHT)

    def ruled_between(self, upper: float, lower: float, left: float, right: float) -> bool:
        """Whether rules lie along most of this stretch, between two baselines."""
        y, start, end = self.horizontals.T
        shared = (np.minimum(end, right) - np.maximum(start, left)).clip(0)
        return bool(shared[(y > upper - 0.2) & (y < lower - 0.7)].sum() > 0.6 * (right - left))


def _skew(lines: list[list[Word]], layout: Layout) -> float:
    """The median over the long lines and rules, by their length."""
    runs = [line[-1].ends.mean(0) - line[0].ends.mean(0) for line in lines]
    runs += [np.subtract(rule.end, rule.start) for rule in layout.rules if not rule.vertical]
    long = sorted((y / x, abs(x)) for x, y in runs if abs(x) > MIN_SLOPE_SPAN * X_HEIGHT)
    slopes, lengths = np.array(long or [(0, 1)]).T
    return float(np.arctan(slopes[np.searchsorted(lengths.cumsum(), lengths.sum() / 2)]))


def _is_upside_down(lines: list[list[Word]], layout: Layout) -> bool:
    """A page on its side is always turned the same way, and so half of them end up like this."""
    if not layout.runs_down:
        return False
    steps = [np.sign(b.middle[0] - a.middle[0]) for line in lines for a, b in pairwise(line)]
    return (sum(steps) < 0) != right_to_left(word for line in lines for word in line)


def _starts_at_the_right(words: Sequence[Word]) -> bool:
    """A table in two scripts is read from the right if its Arabic column stands there."""
    lettered = [word for word in words if any(map(str.isalpha, word.text))]
    own = np.array([right_to_left([word]) for word in lettered])
    if not own.any() or own.mean() < MIN_RIGHT_TO_LEFT:
        return False
    x = np.array([word.middle[0] for word in lettered])
    return bool(own.mean() > 0.5 or x[own].mean() > x[~own].mean())


def entries_of(words: Sequence[Word], frame: Frame) -> list[Entry]:
    """The engine's lines, cut at wide gaps and at upright rules."""
    return [entry for line in lines_of(words) for entry in _cut(line, frame)]


def _cut(line: list[Word], frame: Frame) -> Iterator[Entry]:
    ends = frame.level(line)
    sides, levels = np.sort(ends[..., 0]), ends[..., 1].mean(1)
    middles, (x, top, bottom) = sides.mean(1), frame.verticals.T
    walls = np.sort(x[(top < levels.mean() - 0.8) & (bottom > levels.mean() - 0.2)])
    rooms, least = np.searchsorted(walls, middles), max(MIN_GAP, MIN_SPACES * frame.space)
    data = (
        len(line) >= MIN_DATA_WORDS and np.mean([word.has_digit for word in line]) >= MIN_DATA_SHARE
    )
    cuts = [0]
    for n, (before, word) in enumerate(pairwise(line), 1):
        gap = max(sides[n, 0] - sides[n - 1, 1], sides[n - 1, 0] - sides[n, 1])
        gap /= max(
            1, min(before.rise, word.rise) / (MAX_RISE * X_HEIGHT)
        )  # a title has wide spaces
        broken = before.text[-1] in ".," or word.text[0] in ".,"  # at a typewriter's wide point
        broken |= word.text[0] == "(" and 1 < frame.space > gap / MAX_TYPED_SPACE  # a typed note
        amounts = not broken and all(_AMOUNT.fullmatch(w.text) for w in (before, word))
        wide = gap > (max(MIN_FIGURE_GAP, 1.25 * frame.space) if amounts else least)
        if before.text in SIGNS.values():
            wide = gap > 2 * least
        phrase = len(letters := before.text + word.text) > 4 and not any(map(str.isdigit, letters))
        if (
            wide
            or (data and gap > MIN_FIGURE_GAP and not (phrase or broken))
            or rooms[n] != rooms[n - 1]
            or word.text in SIGNS.values()
        ):
            cuts.append(n)
    for start, end in pairwise([*cuts, len(line)]):
        level = sorted(levels[start:end].tolist())[(end - start) // 2]
        # A word's box may reach over a rule, and its ink does not.
        room = [-np.inf, *(walls + 0.3)][rooms[start]], [*(walls - 0.3), np.inf][rooms[start]]
        yield Entry(tuple(line[start:end]), sides[start:end].clip(*room), level)


def rows_of(entries: Iterable[Entry]) -> list[Row]:
    """From the top down."""
    rows: list[Row] = []
    for entry in sorted(entries, key=lambda entry: entry.baseline):
        if rows and entry.baseline - rows[-1][len(rows[-1]) // 2].baseline < ROW_TOLERANCE:
            rows[-1].append(entry)
        else:
            rows.append([entry])
    return [sorted(row, key=lambda entry: entry.left) for row in rows]


def baseline_of(row: Row) -> float:
    return sorted(entry.baseline for entry in row)[len(row) // 2]


def with_pieces_joined(row: Row) -> Row:
    """A currency sign goes with its amount, and so does a piece that was read as another line."""
    result = row[:1]
    for entry in row[1:]:
        last = result[-1]
        near = entry.left - last.right < MAX_CURRENCY_GAP and not entry.is_wordy
        sign = near and _CURRENCY.fullmatch(last.text) and (last.text != "S" or len(result) > 1)
        if sign or (
            0 < entry.left - last.right < MIN_FIGURE_GAP
            and last.words[-1].line is not entry.words[0].line
        ):
            result[-1] = last.joined(entry)
        else:
            result.append(entry)
    return result


def leaf(kind: Kind, rows: Sequence[Row], place: GridPlace | None = None) -> Region:
    """A region with each of `rows` as a line."""
    lines = tuple(tuple(word for entry in row for word in entry.words) for row in rows)
    box = boxes.around(word.box for line in lines for word in line)
    return Region(kind, box, lines=lines, place=place or GridPlace())


def branch(kind: Kind, children: Sequence[Region], angle: float = 0.0) -> Region:
    return Region(kind, boxes.around(child.box for child in children), angle, tuple(children))
