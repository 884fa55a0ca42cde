"""Find the stretches of line that are worth reading again."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import cv2
import numpy as np
import regex

from ..core import arrays
from ..core.arrays import X_HEIGHT, Array
from ..core.components import Components
from ..core.findings import Box
from .scene import Scene, count, window
from .words import Word, lines_of

# How often a second reading mends a word, by its confidence, as a share of the most.
WORTH = {0.0: 0.6, 0.4: 1.0, 0.8: 1.0, 0.9: 0.5, 0.93: 0.0}
DIGIT_WORTH = 2.0  # times a word's, since a wrong digit is the worst fault
# Of a confident and of a poor word beside which something other than a sure rule went.
ERASED_WORTH = (0.8, 4.0)
MIN_ERASED = 0.08  # square x-heights; about a comma
# Unread ink is worth the first if it was kept, and the second if it was surely no print.
UNREAD_WORTH = (1.5, 0.15)
# Few people write lower than this, so the network is not believed on such a phrase.
MAX_SMALL_PRINT = 1.3  # x-heights
# A letter is at least the first this tall. Taller ink than the second is a picture or a border.
LETTER_HEIGHTS = (0.55, 7.0)  # x-heights
# Slivers of a border are narrower than a 1, and curves and signatures emptier than any type.
MIN_WIDTH, MIN_DENSITY = 0.28, 0.13  # x-heights, and of the box
WORD_GAP = 1.6  # x-heights; joins unread letters into a phrase
# A neighbour further off lends the engine no baseline and no context.
MAX_CONTEXT_GAP = 4.0  # x-heights
MIN_APART, MIN_ENTRY = 0.9, 3.0  # x-heights: wider than a space, and long enough for a baseline
# Unread ink this far beyond a line's end still belongs to that line.
MAX_LINE_GAP = 8.0  # x-heights
# The second look reads this much for each length of the page's text, by the share of that text
# that is unread or read with less than POOR confidence.
BUDGET = {0.0: 0.1, 0.05: 0.2, 0.3: 1.0}
POOR = 0.8
LEAST_BUDGET = 150  # x-heights, however little text there is
# So many short marks in a column, to the left of all text, are a pleading's line numbers or the
# holes of a binding. Read, they would break up every sentence.
MIN_MARGIN_MARKS = 15
MIN_PROSE_WORDS = 4  # in a line
MAX_MARGIN_MARK = 3.5  # x-heights, across
SCANNED, PREPARED = 1, 2  # the views, by their place among the readings of a doubt
ROW_COST = 4.0  # x-heights of text that take the engine as long as starting a row does

_UNSPACED = regex.compile(r"[\p{Han}\p{Hiragana}\p{Katakana}\p{Thai}\p{Lao}\p{Khmer}\p{Myanmar}]")


@dataclass(frozen=True, eq=False)
class Doubt:
    """A stretch of one line, with a neighbour on each side of what is in doubt."""

    words: list[Word]  # as first read, in the engine's order; none if nothing was read
    unread: list[Box]
    neighbour: Word | None  # a word of the line that it belongs to
    worth: float
    views: tuple[int, ...] = ()  # in which it is read again

    @cached_property
    def box(self) -> Box:
        sides = np.array([*(word.box for word in self.words), *self.unread])
        return (*sides[:, :2].min(0).tolist(), *sides[:, 2:].max(0).tolist())

    @property
    def cost(self) -> float:
        return len(self.views) * ((self.box[2] - self.box[0]) / X_HEIGHT + ROW_COST)


def find_doubts(words: list[Word], scene: Scene) -> list[Doubt]:
    """The likeliest doubts that the budget allows, in that order."""
    unread = [*_unread(words, scene)]
    margin = _margin([box for box, _ in unread], words)
    unread = [(box, worth) for box, worth in unread if box[2] > margin]
    lines = lines_of(word for word in words if not word.turned and word.box[2] > margin)
    beside: list[list[tuple[Box, float]]] = [[] for _ in lines]
    doubts = []
    for box, worth in unread:
        if (index := line_beside(box, lines)) is None:
            doubts.append(Doubt([], [box], None, worth))
        elif _stands_apart(box, lines[index]):
            doubts.append(Doubt([], [box], lines[index][0], worth))
        else:
            beside[index].append((box, worth))
    for line, own in zip(lines, beside, strict=True):
        doubts += _stretches(line, own, scene)
    doubts = [replace(doubt, views=_views(doubt, scene)) for doubt in doubts]
    chosen, left = [], _budget(words, [box for box, _ in unread], scene)
    for doubt in sorted(doubts, key=lambda doubt: -doubt.worth / doubt.cost):
        if doubt.cost <= left:
            chosen.append(doubt)
            left -= doubt.cost
    return chosen


def _budget(words: list[Word], unread: list[Box], scene: Scene) -> float:
    """In x-heights."""
    missed = [box for box in unread if count(scene.printed, box) > count(scene.written, box)]
    poor = [word.box for word in words if word.confidence < POOR]
    bad, text = (
        sum((box[2] - box[0]) / X_HEIGHT + 1 for box in boxes + missed)
        for boxes in (poor, [word.box for word in words])
    )
    share = np.interp(bad / max(1, text), [*BUDGET], [*BUDGET.values()])
    return max(LEAST_BUDGET, float(share) * text)


def length(words: list[Word]) -> float:
    """Of their text, in x-heights."""
    return sum((word.box[2] - word.box[0]) / X_HEIGHT + 1 for word in words)


def _views(doubt: Doubt, scene: Scene) -> tuple[int, ...]:
    """Those that differ from what the engine saw, and for ink that it skipped, that too."""
    masks = (scene.ruled, scene.marked, scene.written)
    erased = sum(count(mask, doubt.box, X_HEIGHT / 2) for mask in masks) > MIN_ERASED * X_HEIGHT**2
    skipped = any(count(scene.kept, box) > X_HEIGHT for box in doubt.unread)
    if not doubt.words and not skipped:
        return (SCANNED,)
    if scene.as_scanned:
        return (SCANNED, PREPARED) if erased or skipped else (PREPARED,)
    return (SCANNED, PREPARED) if erased or skipped else (SCANNED,)


def _margin(unread: list[Box], words: list[Word]) -> float:
    """The right edge of a margin that is full of short marks; 0 if there is none."""
    lines = lines_of(w for w in words if len(w.text) > 2 and w.confidence > POOR and not w.turned)
    # A firm's name may be printed in the margin too, so a few lines start further out.
    starts = [line[0].box[0] for line in lines if len(line) >= MIN_PROSE_WORDS]
    edge = float(np.quantile(starts, 0.2)) - X_HEIGHT / 2 if starts else 0
    boxes = [*unread, *(word.box for word in words if not word.turned)]
    marks = sum(b[2] < edge and b[2] - b[0] < MAX_MARGIN_MARK * X_HEIGHT for b in boxes)
    # The engine reads a column of numbers as one line on its side.
    marks += sum(len(w.text) for w in words if w.turned and w.confidence < POOR and w.box[2] < edge)
    return edge if marks >= MIN_MARGIN_MARKS else 0


def is_believed(word: Word) -> bool:
    """Whether the ink under `word` counts as read. Tesseract turns a column of lone digits."""
    return not word.turned or word.confidence >= POOR


def is_doubtful(word: Word) -> bool:
    return word.confidence < max(WORTH)


def _worth(word: Word, scene: Scene) -> float:
    worth = 0.0
    if is_doubtful(word):
        worth = float(np.interp(word.confidence, [*WORTH], [*WORTH.values()]))
    erased = (count(mask, word.box, X_HEIGHT / 2) for mask in (scene.marked, scene.written))
    if sum(erased) > MIN_ERASED * X_HEIGHT**2:
        worth = max(worth, ERASED_WORTH[word.confidence < POOR])
    return worth * (DIGIT_WORTH if any(map(str.isdigit, word.text)) else 1)


def _unread(words: list[Word], scene: Scene) -> Iterator[tuple[Box, float]]:
    """Phrases of letter-sized ink, kept or erased, on which no word lies."""
    ink = scene.kept | scene.marked | scene.written
    for word in filter(is_believed, words):
        ink[window(word.box, 2, 2)] = 0
    if not cv2.countNonZero(ink):
        return
    parts = Components.of(arrays.dilate(ink, 3))
    height = (parts.height - 2) / X_HEIGHT
    letters = (height > LETTER_HEIGHTS[0]) & (height < LETTER_HEIGHTS[1])
    mass = parts.count(ink)
    letters &= mass > X_HEIGHT
    # Only the middles of letters are joined, so that the lines of a block stay apart.
    middles = arrays.blank(ink)
    x, y = parts.left + parts.width // 2, parts.top + parts.height // 2
    for n in np.flatnonzero(letters):
        reach = (parts.width[n] + WORD_GAP * X_HEIGHT * max(1, height[n] / 2)) / 2
        middles[window((x[n], y[n], x[n], y[n]), reach, 0.22 * X_HEIGHT)] = 255
    phrase = Components.of(middles).at((y * ink.shape[1] + x)[letters])
    foreign = parts.total(scene.certainty & ink) / np.maximum(255 * mass, 1)
    for members in _grouped(np.flatnonzero(letters), phrase):
        sides = np.array([parts.box(n) for n in members])
        box = (*sides[:, :2].min(0).tolist(), *sides[:, 2:].max(0).tolist())
        width, tall = box[2] - box[0] - 2, box[3] - box[1] - 2
        if width < MIN_WIDTH * X_HEIGHT or mass[members].sum() < MIN_DENSITY * width * tall:
            continue
        doubt = np.average(foreign[members], weights=parts.area[members])
        length = max(1.0, width / (6 * X_HEIGHT))  # in words
        if tall < MAX_SMALL_PRINT * X_HEIGHT and width > MIN_ENTRY * X_HEIGHT:
            doubt, length = 0, max(1.0, width / (3 * tall))
        yield box, length * float(np.interp(doubt, (0.7, 1), UNREAD_WORTH))


def _grouped(values: Array, keys: Array) -> list[Array]:
    order = np.argsort(keys, kind="stable")
    return np.split(values[order], np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []


def _gap(first: Box, second: Box) -> float:
    return max(first[0] - second[2], second[0] - first[2])


def _stands_apart(box: Box, line: list[Word]) -> bool:
    """A field's entry. Read with its label, the uneven spaces would cost it all confidence."""
    gap = min(_gap(word.box, box) for word in line)
    return gap > MIN_APART * X_HEIGHT and box[2] - box[0] > MIN_ENTRY * X_HEIGHT


def line_beside(box: Box, lines: list[list[Word]]) -> int | None:
    """The nearest line that runs level with `box`."""
    middle, best = (box[1] + box[3]) / 2, (MAX_LINE_GAP * X_HEIGHT, -1)
    for index, line in enumerate(lines):
        if abs(line[0].box[3] - middle) > MAX_LINE_GAP * X_HEIGHT:
            continue
        word = min(line, key=lambda word: _gap(word.box, box))
        above = word.ends[:, 1].mean() - middle
        if 0 < above < word.ascent and box[3] - box[1] < 2 * word.ascent:
            inside = min(w.box[0] for w in line) < box[0] < max(w.box[2] for w in line)
            best = min(best, (min(_gap(word.box, box), best[0] - 1 if inside else np.inf), index))
    return None if best[1] < 0 else best[1]


def _stretches(line: list[Word], unread: list[tuple[Box, float]], scene: Scene) -> Iterator[Doubt]:
    items = [(word.box, _worth(word, scene), n) for n, word in enumerate(line)]
    items = sorted([*items, *((box, worth, -1) for box, worth in unread)])
    # The boxes of words that no space parts, or that run down, are too loose to cut between.
    uncut = scene.runs_down or any(_UNSPACED.search(word.text) for word in line)
    near = [
        _gap(first[0], second[0]) < MAX_CONTEXT_GAP * X_HEIGHT
        and (uncut or first[1] + second[1] > 0)
        for first, second in zip(items, items[1:], strict=False)
    ]
    runs = np.split(np.arange(len(items)), np.flatnonzero(np.logical_not(near)) + 1)
    for members in ([items[n] for n in run] for run in runs):
        own = sorted(n for _, _, n in members if n >= 0)
        # In a line that runs two ways, neighbours on the page may be far apart in the text.
        in_order = not own or own[-1] - own[0] == len(own) - 1
        if (worth := sum(item[1] for item in members)) and in_order:
            boxes = [box for box, _, n in members if n < 0]
            yield Doubt([line[n] for n in own], boxes, line[0], worth)
