"""Find the stretches of line on which a second reading is expected to win most for its time."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from ..core import boxes
from ..core.arrays import X_HEIGHT
from ..core.boxes import count
from ..core.findings import Box
from ..text.insertion import line_beside
from ..text.words import UNSPACED, Word
from .align import MAX_PHRASE_GAP, Line, Slot
from .hypotheses import Source
from .margin import margin_edge
from .masks import PageMasks
from .scorer import Scores, is_contested
from .select import choose, value
from .trust import is_doubtful
from .unread import MIN_ENTRY, WORD_LENGTH, unread_phrases

DIGIT_WEIGHT = 3.0  # times a word's, since a wrong digit is the worst fault
LOSS_WEIGHT = 2.0  # of a word of the plain run that would go, if it is right
# A wrong word is worth reading again from this probability that it is print, and junk is not.
LIKELY_PRINT = 0.3
MIN_ERASED = 0.08  # square x-heights; about a comma
MIN_APART = 0.9  # x-heights; wider than a space
GARBLED = 0.3  # confidence
LEAST_BUDGET = 300  # x-heights, however little text there is


@dataclass(frozen=True)
class Policy:
    """What is worth giving to one reader. Lengths are in x-heights."""

    # Whether it errs apart from the engine. Only then can it correct what the engine read twice,
    # or a number that the engine is sure of.
    independent: bool
    context: float  # that is read with each stretch, on both sides together
    least: float  # expected gain for each length that is read
    budget: float  # for each length of the page's text; it bounds the time on an illegible page
    both_pictures: bool = False  # for training, which needs every reading that a page may get


ENGINE_POLICY = Policy(False, context=10, least=0.02, budget=1.5)
RECOGNISER_POLICY = Policy(True, context=4, least=0.008, budget=2.0)


@dataclass(frozen=True, eq=False)
class Candidate:
    """A stretch of one line, with a neighbour on each side of what is in doubt."""

    words: list[Word]  # as read so far
    unread: list[Box]
    doubted: Box  # without the neighbours
    gain: float  # the right words that it is expected to win
    disputed: bool = False  # whether the scan and the cleaned page were read differently here
    sources: tuple[Source, ...] = ()  # the pictures in which it is read again

    @cached_property
    def box(self) -> Box:
        return boxes.around([*(word.box for word in self.words), *self.unread])

    @property
    def has_digit(self) -> bool:
        return any(word.has_digit for word in self.words)

    def length(self, policy: Policy) -> float:
        """What that reader reads of each picture, in x-heights."""
        return _length(self.doubted) + policy.context


class _Item(NamedTuple):
    """A slot, or unread ink."""

    box: Box
    gain: float
    words: tuple[Word, ...] = ()
    disputed: bool = False


def may_be_wrong(slot: Slot, masks: PageMasks, policy: Policy) -> bool:
    """Whether this reader might change it. Only such a slot is scored beforehand."""
    readings = slot.readings.values()
    agreed = len(readings) > 1 and all(readings) and len(slot.alternatives) == 1
    if agreed and not policy.independent:  # it has had two tries, unless it saw the same pixels
        all_doubtful = all(any(map(is_doubtful, reading)) for reading in readings)
        return masks.as_scanned and all_doubtful
    return (
        is_contested(slot, masks)
        or _is_beside_pen(slot.box, masks)
        or (policy.independent and any(word.has_digit for word in slot.words))
    )


def find_candidates(
    lines: list[Line], scores: Scores, masks: PageMasks, policy: Policy
) -> list[Candidate]:
    """The best candidates that the budget allows, in that order."""
    words = [word for line in lines for slot in line for word in slot.words]
    unread = [_Item(*phrase) for phrase in unread_phrases(words, masks)]
    margin = margin_edge(lines, [item.box for item in unread])
    unread = [item for item in unread if item.box[2] > margin]
    rows = [
        [_item(slot, scores, policy) for slot in own]
        for line in lines
        if (own := [s for s in line if s.box[2] > margin and not s.words[0].turned])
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

    def cost(candidate: Candidate) -> float:
        return len(candidate.sources) * candidate.length(policy)

    # The engine may skip whole columns of a table, so what it left unread is always allowed for.
    left = max(LEAST_BUDGET, policy.budget * sum(_length(word.box) for word in words))
    left += sum(2 * (_length(item.box) + policy.context) for item in unread)
    chosen = []
    for candidate in sorted(candidates, key=lambda own: -own.gain / cost(own)):
        if cost(candidate) <= left and _pays(candidate, policy):
            chosen.append(candidate)
            left -= cost(candidate)
    return chosen


def _length(box: Box) -> float:
    return (box[2] - box[0]) / X_HEIGHT


def _pays(candidate: Candidate, policy: Policy) -> bool:
    numbered = policy.independent and candidate.has_digit
    return numbered or candidate.gain >= policy.least * candidate.length(policy)


def _item(slot: Slot, scores: Scores, policy: Policy) -> _Item:
    """Its gain is the chance that its best reading is wrong, where there is print to be read."""
    if slot.words[0] not in scores:
        return _Item(slot.box, 0, slot.words)
    best = max(slot.alternatives, key=lambda reading: value(reading, scores))
    chosen = {word.text for word in choose(slot, scores)}
    words = [word for reading in slot.alternatives for word in reading]
    at_risk = [word for word in words if scores[word].plain and word.text not in chosen]
    printed = max(scores[word].printed for word in words)
    # A long wrong word may be several that ran together.
    gain = sum((1 - scores[w].right) * max(1, _length(w.box) / WORD_LENGTH) for w in best)
    gain *= min(1, printed / LIKELY_PRINT)
    gain += LOSS_WEIGHT * sum(scores[word].right for word in at_risk)
    numbered = any(word.has_digit for word in words)
    gain, least = gain * (DIGIT_WEIGHT if numbered else 1), policy.least * _length(slot.box)
    # The engine is sure of some wrong digits, so an independent reader is given every number.
    if numbered and policy.independent:
        gain = max(gain, least, policy.least)
    return _Item(slot.box, gain if gain >= least else 0, slot.words, len(slot.alternatives) > 1)


def _is_beside_pen(box: Box, masks: PageMasks) -> bool:
    erased = (count(mask, box, X_HEIGHT / 2) for mask in (masks.marked, masks.written))
    return sum(erased) > MIN_ERASED * X_HEIGHT**2


def _sources(candidate: Candidate, masks: PageMasks, policy: Policy) -> tuple[Source, ...]:
    """The pictures that differ from what the engine saw, and for ink that it skipped, that too."""
    both = (Source.SCAN_CROP, Source.CLEANED_CROP)
    ruled = count(masks.ruled, candidate.doubted, X_HEIGHT / 2) > MIN_ERASED * X_HEIGHT**2
    erased = (by_pen := _is_beside_pen(candidate.doubted, masks)) or ruled
    skipped = any(count(masks.kept, box) > X_HEIGHT for box in candidate.unread)
    if policy.both_pictures:
        return both
    if not candidate.words and not skipped:
        return (Source.SCAN_CROP,)
    if policy.independent and not erased:
        return (Source.SCAN_CROP,)
    if policy.independent:  # a sure rule was no print, but may have changed a number
        at_stake = candidate.disputed or candidate.unread or candidate.has_digit
        return both if by_pen or at_stake else (Source.CLEANED_CROP,)
    garbled = masks.ordinary and any(word.confidence < GARBLED for word in candidate.words)
    if erased or skipped or garbled:
        return both
    return (Source.CLEANED_CROP,) if masks.as_scanned else (Source.SCAN_CROP,)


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
        if boxes.gap_across(a.box, b.box) >= MAX_PHRASE_GAP * X_HEIGHT
        or not (uncut or a.gain + b.gain)
    ]
    for items in (row[start:end] for start, end in pairwise([0, *cuts, len(row)])):
        if doubted := [item for item in items if item.gain]:
            yield Candidate(
                [word for item in items for word in item.words],
                [item.box for item in items if not item.words],
                boxes.around(item.box for item in doubted),
                sum(item.gain for item in doubted),
                any(item.disputed for item in doubted),
            )
