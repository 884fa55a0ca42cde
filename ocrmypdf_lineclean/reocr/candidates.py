"""Find the spans on which a second reading is expected to win most for its time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from ..cleaning.levelled import PageInk
from ..core.arrays import X_HEIGHT
from ..core.boxes import count, window
from ..core.findings import Box
from ..document.lines import WHOLE, Layer, Line, Span
from ..document.readings import Source
from ..document.words import UNSPACED
from ..lines.gutters import gaps_of
from .features import Alignment
from .ink import erased_among_letters
from .scorer import Scores
from .select import value
from .slots import Slot

DIGIT_WEIGHT = 3.0  # times a word's, since a wrong digit is the worst fault
# A wrong word is worth reading again from this probability that it is print, and junk is not.
LIKELY_PRINT = 0.3
WORD_LENGTH = 4.0  # line heights, on average
# The probability that unread ink is a word, by the network's certainty that it is not print.
WORD_PROBABILITIES = {0.7: 0.5, 1.0: 0.03}
# Handwriting is seldom this small, so a lower line is read whatever the network says.
MAX_SMALL_PRINT = 1.7  # x-heights
MIN_LETTER = 0.55  # x-heights, and of its line's height
MIN_WIDTH, MIN_DENSITY = 0.2, 0.13  # x-heights, as a 1 has; and the inked share of its box
MIN_ERASED = 0.08  # square x-heights; about a comma
# Erasing may be wrong, so a word that it touched is read on the scan too, however sure it is.
TOUCHED_GAIN = 0.4
# The engine is sure of some short words that it ran together, and its word list has them.
FUSED_GAIN, MIN_SPACE = 0.4, 0.35  # words; line heights
WRONG_WORD_GAIN = 0.5  # the engine reads such a word in both pictures, however long its span
THIRD_TRY = 0.5  # of the gain, where the engine has read the same in two pictures
CROPS = Source.SCAN_CROP, Source.CLEANED_CROP
CONTEXT = 1  # the neighbours that are read with a span, on each side
MAX_LENGTH = 130  # line heights; a longer line is a row of dots or of dust
MIN_BUDGET = 200  # line heights, however little text there is


@dataclass(frozen=True)
class Policy:
    """A reader's thresholds and budget for crops. Lengths are in line heights."""

    overhead: float  # the length that a further crop costs, with its context
    min_gain: float  # expected gain for each length that is read
    min_gain_for_both: float  # the same, for a span to be read in both pictures
    budget: float  # for each length of the page's lines; it bounds the time on an illegible page
    independent: bool = True  # whether its errors differ from the engine's
    every_number: bool = False  # whether it checks those too that the engine is sure of
    asks_engine: bool = False  # whether the engine reads the crops that it cannot settle


ENGINE_POLICY = Policy(
    overhead=7, min_gain=0.016, min_gain_for_both=0.08, budget=1.5, independent=False
)
RECOGNISER_POLICY = Policy(
    overhead=2, min_gain=0.012, min_gain_for_both=0.2, budget=2, every_number=True, asks_engine=True
)
# For the slower recogniser, once the built-in one has read.
FURTHER_POLICY = Policy(overhead=2, min_gain=0.1, min_gain_for_both=0.4, budget=0.5)


@dataclass(frozen=True, eq=False)
class Candidate:
    line: Line
    doubted: Span
    span: Span  # with its context
    gain: float  # the right words that it is expected to win
    sources: tuple[Source, ...]  # the pictures in which it is read again
    is_masked: bool = False  # whether it has masked ink that nothing has read
    is_touched: bool = False  # whether ink was erased among its letters


class _Item(NamedTuple):
    """A slot, or a run of unread letters."""

    span: Span
    gain: float
    is_read: bool = True


def find_candidates(
    lines: Sequence[Line], alignment: Alignment, scores: Scores, ink: PageInk, policy: Policy
) -> list[Candidate]:
    """Return the best candidates that the budget allows, in that order."""
    candidates: list[Candidate] = []
    for line in lines:
        if line.block:  # it is read whole, since the engine may have had it upside down
            gain = max(1, _length(line, line.span) / WORD_LENGTH)
            is_erased = line.layer is Layer.STAMP or _is_touched(line, line.span, ink)
            sources = CROPS if is_erased else (Source.CLEANED_CROP,)
            candidates.append(Candidate(line, line.span, WHOLE, gain, sources))
            continue
        slots = alignment.get(line, ())
        gains = {slot: _gain(slot, scores, ink, policy) for slot in slots}
        gains |= {slot: max(gains[slot], FUSED_GAIN) for slot in _fused(line, slots)}
        items = [_Item(slot.span, gains[slot]) for slot in slots]
        items += [_Item(span, _unread_gain(line, span, ink), False) for span in unread(line, slots)]
        # The boxes of words that no space parts are too loose to cut between.
        is_unspaced = any(UNSPACED.search(word.text) for slot in slots for word in slot.words)
        candidates += _candidates_of_line(line, sorted(items), is_unspaced, ink, policy)

    def cost(candidate: Candidate) -> float:
        return len(candidate.sources) * (
            _length(candidate.line, candidate.doubted) + policy.overhead
        )

    def rank(candidate: Candidate) -> tuple[bool, float]:
        """Blocks come first, since the first reading may have nothing of them."""
        return not candidate.line.block, -candidate.gain / cost(candidate)

    page_length = sum(_length(line, line.span) + policy.overhead for line in lines)
    budget, chosen = max(MIN_BUDGET, policy.budget * page_length), []
    for candidate in sorted(candidates, key=rank):
        if cost(candidate) <= budget and _length(candidate.line, candidate.doubted) < MAX_LENGTH:
            chosen.append(candidate)
            budget -= cost(candidate)
    return chosen


def unread(line: Line, slots: Sequence[Slot]) -> Iterator[Span]:
    """Return the runs of the line's letters on which no word lies."""
    left, top, right, bottom = line.pieces.T
    spans = np.array(sorted(slot.span for slot in slots)).reshape(-1, 2)
    middles = (left + right) / 2
    starts = np.searchsorted(spans[:, 0] - 2, middles)
    reached = np.concatenate([[-np.inf], np.maximum.accumulate(spans[:, 1]) + 2])[starts]
    free = (middles > reached) & (bottom - top > MIN_LETTER * min(line.height, X_HEIGHT))
    for _, run in groupby(np.flatnonzero(free).tolist(), starts.__getitem__):
        members = [*run]
        yield float(left[members].min()), float(right[members].max())


def _fused(line: Line, slots: Sequence[Slot]) -> Iterator[Slot]:
    """Return the words that were read once, and have a gap as wide as their line's spaces."""
    starts, ends = gaps_of(line.pieces).T
    if not 1 < len(slots) <= len(starts):
        return
    space = max(MIN_SPACE * line.height, np.sort(ends - starts)[1 - len(slots)])
    middles = (starts + ends)[ends - starts >= space] / 2
    for slot in slots:
        text, (start, end) = slot.words[0].text, slot.span
        is_inner = (middles > start + line.height / 2) & (middles < end - line.height / 2)
        if len(slot.readings) == 1 and text.isascii() and text.isalpha() and is_inner.any():
            yield slot


def _length(line: Line, span: Span) -> float:
    """Return the span's length in line heights."""
    return (span[1] - span[0]) / line.height


def _gain(slot: Slot, scores: Scores, ink: PageInk, policy: Policy) -> float:
    """Return how many words a second reading of the slot is expected to correct."""
    best = max(slot.alternatives, key=lambda words: value(words, scores))
    words = [word for alternative in slot.alternatives for word in alternative]
    length = _length(slot.line, slot.span)
    # A long wrong word may be several that ran together.
    gain = sum(1 - scores[word].right for word in best) * max(1, length / len(best) / WORD_LENGTH)
    gain *= min(1, max(scores[word].printed for word in words) / LIKELY_PRINT)
    if len(slot.readings) == 1 and _is_touched(slot.line, slot.span, ink):
        gain = max(gain, TOUCHED_GAIN)
    if len(slot.readings) > 1 and all(slot.readings.values()) and len(slot.alternatives) == 1:
        gain *= 1 if policy.independent else THIRD_TRY
    if slot.has_digit:
        least = policy.min_gain * (length + policy.overhead + 1) if policy.every_number else 0
        return max(DIGIT_WEIGHT * gain, least)
    return gain if gain >= policy.min_gain * length else 0


def _is_touched(line: Line, span: Span, ink: PageInk) -> bool:
    """Whether ink was erased among or right beside the span's letters."""
    reach = line.height / 2
    return erased_among_letters(line, (span[0] - reach, span[1] + reach), ink) > MIN_ERASED


def _unread_gain(line: Line, span: Span, ink: PageInk) -> float:
    """Return how many words are expected in a run of letters that nothing has read."""
    area, width = window(line.box_of(span)), span[1] - span[0]
    inked = (ink.kept[area] | ink.marked[area] | ink.written[area]) > 0
    words = max(1, _length(line, span) / WORD_LENGTH)
    if width < MIN_WIDTH * X_HEIGHT or inked.sum() < max(1, MIN_DENSITY * width * line.height):
        return 0
    is_small = line.height < MAX_SMALL_PRINT * X_HEIGHT and words > 1
    not_print = 0 if is_small else ink.certainty[area][inked].mean() / 255
    return words * float(
        np.interp(not_print, [*WORD_PROBABILITIES], [*WORD_PROBABILITIES.values()])
    )


def _candidates_of_line(
    line: Line, items: list[_Item], is_unspaced: bool, ink: PageInk, policy: Policy
) -> Iterator[Candidate]:
    """Return the line's candidates. Doubtful items whose contexts touch are read as one span."""
    numbers = [n for n, item in enumerate(items) if item.gain]
    reach = len(items) if is_unspaced else CONTEXT
    cuts = [k for k, (a, b) in enumerate(pairwise(numbers), 1) if b - a > 1 + reach]
    for run in (numbers[start:end] for start, end in pairwise([0, *cuts, len(numbers)])):
        if not run:
            continue
        doubted = items[run[0]].span[0], max(items[n].span[1] for n in run)
        gain, is_read = sum(items[n].gain for n in run), all(items[n].is_read for n in run)
        rate = gain / (_length(line, doubted) + policy.overhead)
        if rate >= policy.min_gain:
            span = _border(line, items, run[0] - reach), _border(line, items, run[-1] + reach + 1)
            is_wrong = not policy.independent and max(items[n].gain for n in run) > WRONG_WORD_GAIN
            both = rate >= policy.min_gain_for_both or is_wrong or not is_read
            is_touched = _is_touched(line, doubted, ink)
            sources = _sources(line, both or is_touched)
            missed = (items[n].span for n in run if not items[n].is_read)
            is_masked = any(_is_masked(line.box_of(part), ink) for part in missed)
            yield Candidate(line, doubted, span, gain, sources, is_masked, is_touched)


def _is_masked(box: Box, ink: PageInk) -> bool:
    return count(ink.written, box) > count(ink.kept, box)


def _border(line: Line, items: list[_Item], before: int) -> float:
    """Return the x of bare paper before that item, or an infinite one at an end of the line."""
    if not 0 < before < len(items):
        return -np.inf if before <= 0 else np.inf
    end, start = items[before - 1].span[1], items[before].span[0]
    gaps = gaps_of(line.pieces)
    near = gaps[np.abs(gaps.mean(1) - (end + start) / 2) < abs(start - end) / 2 + line.height / 2]
    return float(near[np.diff(near).argmax()].mean()) if len(near) else (end + start) / 2


def _sources(line: Line, both: bool) -> tuple[Source, ...]:
    """Return the pictures to read a span of the line in."""
    if line.layer is Layer.HANDWRITING:
        return (Source.SCAN_CROP,)
    if line.combs:  # the scan has the walls of its boxes
        return (Source.CLEANED_CROP,)
    return CROPS if both else (Source.SCAN_CROP,)
