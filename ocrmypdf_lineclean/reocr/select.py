"""Choose the words of each slot, and make the edits that put them into the transcript."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import regex
from rapidfuzz import fuzz

from ..core import boxes
from ..text.edits import Edit, Reason, Transcript
from ..text.insertion import in_line_of, place_as_line, place_in_line
from ..text.words import Word
from .align import Line, Reading, Slot, shared
from .hypotheses import Source
from .scorer import MIN_PLAIN_PRINT, Scores, WordProbabilities
from .trust import is_believed

# What a word costs, against one for a right word. Low: losing one is worse than adding junk.
WORD_COST = 0.25
# Losing what is read without the plugin is the worst fault, and a number the worst of those. Such
# a word counts for this much more, of the probability that it is right.
PLAIN_BONUS, DIGIT_BONUS = 2.2, 0.5
OVERCONFIDENCE = 2.0  # a word that is scored as nearly sure is wrong at most this much more often
# A word that only a later reading has must be at least this likely to be right, and to be print.
MIN_NEW, MIN_NEW_PRINT = 0.35, 0.55
MIN_CONFIRMED_PRINT = 0.15  # is enough for a word of the plain run that another reading has too
# A lone sign or digit on print, such as the $ of an account, needs the second if it is read with
# the first confidence.
SURE_NEW, MIN_SURE_NEW = 0.88, 0.12
# A word that is less likely than this to be print, and than the second to be right, is junk.
MAX_JUNK_PRINT, MAX_JUNK_RIGHT = 0.6, 0.15
TYPED_RULE = frozenset(")}|")  # alone, as down the caption of a pleading, these are no words
MIN_LIKENESS = 60  # percent, for a word to be found among the letters of another reading
# A rival as unlike a word of this many letters is no correction of it, but of another place.
LONG_WORD, MIN_KINSHIP = 5, 30
# A new word that another word of the page covers this much of is that word, read twice.
MAX_COVERED = 0.5  # of its box

# A mark that stands off its word, or three letters or digits that each stand alone.
_LOOSE = regex.compile(r"\p{L} [,;.!?)”]|[(“‘] \p{L}|(?<!\S)(?:[\d\p{Cased}]\p{P}?(?: |$)){3}")
_NUMBER = regex.compile(r"\W*\d[\d\W]*")
_QUOTES = regex.compile(" ?['‘’\"“”]+ ?")


def _weight(word: Word, scores: Scores) -> float:
    bonus = PLAIN_BONUS + DIGIT_BONUS * word.has_digit
    return scores[word].right * (1 + bonus * scores[word].plain)


def is_junk(score: WordProbabilities) -> bool:
    doubtful = score.printed < MAX_JUNK_PRINT and score.right < MAX_JUNK_RIGHT
    return score.handwritten or (doubtful and not score.protected)


def _may_be_added(word: Word, scores: Scores) -> bool:
    if word.text in TYPED_RULE or scores[word].handwritten:
        return False
    own = scores[word]
    printed = own.protected or own.printed >= (MIN_PLAIN_PRINT if own.plain else MIN_NEW_PRINT)
    sure = own.protected and word.confidence >= SURE_NEW and own.right > MIN_SURE_NEW
    if own.confirmed and own.plain and own.printed > MIN_CONFIRMED_PRINT:
        return True
    return sure or (printed and _weight(word, scores) >= MIN_NEW)


def _stays(word: Word, scores: Scores) -> bool:
    """What was read on erased ink needs as much as a word that the first reading lacks."""
    own = scores[word]
    return not is_junk(own) and (not own.erased or own.confirmed or _may_be_added(word, scores))


def value(reading: Sequence[Word], scores: Scores) -> float:
    """The right words that it is expected to have, less their cost."""
    return sum(_weight(word, scores) - WORD_COST for word in reading)


def _keeps_confirmed(rival: Reading, held: Reading, scores: Scores) -> bool:
    """Whether `rival` has a like word, or the letters, for each confirmed one in `held`."""
    letters = "".join(word.text for word in rival).casefold()
    for text in (word.text.casefold() for word in held if scores[word].confirmed):
        likeness = fuzz.partial_ratio(text, letters)
        if len(text) >= LONG_WORD and likeness < MIN_KINSHIP:
            return False
        if len(rival) < len(held) and (len(letters) < len(text) or likeness < MIN_LIKENESS):
            return False
    return True


def _breaks_up(rival: Reading, held: Reading, scores: Scores) -> bool:
    """Whether a crop cuts a word into scraps. It gives a reader no sense of a space."""
    if all(scores[word].plain for word in rival):
        return False
    new, old = (_LOOSE.findall(" ".join(word.text for word in own)) for own in (rival, held))
    return len(rival) > len(held) > 0 and len(new) > len(old)


def _guesses_a_number(rival: Reading, first: Reading, scores: Scores) -> bool:
    """Whether it makes one number, which is probably wrong, of several scraps."""
    if len(rival) >= len(first) or any(len(word.text) > 2 for word in first):
        return False
    numbers = (scores[w] for w in rival if _NUMBER.fullmatch(w.text) and len(w.text) > 2)
    return any(score.right < MIN_NEW and not (score.plain or score.confirmed) for score in numbers)


def _differs_only_in_quotes(rival: Reading, plain: Reading) -> bool:
    """No reader tells the kinds of quotation marks apart, so the plain run's stand."""
    new, old = (" ".join(word.text for word in own) for own in (rival, plain))
    doubled = any(len(run.strip()) > 1 for run in _QUOTES.findall(old))
    return new != old and not doubled and _QUOTES.sub("'", new) == _QUOTES.sub("'", old)


def _capped(slot: Slot, scores: Scores) -> Scores:
    """Each word is scored by itself, yet it cannot be right where the first reading's word is."""
    first, result = slot.of(Source.FIRST), {}
    for word in (word for reading in slot.alternatives for word in reading):
        own = scores[word]
        over = (w for w in first if word.text != w.text and shared(w, word) > MAX_COVERED)
        doubt = 1 - max((scores[w].right for w in over if word not in first), default=0)
        result[word] = replace(own, right=min(own.right, OVERCONFIDENCE * doubt))
    return result


def choose(slot: Slot, scores: Scores) -> Reading:
    """The best of its alternatives, without junk. The first reading wins a tie."""
    first, scores = slot.of(Source.FIRST), _capped(slot, scores)
    held = tuple(word for word in first if _stays(word, scores))
    rivals = [
        tuple(w for w in reading if (not is_junk(scores[w]) if held else _may_be_added(w, scores)))
        for reading in slot.alternatives
        if reading != first
    ]
    eligible = [
        rival
        for rival in rivals
        if rival and _keeps_confirmed(rival, held, scores)
        if not _breaks_up(rival, held, scores) and not _guesses_a_number(rival, first, scores)
    ]
    readings = [*filter(None, (held, *eligible))]
    plain = [own for own in readings if all(scores[word].plain for word in own)]
    readings = [
        own
        for own in readings
        if own in plain or not any(_differs_only_in_quotes(own, other) for other in plain)
    ]
    return max(readings, key=lambda own: value(own, scores), default=())


def select(text: Transcript, lines: list[Line], scores: Scores) -> Transcript:
    """`text`, the first reading, with the chosen words of each slot that has scores."""
    chosen = {
        slot: choose(slot, scores) if slot.words[0] in scores else slot.of(Source.FIRST)
        for line in lines
        for slot in line
    }
    for line in lines:
        for slot in line:
            if slot.of(Source.FIRST):
                text = _replaced(text, slot.of(Source.FIRST), chosen[slot], scores)
    # Lines of their own are put in from the top down.
    for line in sorted(lines, key=lambda line: line[0].box[1]):
        for slot in line:
            if chosen[slot] and not slot.of(Source.FIRST):
                text, line_words = _added(text, chosen[slot], _host(text, line, chosen), scores)
                chosen[slot] = line_words
    return _without_pieces(text)


def _without_pieces(text: Transcript) -> Transcript:
    """The engine may cut a word in two between its blocks. Once it is whole, the piece goes."""
    new, words = {word for edit in text.edits if edit.before for word in edit.after}, text.words
    others, pieces = boxes.as_array(word.box for word in words), set[int]()
    areas = (others[:, 2] - others[:, 0]) * (others[:, 3] - others[:, 1])
    for word in (word for word in words if word in new):
        across, down = boxes.shared_sides(word.box, others)
        under = np.flatnonzero(across.clip(0) * down.clip(0) > MAX_COVERED * areas).tolist()
        apart = (n for n in under if words[n].line is not word.line and words[n] not in new)
        pieces.update(n for n in apart if words[n].text in word.text)
    return text.with_edits(Edit((words[n],), (), Reason.DUPLICATE, n) for n in sorted(pieces))


def _replaced(text: Transcript, first: Reading, best: Reading, scores: Scores) -> Transcript:
    """One edit for each stretch that differs."""
    if {*best} <= {*first}:
        for word in (word for word in first if word not in best):
            text = text.edited([word], [], Reason.JUNK, 1 - scores[word].printed)
        return text
    while first and best and first[0].text == best[0].text and min(len(first), len(best)) > 1:
        first, best = first[1:], best[1:]
    while first and best and first[-1].text == best[-1].text and min(len(first), len(best)) > 1:
        first, best = first[:-1], best[:-1]
    if [word.text for word in first] == [word.text for word in best]:
        return text
    new = in_line_of(first[0], best, first[0].space)
    return text.edited(first, new, Reason.REREAD, min(scores[word].right for word in best))


def _host(text: Transcript, line: Line, chosen: dict[Slot, Reading]) -> Word | None:
    """A word of `text` on that line, if it has any."""
    own = {id(word.line) for slot in line for word in (*slot.of(Source.FIRST), *chosen[slot])}
    return next((word for word in text.words if id(word.line) in own), None)


def _added(
    text: Transcript, new: Reading, host: Word | None, scores: Scores
) -> tuple[Transcript, Reading]:
    """With those of `new` whose ink no believed word stands for; and those words as they stand."""
    others = boxes.as_array(word.box for word in text.words)
    fresh, displaced = [], []
    for word in new:
        left, top, right, bottom = word.box
        across, down = boxes.shared_sides(word.box, others)
        covered = across.clip(0) * down.clip(0) > MAX_COVERED * (right - left) * (bottom - top)
        over = [text.words[n] for n in np.flatnonzero(covered)]
        if not any(map(is_believed, over)):
            fresh.append(word)
            displaced += over
    if not fresh:
        return text, ()
    index, words = (
        place_in_line(text.words, host, fresh) if host else place_as_line(text.words, fresh)
    )
    text = text.edited([], words, Reason.REREAD, min(scores[word].right for word in fresh), index)
    # What the engine made of a column of digits, by turning it, goes once they are read.
    for word in dict.fromkeys(displaced):
        if not (word in scores and scores[word].confirmed):
            text = text.edited([word], [], Reason.DUPLICATE, 1 - word.confidence)
    return text, tuple(words)
