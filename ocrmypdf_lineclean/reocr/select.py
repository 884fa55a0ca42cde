"""Choose in each slot the words of which most are expected to be right."""

import numpy as np
import regex
from rapidfuzz import fuzz

from ..cleaning.levelled import PageInk
from ..core import boxes
from ..core.levels import SURE_WORD
from ..document.edits import Transcript, Words
from ..document.lines import WHOLE, Layer, Line, overlap
from ..document.words import Word, spaced_text
from .editing import with_choices, without_duplicates
from .features import Alignment
from .ink import is_on_print
from .scorer import Score, Scores
from .slots import Slot

# What a word costs, against one for a right word. Low: losing one is worse than adding junk.
WORD_COST = 0.25
# By how many expected right words a rival must lead to change letters, or to change a number.
LETTER_MARGIN, NUMBER_MARGIN = 0.15, 0.3
# Or to drop a mark between two digits: 9-125 is seen to be misread, and 9125 is not.
LOST_MARK_MARGIN = 0.6
# The share of that lead that is needed, by the probability that the first reading is right.
MARGIN_SHARES = {0.0: 0.03, 0.1: 0.35, 0.4: 1.0}
EMPTY_PRIOR = 0.07  # that probability, where the first reading has no word
# What a misreading of print is worth, against one for a right word. In a sentence it shows a fault
# that a gap would hide, and a wrong number misleads.
MISREAD_IN_SENTENCE, MISREAD_WORD, MISREAD_NUMBER = 0.32, 0.27, 0.24
MIN_WORTH = 0.29  # a word that is worth less in all is junk
SURE_PRINT, MIN_PLAUSIBLE = 0.9, 0.1  # the scorer's two probabilities
MIN_SENTENCE = 2  # words of a line that are likely to be right
MIN_LONG_WORD, MIN_LIKENESS = 15, 85  # characters; percent
CLEAR, MIN_CLEAR_WORD = 0.9, 4  # the engine's confidence, and the word's length

_NUMBER = regex.compile(r"[-−+(]?\p{Sc}?[.,]?\d+(?:[.,:/]\d+)*[-)]?")
_INNER_MARK = regex.compile(r"(?<=\d)[^\w\s](?=\d)")


def value(words: Words, scores: Scores) -> float:
    """Return how many of `words` are expected to be right, less their cost."""
    return sum(scores[word].right - WORD_COST for word in words)


def _is_junk(word: Word, score: Score, in_sentence: bool) -> bool:
    misread = MISREAD_IN_SENTENCE if in_sentence else MISREAD_WORD
    return score.right + score.printed * (MISREAD_NUMBER if word.has_digit else misread) < MIN_WORTH


def _margin(current: Words, rival: Words, scores: Scores) -> float:
    """Return the lead in expected right words that `rival` needs, to replace `current`."""
    old, new = spaced_text(current), spaced_text(rival)
    if old != new == _INNER_MARK.sub("", old):
        return LOST_MARK_MARGIN
    before, after = _NUMBER.findall(old), _NUMBER.findall(new)
    right = max((scores[word].right for word in current), default=EMPTY_PRIOR)
    share = float(np.interp(right, [*MARGIN_SHARES], [*MARGIN_SHARES.values()]))
    return share * (NUMBER_MARGIN if before and before != after else LETTER_MARGIN)


def _completed(rival: Words, current: Words, line: Line) -> Words:
    """Return `rival` with the `current` words beyond its ends. A crop may hold part of a slot."""
    extent = line.span_of_all(rival)
    covered = [n for n, word in enumerate(current) if overlap(line.span_of(word), extent) > 0]
    return current[: covered[0]] + rival + current[covered[-1] + 1 :] if covered else rival


def _is_clear(word: Word, line: Line, ink: PageInk) -> bool:
    """Whether it is a sure word, or an ellipsis and no remnant of an erased leader."""
    if word.text.startswith("..") and not word.text.strip("."):
        return not ink.erased(boxes.window(word.box, across=2 * line.height)).any()
    return word.confidence >= CLEAR and len(word.text) >= MIN_CLEAR_WORD


def _is_nearly_agreed(word: Word, slot: Slot) -> bool:
    """Whether it is a long piece of a split word, such as an address, that a rival nearly has."""
    if word not in slot.first or len(slot.first) < 2 or len(word.text) < MIN_LONG_WORD:
        return False
    others = (spaced_text(words) for words in slot.alternatives if word not in words)
    return any(
        len(text) >= len(word.text) and fuzz.partial_ratio(word.text, text) >= MIN_LIKENESS
        for text in others
    )


def _is_confirmed(word: Word, score: Score, slot: Slot, ink: PageInk) -> bool:
    """Whether it lies on print, and two readings have it or the first is sure of it.

    A reader misreads a speck the same way in two crops, so those alone must be sure of it.
    """
    votes = slot.votes[word]
    is_sure = any(copy.confidence >= SURE_WORD for copy in votes.values())
    is_sure &= score.printed > SURE_PRINT and score.right > MIN_PLAUSIBLE
    is_credible = is_sure or any(reading.span == WHOLE for reading in votes)
    is_clear = word in slot.first and _is_clear(word, slot.line, ink)
    is_agreed = (len(votes) > 1 and is_credible) or _is_nearly_agreed(word, slot)
    return (is_clear or is_agreed) and is_on_print(word, ink)


def choose(slot: Slot, scores: Scores, ink: PageInk, in_sentence: bool = False) -> Words:
    """Return the best of the slot's alternatives, without junk.

    A word on print that two readings agree on may be corrected, but it is never removed.
    """

    def without_junk(words: Words) -> Words:
        return tuple(
            word
            for word in words
            if not _is_junk(word, scores[word], in_sentence)
            or _is_confirmed(word, scores[word], slot, ink)
        )

    current, worths = without_junk(slot.first), {}
    if slot.alternatives == [current]:
        return current
    for words in slot.alternatives:
        if kept := without_junk(words):
            rival = _completed(kept, current, slot.line)
            worths[rival] = value(rival, scores) - _margin(current, rival, scores)
    best = max(worths, key=worths.__getitem__, default=())
    if current:
        return best if worths[best] > value(current, scores) else current
    # Where no word stands, a doubtful one is better than none, but a scrap must be likely.
    is_word = slot.line.layer is Layer.PRINT and len(spaced_text(best)) >= MIN_CLEAR_WORD
    is_confirmed = any(_is_confirmed(word, scores[word], slot, ink) for word in best)
    return best if slot.first or is_word or is_confirmed or worths.get(best, 0) > 0 else ()


def select(text: Transcript, alignment: Alignment, scores: Scores, ink: PageInk) -> Transcript:
    """Return `text`, the first reading, with the chosen words of each slot and their scores."""
    chosen: dict[Slot, Words] = {}
    for slots in alignment.values():
        likely = sum(scores[word].right > 0.5 for slot in slots for word in slot.words)
        chosen |= {slot: choose(slot, scores, ink, likely >= MIN_SENTENCE) for slot in slots}
    return without_duplicates(with_choices(text, alignment, chosen, scores))
