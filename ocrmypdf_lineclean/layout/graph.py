"""Turn a page's lines and rules into the graph that the layout model reads.

Sizes are in x-heights, in a frame in which lines are level and x grows in the direction of reading.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import regex

from ..core.arrays import Array

FAR = 200.0  # x-heights; stands for no neighbour and no rule
WINDOW = 320  # lines, from the top down, among which each seeks its neighbours; keeps time linear
LEVEL = 0.9  # x-heights between the baselines of one row
CLEARANCE = 0.6  # x-heights beside a line, where a gutter is sought

# What a line's text may show, in any language.
_PATTERNS = [
    regex.compile(pattern)
    for pattern in (
        r"^\p{Ll}",
        r"^\p{Lu}",
        r"^\d",
        r"^[:：]",
        r"^\(",
        r"^[☐☒]",
        r"^(\(?\w{1,2}[.)]|[^\w\s☐☒])( |$)",  # a bullet, or the number of a paragraph
        r"^\d\d?$",
        r"^\p{Sc}$",
        r"^[^\p{L}]+$",
        r"\p{Lo}",  # a script without capitals
        r"[:：] .",
        r"[:：]$",
        r"[?？؟]$",
        r"[.。]$",
        r"[-,;]$",
        r"\d\W?$",
        r"\d[.,·]\d{2,3}\W?$",
    )
]


@dataclass(frozen=True)
class PageBoxes:
    """All that the model knows of a page. Its lines are sorted by their baselines."""

    lines: Array  # (n, 4): left, right, baseline, height
    texts: Sequence[str]  # empty for handwriting
    shades: Array  # how much darker than the page the paper under each line is, from 0 to 1
    # Rules are (m, 3): where each lies across its length, where it starts and where it ends.
    horizontals: Array
    verticals: Array
    leaders: Array


class Graph(NamedTuple):
    nodes: Array  # (n, features)
    edges: Array  # (e, features)
    sources: Array  # (e,), rising; each edge has a twin that runs back
    targets: Array


class Distances(NamedTuple):
    """How far it is from each line to the next thing in each direction."""

    left: Array
    right: Array
    above: Array
    below: Array


class _Pairs(NamedTuple):
    """(n, window): each line beside the others of its window."""

    others: Array
    down: Array  # from its baseline to the other's
    after: Array  # from its end to the other's start
    before: Array  # from the other's end to its start
    indent: Array  # from its start to the other's

    @classmethod
    def of(cls, lines: Array) -> "_Pairs":
        count, size = len(lines), min(len(lines), WINDOW)
        others = (np.arange(count) - size // 2).clip(0, count - size)[:, None] + np.arange(size)
        left, right, y, _ = lines.T
        starts = left[others]
        return cls(
            others,
            y[others] - y[:, None],
            starts - right[:, None],
            left[:, None] - right[others],
            starts - left[:, None],
        )


def _least(values: Array, where: Array) -> Array:
    return np.asarray(np.min(values, 1, where=where, initial=FAR))


def _log(values: Array) -> Array:
    return np.asarray(np.sign(values) * np.log1p(np.abs(values)) / 2)


def _near(values: Array, tolerance: float) -> Array:
    return np.asarray(1 / (1 + (values / tolerance) ** 2))


def distances_to_rules(lines: Array, horizontals: Array, verticals: Array) -> Distances:
    """Return the distances from the middle of each line to the nearest rules."""
    x, y = lines[:, :2].mean(1, keepdims=True), lines[:, 2:3] - 0.5
    down, across = horizontals[:, 0] - y, verticals[:, 0] - x
    spans = (horizontals[:, 1] < x) & (x < horizontals[:, 2])
    passes = (verticals[:, 1] < y) & (y < verticals[:, 2])
    return Distances(
        _least(-across, passes & (across < 0)),
        _least(across, passes & (across >= 0)),
        _least(-down, spans & (down < 0)),
        _least(down, spans & (down >= 0)),
    )


def _distances_to_lines(pairs: _Pairs) -> Distances:
    level, overlaps = abs(pairs.down) < LEVEL, (pairs.after < 0) & (pairs.before < 0)
    return Distances(
        _least(pairs.before, level & (pairs.indent < 0)),
        _least(pairs.after, level & (pairs.indent > 0)),
        _least(-pairs.down, overlaps & (pairs.down < -LEVEL)),
        _least(pairs.down, overlaps & (pairs.down > LEVEL)),
    )


def _gutters(pairs: _Pairs, widths: Array) -> Array:
    """Return (2, 2, n): how far white space runs up and down, before each line and after it."""
    crosses_start = (pairs.indent < -CLEARANCE) & (pairs.before < CLEARANCE)
    crosses_end = (pairs.after < CLEARANCE) & (-pairs.before > widths[:, None] + CLEARANCE)
    return np.array([
        [_least(way * pairs.down, crosses & (way * pairs.down > LEVEL)) for way in (-1, 1)]
        for crosses in (crosses_start, crosses_end)
    ])  # fmt: skip


def _neighbours(
    pairs: _Pairs, free: Distances, gutters: Array
) -> Iterator[tuple[int, Array, Array]]:
    """Yield for each kind of neighbour how many are taken, which qualify, and their distances."""
    others, down, after, before, indent = pairs
    is_below, is_right = down > LEVEL, after > -1
    yield 2, (abs(down) <= LEVEL) & (indent > 0), indent
    yield 2, is_right & (indent > 0) & (abs(down) > LEVEL / 2), after + 6 * abs(down)
    yield 2, is_below & (after < 0) & (before < 0), 10 * down + indent / 10
    yield 2, is_below, 12 * down + indent  # the start of the next row
    yield 2, is_below & (before > -1), 8 * down + before  # and of the next row of its own column
    # The top of the next column, after a gap, and where the gutter before it starts.
    is_next_column, gap_above = is_right & (down < -LEVEL), free.above[others].clip(max=12)
    yield 1, is_next_column, after - down / 2 - 6 * gap_above
    gutter_above, gutter_below = gutters[0][:, others]
    beside_gutter = is_next_column & (gutter_below > -down)
    yield 1, beside_gutter, after + 2 * np.minimum(gutter_above, down - down[:, :1]) - gap_above
    # What comes under all columns.
    yield 1, is_below & (indent < 0), down + indent / 2 - 5 * gap_above


def _edges(pairs: _Pairs, free: Distances, gutters: Array) -> tuple[Array, Array, Array]:
    """Return the sources, the targets, and (e, kinds): which neighbours each is of the other."""
    count, found = len(pairs.others), []
    rows = np.arange(count)
    for number, allowed, distances in _neighbours(pairs, free, gutters):
        costs = np.where(allowed, distances, np.inf)
        for _ in range(number):
            best = costs.argmin(1)
            exists = np.isfinite(costs[rows, best])
            found.append((rows[exists], pairs.others[rows, best][exists]))
            costs[rows, best] = np.inf
    keys = [a * count + b for a, b in found] + [b * count + a for a, b in found]
    distinct, numbers = np.unique(np.concatenate(keys), return_inverse=True)
    kinds = np.zeros((len(distinct), len(keys)), np.float32)
    kinds[numbers, np.repeat(np.arange(len(keys)), [*map(len, keys)])] = 1
    return distinct // count, distinct % count, kinds


def _text_features(text: str) -> list[float]:
    size = max(1, len(text))
    shares = (sum(map(test, text)) / size for test in (str.isdigit, str.isupper, str.islower))
    matches = (bool(pattern.search(text)) for pattern in _PATTERNS)
    return [not text, min(text.count(" "), 8) / 4, *shares, *matches]


def page_graph(page: PageBoxes) -> Graph:
    """Return the features of the page's lines, and of the edges between neighbours."""
    lines = page.lines.astype(np.float32)
    left, right, y, height = lines.T
    pairs, width, middle = _Pairs.of(lines), right - left, (left + right) / 2
    free, gutters = _distances_to_lines(pairs), _gutters(pairs, width)
    ruled = distances_to_rules(lines, page.horizontals, page.verticals)
    # A leader, or the rule of a blank, may start after a line or end before it.
    level, *ends = np.vstack([page.leaders, page.horizontals]).T
    is_level = abs(level - y[:, None]) < LEVEL
    leaders = [
        _least(abs(end - side[:, None]), is_level)
        for end, side in zip(ends, (right, left), strict=True)
    ]
    leading = float(np.quantile(free.below, 0.3).clip(2, 6))
    lengths = [
        *(width, *free, *gutters.reshape(4, -1), *leaders),
        *(ruled.left - width / 2, ruled.right - width / 2, ruled.above, ruled.below),
        *(left - left.min(), right.max() - right, middle - (left.min() + right.max()) / 2),
    ]
    nodes = np.column_stack([
        *(_log(length) - 1 for length in lengths),
        *(_near(length / leading - 1, 0.15) for length in (free.above, free.below)),
        *(np.log(height / 1.45) * 3, page.shades * 4, np.full(len(y), leading / 3 - 1)),
        [*map(_text_features, page.texts)],
    ])  # fmt: skip

    a, b, kinds = _edges(pairs, free, gutters)
    down, across = y[b] - y[a], middle[b] - middle[a]
    offsets = down, left[b] - left[a], right[b] - right[a], across
    shared = np.minimum(right[a], right[b]) - np.maximum(left[a], left[b])

    def is_beyond(behind: Array, ahead: Array, distance: Array, line: Array) -> Array:
        return np.where(distance > 0, distance > ahead[line], -distance > behind[line])

    edges = np.column_stack([
        *map(_log, (*offsets, left[b] - right[a], left[a] - right[b])),
        *(_near(offset, tolerance) for offset in offsets for tolerance in (0.3, 1.2)),
        *((down / 2).clip(-2, 2), (abs(down) / leading).clip(0, 3)),
        *(_near(abs(down) / leading - 1, 0.15), (shared / np.minimum(width[a], width[b])).clip(-1)),
        *(abs(np.log(height[b] / height[a])) * 4, abs(page.shades[b] - page.shades[a]) * 6),
        # Whether a rule, or the end of a gutter, lies between them, as seen from either.
        *(is_beyond(ruled.above, ruled.below, way * down, n) for way, n in ((1, a), (-1, b))),
        *(is_beyond(ruled.left, ruled.right, way * across, n) for way, n in ((1, a), (-1, b))),
        *(is_beyond(g[0], g[1], way * down, n) for g in gutters for way, n in ((1, a), (-1, b))),
        kinds,
    ])  # fmt: skip
    return Graph(nodes.astype(np.float32), edges.astype(np.float32), a, b)
