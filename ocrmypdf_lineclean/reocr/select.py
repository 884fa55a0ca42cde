"""Choose in each slot the words of which most are expected to be right."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import regex
from rapidfuzz import fuzz

from ..cleaning.levelled import PageInk
from ..core import boxes
from ..core.levels import SURE_WORD
from ..document.edits import Transcript, Words
from ..document.lines import WHOLE, Layer, Line
from ..document.words import Word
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
# A misread word on print is worth this share of a right one. A word worth less in all is junk.
MISREAD_WORTH, MIN_WORTH = 0.27, 0.29
LONG_WORD = 12  # characters; a longer code is worth more, since most of it is still right
SURE_PRINT, MIN_PLAUSIBLE = 0.9, 0.1  # the scorer's two probabilities
MIN_SENTENCE = 2  # words of a line that are likely to be right
CLEAR, MIN_CLEAR_WORD = 0.9, 4  # the engine's confidence, and the word's length
BORDER_PIECE = "|"  # what every reading makes of a piece of a border
MIN_SIMILARITY = 50  # percent, for a word to be found among the letters of another reading

_NUMBER = regex.compile(r"[-−+(]?\p{Sc}?[.,]?\d+(?:[.,:/]\d+)*[-)]?")
_INNER_MARK = regex.compile(r"(?<=\d)[^\w\s](?=\d)")


def value(words: Sequence[Word], scores: Scores) -> float:
    """Return how many of `words` are expected to be right, less their cost."""
    return sum(scores[word].right - WORD_COST for word in words)


def _is_junk(word: Word, scores: Scores, in_sentence: bool) -> bool:
    """A misread word in a sentence is no junk: it shows the fault, and a gap would hide it."""
    if in_sentence and not word.has_digit and scores[word].printed > SURE_PRINT:
        return False
    worth = MISREAD_WORTH * max(1, len(word.text) / LONG_WORD)
    return scores[word].right + worth * scores[word].printed < MIN_WORTH


def _margin(current: Words, rival: Words, scores: Scores) -> float:
    texts = [" ".join(word.text for word in words) for words in (current, rival)]
    if texts[0] != texts[1] == _INNER_MARK.sub("", texts[0]):
        return LOST_MARK_MARGIN
    before, after = map(_NUMBER.findall, texts)
    right = max((scores[word].right for word in current), default=EMPTY_PRIOR)
    share = float(np.interp(right, [*MARGIN_SHARES], [*MARGIN_SHARES.values()]))
    return share * (NUMBER_MARGIN if before and before != after else LETTER_MARGIN)


def _drops(rival: Words, current: Words, word: Word) -> bool:
    """Whether `rival` has fewer words than `current`, and no letters like those of `word`."""
    letters, text = "".join(other.text for other in rival).casefold(), word.text.casefold()
    is_missing = len(letters) < len(text) or fuzz.partial_ratio(text, letters) < MIN_SIMILARITY
    return len(rival) < len(current) and is_missing


def _is_clear(word: Word, line: Line, ink: PageInk) -> bool:
    """Whether it is a sure word, or an ellipsis and no remnant of an erased leader."""
    if word.text.startswith("..") and not word.text.strip("."):
        return not boxes.count(ink.erased, word.box, across=2 * line.height)
    return word.confidence >= CLEAR and len(word.text) >= MIN_CLEAR_WORD


def _is_confirmed(word: Word, score: Score, slot: Slot, ink: PageInk) -> bool:
    """Whether it lies on print, and two readings have it or the first is sure of it.

    A reader misreads a speck the same way in two crops, so those alone must be sure of it.
    """
    votes = slot.votes(word)
    is_sure = any(twin.confidence >= SURE_WORD for twin in votes.values())
    is_sure &= score.printed > SURE_PRINT and score.right > MIN_PLAUSIBLE
    is_credible = is_sure or any(reading.span == WHOLE for reading in votes)
    is_clear = word in slot.first and _is_clear(word, slot.line, ink)
    is_agreed = len(votes) > 1 and is_credible and word.text != BORDER_PIECE
    return (is_clear or is_agreed) and is_on_print(word, ink)


def _fills_a_gap(words: Words, line: Line, ink: PageInk, in_sentence: bool) -> bool:
    """Whether a doubtful word is better than none, where the first reading has none.

    It is in a sentence, and in turned print, of which the engine may have read nothing.
    """
    text = "".join(word.text for word in words)
    if line.layer is not Layer.PRINT or len(text) < MIN_CLEAR_WORD:
        return False
    is_print = all(is_on_print(word, ink) and not word.has_digit for word in words)
    return bool(line.block) or (in_sentence and is_print)


def choose(slot: Slot, scores: Scores, ink: PageInk, in_sentence: bool = False) -> Words:
    """Return the best of its alternatives, without junk.

    A word on print that two readings agree on may be corrected, but it is never removed.
    """
    is_junk = partial(_is_junk, scores=scores, in_sentence=in_sentence)
    if slot.alternatives == [slot.first] and not any(map(is_junk, slot.first)):
        return slot.first
    confirmed = [
        word
        for words in slot.alternatives
        for word in words
        if _is_confirmed(word, scores[word], slot, ink)
    ]

    def without_junk(words: Words) -> Words:
        return tuple(word for word in words if word in confirmed or not is_junk(word))

    current = without_junk(slot.first)
    protected = [w for w in current if w in confirmed and scores[w].right > MIN_PLAUSIBLE]
    worths = {}
    for words in slot.alternatives:
        rival = without_junk(words)
        if rival and not any(_drops(rival, current, word) for word in protected):
            # Leaving out a word of print saves nothing, or a reading with a gap would win.
            gaps = sum(word not in rival and scores[word].printed > SURE_PRINT for word in words)
            worths[rival] = (
                value(rival, scores) - WORD_COST * gaps - _margin(current, rival, scores)
            )
    best = max(worths, key=worths.__getitem__, default=())
    if not current and (confirmed or slot.first or _fills_a_gap(best, slot.line, ink, in_sentence)):
        return best
    return best if best and worths[best] > value(current, scores) else current


def select(text: Transcript, alignment: Alignment, scores: Scores, ink: PageInk) -> Transcript:
    """Return `text`, the first reading, with the chosen words of each slot and their scores."""
    chosen: dict[Slot, Words] = {}
    for slots in alignment.values():
        likely = sum(scores[word].right > 0.5 for slot in slots for word in slot.words)
        chosen |= {slot: choose(slot, scores, ink, likely >= MIN_SENTENCE) for slot in slots}
    return without_duplicates(with_choices(text, alignment, chosen, scores))
