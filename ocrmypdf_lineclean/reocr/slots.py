"""Align a line's readings into slots, as ROVER does: each is merged into those before it.

Words are matched by their letters and by their spans, since either alone fails: an engine's boxes
can be a word out, and two readings of worn print may share no letter.
"""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from rapidfuzz.distance import Levenshtein

from ..core.arrays import X_HEIGHT
from ..document.edits import Words
from ..document.lines import Line, Span, overlap, share_of_shorter
from ..document.readings import Reading, Source
from ..document.words import UNSPACED, Word

MIN_SHARED = 0.3  # of the shorter of two words, for them to be readings of one place
# The same, where one of the two already has an exact match.
MIN_SHARED_MATCHED = 0.7
MAX_DRIFT = 3.0  # x-heights between two readings' boxes of the same letters

Votes = dict[Reading, Word]  # each reading with its copy of one word


@dataclass(frozen=True, eq=False)
class Slot:
    """One place on a line, with the words that each reading has there. They may be none."""

    line: Line
    readings: dict[Reading, Words]  # the earliest first

    @cached_property
    def first(self) -> Words:
        """The words of the first reading."""
        read = self.readings.items()
        return next((words for reading, words in read if reading.source is Source.FIRST), ())

    @cached_property
    def words(self) -> Words:
        """The words of the earliest reading that has any."""
        return next(filter(None, self.readings.values()))

    @cached_property
    def span(self) -> Span:
        return self.line.span_of_all(self.words)

    @cached_property
    def alternatives(self) -> list[Words]:
        """The distinct readings; of those that agree, the earliest."""
        distinct: list[Words] = []
        for reading, words in self.readings.items():
            if words and not any(reading.agrees(words, known) for known in distinct):
                distinct.append(words)
        return distinct

    @cached_property
    def has_digit(self) -> bool:
        return any(word.has_digit for words in self.alternatives for word in words)

    @cached_property
    def votes(self) -> dict[Word, Votes]:
        """For each word of each reading, the readings that have it here."""
        read = [(reading, word) for reading, words in self.readings.items() for word in words]
        return {
            word: {r: other for r, other in read if other is word or r.agrees([other], [word])}
            for _, word in read
        }


def align(readings: Sequence[Reading]) -> list[Slot]:
    """Return the slots of one line in the order of reading."""
    slots: list[Slot] = []
    for count in range(len(readings)):
        slots = extended(slots, readings[count], readings[:count])
    return slots


def extended(slots: list[Slot], reading: Reading, earlier: Sequence[Reading]) -> list[Slot]:
    """Return the `slots` of the `earlier` readings, with one more reading merged in.

    Slots that one word reaches over become one. A slot beyond the reading's span stays as it is.
    """
    line, words = reading.line, reading.words
    direction = line.direction_of([slot.words[0] for slot in slots] or words)
    merged, i, j = [], 0, 0
    ends = (len(slots), -1, len(words), -1)
    for first_slot, last_slot, first_word, last_word in [*_groups(_links(slots, words)), ends]:
        while i < first_slot or j < first_word:  # what has no partner comes in its order across
            span = line.span_of(words[j]) if j < first_word else None
            if not span or (i < first_slot and direction * (sum(span) - sum(slots[i].span)) > 0):
                merged += _joined(slots[i : i + 1], reading, ())
                i += 1
                continue
            if _covers(reading, span):
                silent = {other: () for other in earlier if _covers(other, span)}
                merged.append(Slot(line, {**silent, reading: (words[j],)}))
            j += 1
        merged += _joined(slots[i : last_slot + 1], reading, tuple(words[j : last_word + 1]))
        i, j = last_slot + 1, last_word + 1
    return merged


def _covers(reading: Reading, span: Span) -> bool:
    return share_of_shorter(reading.span, span) >= 0.5


def _joined(slots: list[Slot], reading: Reading, words: Words) -> list[Slot]:
    if not any(_covers(reading, slot.span) for slot in slots):
        return slots
    readings: dict[Reading, Words] = {}
    for slot in slots:
        for earlier, read in slot.readings.items():
            readings[earlier] = readings.get(earlier, ()) + read
    return [Slot(reading.line, {**readings, reading: words})]


def _links(slots: list[Slot], words: Sequence[Word]) -> set[tuple[int, int]]:
    """Return the pairs of a slot and a word that are readings of the same ink."""
    if not (slots and words):
        return set()
    line = slots[0].line
    spans, reach = [*map(line.span_of, words)], line.span_of_all(words)
    near = [i for i, slot in enumerate(slots) if overlap(slot.span, reach) > -MAX_DRIFT * X_HEIGHT]
    known = {i: "".join("".join(word.text for word in slots[i].words).split()) for i in near}
    texts = ["".join(word.text.split()) for word in words]
    links = set()
    for (i, j), count in _shared_letters(known, texts).items():
        # A letter or two match by chance, and so may drift less than an ideograph or a sign.
        count += 2 * bool(UNSPACED.match(texts[j]) or not any(map(str.isalnum, texts[j])))
        if count > 1 or known[i] == texts[j]:
            drift = min(MAX_DRIFT, count - 2 + (known[i] == texts[j])) * X_HEIGHT
            if overlap(slots[i].span, spans[j]) >= -drift:
                links.add((i, j))
    matched = [(i, j) for i, j in links if known[i] == texts[j]]
    matched_slots, matched_words = {i for i, _ in matched}, {j for _, j in matched}
    unmatched = [j for j in range(len(words)) if j not in matched_words]
    for i in near:
        for j in unmatched if i in matched_slots else range(len(words)):
            least = MIN_SHARED_MATCHED if i in matched_slots or j in matched_words else MIN_SHARED
            present = (word for read in slots[i].readings.values() for word in read)
            if any(share_of_shorter(line.span_of(word), spans[j]) > least for word in present):
                links.add((i, j))
    return links


def _shared_letters(known: dict[int, str], texts: list[str]) -> Counter[tuple[int, int]]:
    """Count the letters that an edit script matches between each slot and each word."""
    slot_at = [i for i, text in known.items() for _ in text]
    word_at = [j for j, text in enumerate(texts) for _ in text]
    blocks = Levenshtein.opcodes("".join(known.values()), "".join(texts)).as_matching_blocks()
    return Counter((slot_at[b.a + n], word_at[b.b + n]) for b in blocks for n in range(b.size))


def _groups(links: set[tuple[int, int]]) -> list[tuple[int, int, int, int]]:
    """Return the first and last slot and word of each run of links that share an end or cross."""
    groups: list[tuple[int, int, int, int]] = []
    for i, j in sorted(links):
        group = (i, i, j, j)
        while groups and (groups[-1][1] >= group[0] or groups[-1][3] >= group[2]):
            last = groups.pop()
            group = (last[0], i, min(last[2], group[2]), max(last[3], group[3]))
        groups.append(group)
    return groups
