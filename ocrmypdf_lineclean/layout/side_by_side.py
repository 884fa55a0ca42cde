"""Decide which gutters part texts that are read one after the other, and not across."""

from itertools import pairwise

import numpy as np
import regex

from .bands import gutters
from .entries import Entry, Frame, Row, baseline_of, rows_of

MIN_LINES = 4  # on each side, to tell prose, or lines that have nothing to do with each other
MIN_PROSE = 14  # words
MIN_FULL = 0.75  # of its column's width, for a line of prose
# The share of the lines of prose that start with a small letter, by the words in a line.
MIN_RUNNING_ON = {2.5: 0.6, 3.5: 0.4, 7.0: 0.4, 7.5: 0.0}
LEVEL = 0.4  # x-heights between the baselines of one typed line
BESIDE = 2.0  # x-heights
MAX_LEVEL_SHARE = 0.65  # of the lines of two unrelated texts; a third are level by chance
MIN_LIST = 8  # lines
MIN_UNPAIRED = 0.1  # of the lines of each of two lists have none beside them
MAX_BLOCK = 7  # lines of an address
MAX_LEADING = 3.7  # x-heights between the baselines of an address; a table's rows have more air
MIN_BLOCK_GUTTER = 3.0  # x-heights
MIN_LABELS = 0.6  # of a column's entries end in a colon, or have a leader after them

_BRACKETS = frozenset(")}]|§")
_POSTCODE = regex.compile(r"^\d{4,6} \p{Lu}|\p{L}.* \d{5}(-\d{4})?$|\b[A-Z]{1,2}\d\w? \d[A-Z]{2}$")


def parted(rows: list[Row], cuts: list[float]) -> list[list[Row]]:
    """The rows of each part between `cuts`."""
    parts: list[list[Entry]] = [[] for _ in range(len(cuts) + 1)]
    entries = [entry for row in rows for entry in row]
    places = np.searchsorted(cuts, [(entry.left + entry.right) / 2 for entry in entries])
    for entry, place in zip(entries, places, strict=True):
        parts[place].append(entry)
    return [rows_of(part) for part in parts]


def is_prose(rows: list[Row]) -> bool:
    """Whether lines of words fill their column, and run on from one to the next."""
    if len(rows) < MIN_LINES or any(entry.region for row in rows for entry in row):
        return False
    widths = np.array([row[-1].right - row[0].left for row in rows])
    full = [r for r, w in zip(rows, widths, strict=True) if w > MIN_FULL * np.quantile(widths, 0.8)]
    starts = [row[0].text[0] for row in full]
    # In a script without capitals, any letter may run on.
    running_on = np.mean([letter.isalpha() and not letter.isupper() for letter in starts] or 0)
    words = np.median([sum(e.length for e in row if e.is_wordy) for row in full] or [0])
    inked = np.median(
        [sum(e.width for e in r) / (r[-1].right - r[0].left + 0.1) for r in full] or 0
    )
    if inked < MIN_FULL or 2 * len(full) < len(rows):
        return False
    # The longer its lines, the less a column needs to show that they run on.
    needed = np.interp(words, [*MIN_RUNNING_ON], [*MIN_RUNNING_ON.values()], left=np.inf)
    return bool(running_on >= needed and words * len(rows) >= MIN_PROSE)


def _has_prose(rows: list[Row]) -> bool:
    """Whether a good part of a column is prose, between its tables and headings."""
    width = max(row[-1].right for row in rows) - min(row[0].left for row in rows)
    full = [row for row in rows if sum(e.width for e in row if e.is_wordy) > MIN_FULL * width]
    return len(full) > MIN_LINES and is_prose(full)


def _is_text(rows: list[Row]) -> bool:
    """Whether most of its lines begin with words, as those of a column of amounts do not."""
    return 2 * sum(any(e.is_wordy or e.region for e in row[:2]) for row in rows) > len(rows)


def _level_counts(left: list[Row], right: list[Row]) -> int:
    a, b = np.array([r[-1].baseline for r in left]), np.array([r[0].baseline for r in right])
    after = np.searchsorted(b, a)
    offsets = np.stack([b[(after - 1).clip(0)] - a, b[after.clip(max=len(b) - 1)] - a])
    nearest = np.take_along_axis(offsets, np.abs(offsets).argmin(0)[None], 0)[0]
    # Typing lies a little above or below the printed labels of a form, and all of it alike.
    return max(int((np.abs(nearest - shift) < LEVEL).sum()) for shift in (-LEVEL, 0, LEVEL))


def _beside(rows: list[Row], others: list[Row]) -> int:
    """How many of `rows` have a line of `others` beside them, level or not."""
    levels, theirs = (np.array([row[0].baseline for row in own]) for own in (rows, others))
    above, below = (np.searchsorted(theirs, levels + reach) for reach in (-BESIDE, BESIDE))
    return int((below > above).sum())


def column_gutters(rows: list[Row], frame: Frame) -> list[float]:
    """The middles of the gutters between columns of prose, or between unrelated texts."""
    middles = [(left + right) / 2 for left, right in gutters(rows)]
    sizes = [*map(len, parted(rows, middles))]
    # A few marks in a gutter go with the column before them.
    middles = [x for x, size in zip(middles, sizes[1:], strict=True) if size >= MIN_LINES]
    parts, cuts = parted(rows, middles), []
    for n, (left, right) in enumerate(pairwise(parts)):
        fewer = min(len(left), len(right))
        if fewer >= MIN_LINES and not all(row[-1].text.endswith(":") for row in left[:MIN_LINES]):
            unrelated = _level_counts(left, right) < MAX_LEVEL_SHARE * fewer
            if (
                _are_columns(left, right, parts[n + 2 :])
                or unrelated
                and _is_ruled(left, right, frame)
            ):
                cuts.append(middles[n])
    return cuts


def _is_ruled(left: list[Row], right: list[Row], frame: Frame) -> bool:
    """Whether a rule runs between them from top to bottom."""
    x, top, bottom = frame.verticals.T
    between = (x > np.median([row[-1].right for row in left])) & (x < min(r[0].left for r in right))
    return bool(
        (between & (top < right[0][0].baseline) & (bottom > right[-1][0].baseline - 1)).any()
    )


def _are_columns(left: list[Row], right: list[Row], further: list[list[Row]]) -> bool:
    fewer, more = sorted((len(left), len(right)))
    level, prose = _level_counts(left, right), (is_prose(left), is_prose(right))
    if all(whole or _has_prose(own) for whole, own in zip(prose, (left, right), strict=True)):
        return True
    if _beside(*sorted((left, right), key=len)) < max(MIN_LINES, fewer / 2):
        return False  # they are staggered, and each stands alone on its lines
    if not (_is_text(left) and _is_text(right)):
        return prose[1] and level < MAX_LEVEL_SHARE * fewer
    if level < MAX_LEVEL_SHARE * fewer:
        return True
    # Prose with amounts beside it is a table's first column. Beside labels of their own, it is not.
    if prose[0] and len(left) > 1.3 * len(right):
        return True
    tabular = any(not _is_text(part) and len(part) >= MIN_LINES for part in further)
    unpaired = fewer - level >= MIN_UNPAIRED * fewer and 2 * fewer > more
    return fewer >= MIN_LIST and unpaired and not tabular


def block_gutters(rows: list[Row], frame: Frame) -> list[float]:
    """The middles of the gutters between addresses, ruled grids, or the halves of a folded list."""
    strips = gutters(rows)
    middles = [(left + right) / 2 for left, right in strips]
    parts = parted(rows, middles)
    if folds := _folds(parts, frame):
        return [middles[n - 1] for n in folds]
    if typed := [(a + b) / 2 for a, b in strips if _has_typed_rule(rows, a, b)]:
        return typed
    grids = [any(entry.region for row in part for entry in row) for part in parts]
    if any(grids):
        return [x for x, pair in zip(middles, pairwise(grids), strict=True) if any(pair)]
    if _has_ruled_rows(rows, frame):
        return []
    # A column of labels and the entries beside it are one block.
    starts = [n for n in range(len(parts)) if not (n and is_labels(_firsts(parts[n - 1]), frame))]
    starts = [n for n in starts if not n or strips[n - 1][1] - strips[n - 1][0] > MIN_BLOCK_GUTTER]
    blocks = parted(rows, [middles[n - 1] for n in starts[1:]])
    if all(map(_is_address, blocks)) and any(
        end - n == 1 for n, end in pairwise([*starts, len(parts)])
    ):
        return [middles[n - 1] for n in starts[1:]]
    if len(parts) == 3 and _is_address(parts[0]) and rows[0][-1].is_figure:
        posted = any(_POSTCODE.search(row[0].text) for row in parts[0])
        return middles[:1] if posted and _is_text(parts[1]) else []
    return []


def _has_typed_rule(rows: list[Row], left: float, right: float) -> bool:
    """The caption of a pleading has a column of brackets between the parties and the case."""
    near = (e for row in rows for e in row if e.words and left < e.left + 1 and e.left < right + 1)
    return sum(entry.words[0].text in _BRACKETS for entry in near) >= max(3, len(rows) / 2)


def _firsts(rows: list[Row]) -> list[Entry]:
    return [row[-1] for row in rows]


def _has_ruled_rows(rows: list[Row], frame: Frame) -> bool:
    left, right = min(row[0].left for row in rows), max(row[-1].right for row in rows)
    pairs = pairwise(map(baseline_of, rows))
    return any(frame.ruled_between(upper, lower, left, right) for upper, lower in pairs)


def _is_address(rows: list[Row]) -> bool:
    """Whether a few close lines say something by themselves, and are no column of a table."""
    if not 0 < len(rows) <= MAX_BLOCK:
        return False
    if len(rows) > 1 and np.median(np.diff([*map(baseline_of, rows)])) > MAX_LEADING:
        return False
    texts = [" ".join(entry.text for entry in row) for row in rows]
    mixed = sum(bool(regex.search(r"\d", t) and regex.search(r"\p{L}{3}", t)) for t in texts)
    figures = sum(all(entry.is_figure for entry in row) for row in rows)
    headed = texts[0].endswith(":") and not any(text.endswith(":") for text in texts[1:])
    return 2 * figures <= len(rows) and (headed or mixed > 0)


def is_labels(entries: list[Entry], frame: Frame) -> bool:
    labelled = sum(entry.text.endswith(":") for entry in entries) + _led(entries, frame)
    return len(entries) > 1 and labelled >= max(2, MIN_LABELS * len(entries))


def _led(entries: list[Entry], frame: Frame) -> int:
    """How many have a leader after them."""
    y, start, _ = frame.leaders.T
    return sum(
        bool(((abs(y - e.baseline) < 1) & (abs(start - e.right) < 4)).any()) for e in entries
    )


def _folds(parts: list[list[Row]], frame: Frame) -> list[int]:
    """Where one list goes on in a second set of columns: a contents page, an index."""
    for period in (2, 3):
        if len(parts) % period or len(parts) == period:
            continue
        sets = [parts[n : n + period] for n in range(0, len(parts), period)]
        if all(_is_text(own[-2]) and not _is_text(own[-1]) for own in sets):
            led = all(2 * _led(_firsts(own[-2]), frame) > len(own[-1]) for own in sets)
            numbers = [int(t) for own in sets for r in own[-1] if (t := r[-1].text).isdecimal()]
            rising = len(numbers) >= 2 * MIN_LINES and np.mean(np.diff(numbers) >= 0) > 0.85
            if led or rising:
                return [*range(period, len(parts), period)]
    return []
