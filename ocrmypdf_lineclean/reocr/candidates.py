"""Find the stretches of line that are worth reading again."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import cv2
import numpy as np

from ..core import arrays, boxes
from ..core.arrays import X_HEIGHT, Array, Mask
from ..core.boxes import count, window
from ..core.components import Components
from ..core.findings import Box
from ..text.insertion import line_beside
from ..text.words import UNSPACED, Word
from .align import Line, Slot
from .hypotheses import Source
from .masks import PageMasks

# How often a second reading corrects a word, by its confidence, as a share of the most.
PRIORITY = {0.0: 0.6, 0.4: 1.0, 0.8: 1.0, 0.9: 0.5, 0.93: 0.0}
DISPUTED_PRIORITY = 2.0  # of a word that the scan and the cleaned page read differently
DIGIT_PRIORITY = 2.0  # times a word's, since a wrong digit is the worst fault
# Of a confident and of a poor word beside which something other than a sure rule went.
ERASED_PRIORITY = (0.8, 4.0)
MIN_ERASED = 0.08  # square x-heights; about a comma
# Unread ink has the first if it was kept, and the second if it was surely no print.
UNREAD_PRIORITY = (1.5, 0.15)
# Few people write lower than this, so the network is not believed on such a phrase.
MAX_SMALL_PRINT = 1.3  # x-heights
# A letter is at least the first this tall. Taller ink than the second is a picture or a border.
LETTER_HEIGHTS = (0.55, 7.0)  # x-heights
# Slivers of a border are narrower than a 1, and curves and signatures emptier than any type.
MIN_WIDTH, MIN_DENSITY = 0.28, 0.13  # x-heights, and of the box
MAX_SLIVER = 0.55  # of its height; beside all text, such ink is the edge of the sheet and no 1
WORD_GAP = 1.6  # x-heights; joins unread letters into a phrase
# A neighbour further off lends the reader no baseline and no context.
MAX_CONTEXT_GAP = 4.0  # x-heights
MIN_APART, MIN_ENTRY = 0.9, 3.0  # x-heights: wider than a space, and long enough for a baseline
POOR, GARBLED = 0.8, 0.3  # confidences
MIN_TURNED_LINE = 0.55  # mean confidence
LEAST_BUDGET = 150  # x-heights, however little text there is
FEW_MISSED = 10  # pieces of unread print; a letterhead or a border has as many
ROW_COST = 4.0  # x-heights of text that take a reader as long as starting a crop does
# So many short marks in a column, to the left of all text, are a pleading's line numbers or the
# holes of a binding. Read, they would break up every sentence.
MIN_MARGIN_MARKS = 15
MIN_PROSE_WORDS = 4  # in a line
MAX_MARGIN_MARK = 2.0  # times its height, across
MAX_PAIRED = 0.8  # of those marks


@dataclass(frozen=True)
class Policy:
    """What is worth giving to one reader."""

    # Whether it errs apart from the engine. Only then can it correct what the engine read twice,
    # or a number that the engine is sure of.
    independent: bool
    # It reads this much for each length of the page's text, by the share of that text that is
    # unread or read with POOR confidence.
    budget: dict[float, float]
    least: float = 0.0  # priority for each x-height that is read; less is not worth its time
    both_pictures: bool = False  # for training, which needs every reading that a page may get


ENGINE_POLICY = Policy(False, {0.0: 0.1, 0.05: 0.2, 0.3: 1.0})
RECOGNISER_POLICY = Policy(True, {0.0: 0.5, 0.05: 1.0, 0.3: 2.0}, 0.02)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A stretch of one line, with a neighbour on each side of what is in doubt."""

    words: list[Word]  # as read so far
    unread: list[Box]
    doubted: Box  # without the neighbours
    priority: float
    sources: tuple[Source, ...] = ()  # the pictures in which it is read again

    @cached_property
    def box(self) -> Box:
        return boxes.around([*(word.box for word in self.words), *self.unread])

    @property
    def cost(self) -> float:
        return len(self.sources) * ((self.box[2] - self.box[0]) / X_HEIGHT + ROW_COST)


class _Item(NamedTuple):
    """A slot, or unread ink."""

    box: Box
    priority: float
    words: tuple[Word, ...] = ()


def find_candidates(lines: list[Line], masks: PageMasks, policy: Policy) -> list[Candidate]:
    """The likeliest candidates that the budget allows, in that order."""
    words = [word for line in lines for slot in line for word in slot.words]
    unread = [*_unread(words, masks)]
    margin = _margin_edge(lines, [item.box for item in unread])
    unread = [item for item in unread if item.box[2] > margin]
    level = [[slot for slot in line if not slot.words[0].turned] for line in lines]
    rows = [
        [_Item(slot.box, _priority(slot, masks, policy), slot.words) for slot in own]
        for line in level
        if (own := [slot for slot in line if slot.box[2] > margin])
    ]
    texts = [[word for item in row for word in item.words] for row in rows]
    for item in unread:
        index = line_beside(item.box, texts)
        if index is None or _stands_apart(item.box, texts[index]):
            rows.append([item])
        else:
            rows[index].append(item)
    candidates = [
        replace(candidate, sources=_sources(candidate, masks, policy))
        for row in rows
        for candidate in _stretches(row, masks.runs_down)
    ]
    chosen, left = [], _budget(words, [item.box for item in unread], masks, policy)
    for candidate in sorted(candidates, key=lambda c: -c.priority / c.cost):
        if candidate.cost <= left and candidate.priority >= policy.least * candidate.cost:
            chosen.append(candidate)
            left -= candidate.cost
    return chosen


def _budget(words: list[Word], unread: list[Box], masks: PageMasks, policy: Policy) -> float:
    """In x-heights."""
    missed = [box for box in unread if count(masks.printed, box) > count(masks.written, box)]
    poor = [word.box for word in words if word.confidence < POOR]
    bad, text = (
        sum((box[2] - box[0]) / X_HEIGHT + 1 for box in some + missed)
        for some in (poor, [word.box for word in words])
    )
    share = np.interp(bad / max(1, text), [*policy.budget], [*policy.budget.values()])
    # The engine may skip whole columns of a table. Short entries cost much for their length.
    skipped = 2 * ROW_COST * max(0, len(missed) - FEW_MISSED)
    return max(LEAST_BUDGET, float(share) * text) + 2 * skipped


def _sources(candidate: Candidate, masks: PageMasks, policy: Policy) -> tuple[Source, ...]:
    """The pictures that differ from what the engine saw, and for ink that it skipped, that too."""
    both = (Source.SCAN_CROP, Source.CLEANED_CROP)
    erased, ruled = (
        sum(count(mask, candidate.doubted, X_HEIGHT / 2) for mask in some)
        > MIN_ERASED * X_HEIGHT**2
        for some in ((masks.marked, masks.written), (masks.ruled,))
    )
    skipped = any(count(masks.kept, box) > X_HEIGHT for box in candidate.unread)
    if policy.both_pictures:
        return both
    if not candidate.words and not skipped:
        return (Source.SCAN_CROP,)
    if policy.independent:
        return both if erased or ruled else (Source.SCAN_CROP,)
    garbled = masks.ordinary and any(word.confidence < GARBLED for word in candidate.words)
    if erased or ruled or skipped or garbled:
        return both
    return (Source.CLEANED_CROP,) if masks.as_scanned else (Source.SCAN_CROP,)


def without_margin(lines: list[Line]) -> list[Line]:
    """Without the marks in a margin that only later readings have."""
    edge = _margin_edge(lines, [])

    def stays(slot: Slot) -> bool:
        worded = any(len(word.text) > 3 and word.confidence >= POOR for word in slot.words)
        return worded or slot.box[2] > edge or bool(slot.of(Source.FIRST))

    return [kept for line in lines if (kept := [*filter(stays, line)])]


def _margin_edge(lines: list[Line], unread: list[Box]) -> float:
    """The right edge of a margin that is full of short marks; 0 if there is none."""
    rows = [[word for slot in line for word in slot.words] for line in lines]
    words = [word for row in rows for word in row]
    prose = (
        [w for w in r if len(w.text) > 2 and w.confidence > POOR and not w.turned] for r in rows
    )
    # A firm's name may be printed in the margin too, so a few lines start further out.
    starts = [row[0].box[0] for row in prose if len(row) >= MIN_PROSE_WORDS]
    edge = float(np.quantile(starts, 0.2)) - X_HEIGHT / 2 if starts else 0
    short = [box for box in unread if box[2] - box[0] < MAX_MARGIN_MARK * (box[3] - box[1])]
    short += [word.box for word in words if len(word.text) < 3 and not word.turned]
    marks = [box for box in short if box[2] < edge]
    # The engine reads a column of numbers as one line on its side.
    turned = sum(len(w.text) for w in words if not is_believed(w) and w.box[2] < edge)
    if len(marks) + turned < MIN_MARGIN_MARKS:
        return 0
    # Each number of a list or a table has an item beside it, which is no sentence running on.
    firsts = (next((word for word in row if word.box[2] > edge), None) for row in rows)
    items = np.array([w.middle[1] for w in firsts if w and not w.text[0].islower()])
    paired = sum(((box[1] < items) & (items < box[3])).any() for box in marks)
    return edge if not marks or paired < MAX_PAIRED * len(marks) else 0


def is_believed(word: Word) -> bool:
    """Whether the ink under `word` counts as read. Tesseract turns a column of lone digits."""
    return not word.turned or (word.confidence >= POOR and not is_garbled(word))


def is_garbled(word: Word) -> bool:
    """Whether it is of a turned line that is mostly misread, as such a column is."""
    confidences = [own.confidence or 0 for own in word.line.words] if word.turned else []
    return len(confidences) > 2 and sum(confidences) < MIN_TURNED_LINE * len(confidences)


def is_erased(word: Word, masks: PageMasks) -> bool:
    """Whether it was read on ink that cleaning took out, as a signature or a rule."""
    if not masks.ordinary:
        return False
    gone = sum(count(mask, word.box) for mask in (masks.marked, masks.written, masks.ruled))
    return count(masks.kept, word.box) <= max(gone, MIN_ERASED / 4 * X_HEIGHT**2)


def is_doubtful(word: Word) -> bool:
    return word.confidence < max(PRIORITY)


def _priority(slot: Slot, masks: PageMasks, policy: Policy) -> float:
    words, readings = slot.words, [*slot.readings.values()]
    confidence = max(min(word.confidence for word in own) for own in readings if own)
    priority = float(np.interp(confidence, [*PRIORITY], [*PRIORITY.values()]))
    # On a photo or under a rule, the scan's reading lacks most words, which casts no doubt on them.
    lacking = not slot.of(Source.FIRST) or (priority and not all(readings))
    if len(slot.alternatives) > 1 or lacking:
        priority = DISPUTED_PRIORITY
    elif len(readings) > 1 and all(readings) and not (policy.independent or masks.as_scanned):
        return 0
    erased = (count(mask, slot.box, X_HEIGHT / 2) for mask in (masks.marked, masks.written))
    if sum(erased) > MIN_ERASED * X_HEIGHT**2:
        priority = max(priority, ERASED_PRIORITY[confidence < POOR])
    if any(letter.isdigit() for word in words for letter in word.text):
        priority = DIGIT_PRIORITY * max(priority, PRIORITY[0.9] * policy.independent)
    return priority


def _unread(words: list[Word], masks: PageMasks) -> Iterator[_Item]:
    """Phrases of letter-sized ink, kept or erased, on which no word lies."""
    ink, sure = masks.ink(), [w.box for w in words if w.confidence >= POOR and len(w.text) > 1]
    for word in filter(is_believed, words):
        ink[window(word.box, 2, 2)] = 0
    # Print first: with the signature that crosses it, a name falls into pieces.
    for item in (
        _phrases(ink & masks.printed, masks) if cv2.countNonZero(ink & masks.written) else ()
    ):
        if item.box[2] - item.box[0] > MIN_ENTRY * X_HEIGHT:
            ink[window(item.box, X_HEIGHT / 2)] = 0
            yield item
    left, _, right, _ = boxes.around(sure or [(0, 0, *masks.size)])
    for item in _phrases(ink, masks):
        box, reach = item.box, MAX_CONTEXT_GAP * X_HEIGHT
        outside = box[2] < left - reach or box[0] > right + reach
        if not (outside and box[2] - box[0] < MAX_SLIVER * (box[3] - box[1])):
            yield item


def _phrases(ink: Mask, masks: PageMasks) -> Iterator[_Item]:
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
    foreign = parts.total(masks.certainty & ink) / np.maximum(255 * mass, 1)
    for members in _grouped(np.flatnonzero(letters), phrase):
        box = boxes.around(map(parts.box, members))
        width, tall = box[2] - box[0] - 2, box[3] - box[1] - 2
        if width < MIN_WIDTH * X_HEIGHT or mass[members].sum() < MIN_DENSITY * width * tall:
            continue
        not_print = np.average(foreign[members], weights=parts.area[members])
        length = max(1.0, width / (6 * X_HEIGHT))  # in words
        if tall < MAX_SMALL_PRINT * X_HEIGHT and width > MIN_ENTRY * X_HEIGHT:
            not_print, length = 0, max(1.0, width / (3 * tall))
        yield _Item(box, length * float(np.interp(not_print, (0.7, 1), UNREAD_PRIORITY)))


def _grouped(values: Array, keys: Array) -> list[Array]:
    order = np.argsort(keys, kind="stable")
    return np.split(values[order], np.flatnonzero(np.diff(keys[order])) + 1) if len(keys) else []


def _stands_apart(box: Box, line: list[Word]) -> bool:
    """A field's entry. Read with its label, the uneven spaces would cost it all confidence."""
    gap = min(boxes.gap_across(word.box, box) for word in line)
    return gap > MIN_APART * X_HEIGHT and box[2] - box[0] > MIN_ENTRY * X_HEIGHT


def _stretches(row: list[_Item], runs_down: bool) -> Iterator[Candidate]:
    row = sorted(row, key=lambda item: item.box)
    # The boxes of words that no space parts, or that run down, are too loose to cut between.
    uncut = runs_down or any(UNSPACED.search(word.text) for item in row for word in item.words)
    cuts = [
        n
        for n, (a, b) in enumerate(pairwise(row), 1)
        if boxes.gap_across(a.box, b.box) >= MAX_CONTEXT_GAP * X_HEIGHT
        or not (uncut or a.priority + b.priority)
    ]
    for items in (row[start:end] for start, end in pairwise([0, *cuts, len(row)])):
        if doubted := [item for item in items if item.priority]:
            yield Candidate(
                [word for item in items for word in item.words],
                [item.box for item in items if not item.words],
                boxes.around(item.box for item in doubted),
                sum(item.priority for item in doubted),
            )
