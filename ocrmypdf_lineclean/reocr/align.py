"""Align hypotheses into slots, as ROVER does: each is merged into the alignment of those before.

Words are matched by their letters and by their boxes, since either alone fails: an engine's boxes
can be a word out, and two readings of worn print may share no letter.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from rapidfuzz.distance import Levenshtein

from ..core import boxes
from ..core.arrays import X_HEIGHT
from ..core.findings import Box
from ..text.insertion import line_beside
from ..text.regions import Kind
from ..text.words import UNSPACED, Word, lines_of, right_to_left
from .hypotheses import Hypothesis, Source

MIN_LEVEL = 0.5  # of the lower of two words' heights, that they share if they are on one line
MIN_SHARED = 0.3  # of the narrower of two words, for them to be readings of one place
# A word that has found its own letters needs to share this much to take in another.
MIN_SHARED_MATCHED = 0.7
MAX_DRIFT = 3.0  # x-heights between two readings' boxes of the same letters
MAX_PHRASE_GAP = 4.0  # x-heights; words further apart may be of different columns

Reading = tuple[Word, ...]


@dataclass(frozen=True, eq=False)
class Slot:
    """One place on a line, with what each hypothesis that covers it read there, if only nothing."""

    readings: dict[Hypothesis, Reading]

    def of(self, source: Source) -> Reading:
        return tuple(w for h, words in self.readings.items() if h.source is source for w in words)

    @cached_property
    def words(self) -> Reading:
        """Of the earliest hypothesis that has any."""
        return next(filter(None, self.readings.values()))

    @cached_property
    def box(self) -> Box:
        return boxes.around(word.box for word in self.words)

    @cached_property
    def alternatives(self) -> list[Reading]:
        """The readings that differ, each as the earliest hypothesis has it."""
        distinct: list[Reading] = []
        for hypothesis, words in self.readings.items():
            if words and not any(hypothesis.agrees(words, known) for known in distinct):
                distinct.append(words)
        return distinct

    def twin(self, hypothesis: Hypothesis, word: Word) -> Word | None:
        """That word in the hypothesis's own reading."""
        own = self.readings[hypothesis]
        return next((other for other in own if hypothesis.agrees([other], [word])), None)

    def votes(self, word: Word) -> list[Hypothesis]:
        """The hypotheses that have this word here."""
        return [hypothesis for hypothesis in self.readings if self.twin(hypothesis, word)]


Line = list[Slot]


def align(hypotheses: Sequence[Hypothesis]) -> list[Line]:
    """The first hypothesis's lines, in its order, and then those that only later ones have."""
    first, *others = hypotheses
    lines = [[Slot({first: (word,)}) for word in line] for line in lines_of(first.words)]
    return extended(lines, others, [first])


def extended(
    lines: list[Line], hypotheses: Sequence[Hypothesis], earlier: Sequence[Hypothesis]
) -> list[Line]:
    """The alignment of the `earlier` ones, with more. A slot that none of these covers stays."""
    if not hypotheses:
        return lines
    lines, frames = [*lines], [_frame(line) for line in lines]
    for hypothesis in hypotheses:
        for index, words in _by_line(hypothesis, lines, frames):
            if index is None:
                index = len(lines)
                lines.append([])
                frames.append(words[0].box)
            lines[index] = _merged(lines[index], words, hypothesis)
            frames[index] = _frame(lines[index]) if lines[index] else frames[index]
    return _with_abstentions([line for line in lines if line], [*earlier, *hypotheses])


def shared(first: Word, second: Word) -> float:
    """How much of the narrower word lies over the other, along their line."""
    axis = int(first.turned and first.box[3] - first.box[1] > first.box[2] - first.box[0])
    (start, end), (other_start, other_end) = first.box[axis::2], second.box[axis::2]
    narrower = max(1.0, min(end - start, other_end - other_start))
    return (min(end, other_end) - max(start, other_start)) / narrower


def _frame(line: Line) -> Box:
    return boxes.around(slot.box for slot in line)


def _band(word: Word) -> Box:
    """Its box, at least as tall as a small letter, so that a dash or a point is on its line."""
    left, top, right, bottom = word.box
    if word.turned:
        return word.box
    return left, min(top, word.baseline - word.ascent / 2), right, max(bottom, word.baseline)


def _phrases(words: Sequence[Word]) -> Iterator[list[Word]]:
    for line in lines_of(words):
        gaps = (boxes.gap_across(a.box, b.box) for a, b in pairwise(line))
        cuts = [n for n, gap in enumerate(gaps, 1) if gap > MAX_PHRASE_GAP * X_HEIGHT]
        yield from (line[start:end] for start, end in pairwise([0, *cuts, len(line)]))


def _by_line(
    hypothesis: Hypothesis, lines: list[Line], frames: list[Box]
) -> list[tuple[int | None, list[Word]]]:
    """Its words, for each of `lines` that they lie on or beside; None for a line of their own."""
    known, all_frames = defaultdict(list), boxes.as_array(frames)
    new: dict[int, list[Word]] = defaultdict(list)
    for phrase in _phrases(hypothesis.words):
        box = boxes.around(map(_band, phrase))
        near = np.flatnonzero(boxes.shared_sides(box, all_frames)[1] > -X_HEIGHT / 2).tolist()
        words = {n: [w for slot in lines[n] for w in slot.words] for n in near if lines[n]}
        words = {n: own for n, own in words.items() if own[0].turned == phrase[0].turned}
        owners = _lines_under(phrase, words)
        found = [n for n, owner in enumerate(owners) if owner is not None]
        if found:
            pieces = defaultdict(list)
            for n, word in enumerate(phrase):
                pieces[owners[min(found, key=lambda m: abs(m - n))]].append(word)
            for owner, piece in pieces.items():
                known[owner].append(piece)
        elif (beside := line_beside(box, [*words.values()])) is not None:
            known[[*words][beside]].append(phrase)
        else:
            new[id(phrase[0].line)] += phrase
    in_order = [(index, _in_order(pieces)) for index, pieces in known.items()]
    return [*in_order, *((None, words) for words in new.values())]


def _lines_under(phrase: list[Word], lines: dict[int, list[Word]]) -> list[int | None]:
    """For each word, the line whose words it overlaps most."""
    owners = [n for n, words in lines.items() for _ in words]
    others = boxes.as_array(_band(word) for words in lines.values() for word in words)
    result = []
    for box in map(_band, phrase):
        across, down = boxes.shared_sides(box, others)
        heights = others[:, 3] - others[:, 1], box[3] - box[1]
        level = down > MIN_LEVEL * np.minimum(*heights)
        overlap = across.clip(0) * level * down / np.maximum(1, np.maximum(*heights))
        result.append(owners[overlap.argmax()] if overlap.any() else None)
    return result


def _in_order(pieces: list[list[Word]]) -> list[Word]:
    """A reader may have taken one line in pieces, each with another column."""
    if len({id(piece[0].line) for piece in pieces}) > 1:
        sign = -1 if right_to_left(word for piece in pieces for word in piece) else 1
        pieces = sorted(pieces, key=lambda piece: sign * piece[0].middle[0])
    return [word for piece in pieces for word in piece]


def _merged(line: Line, words: list[Word], hypothesis: Hypothesis) -> Line:
    """`line` with `words` in its slots. Slots that one word reaches over become one."""
    sign = -1 if right_to_left([*words, *(slot.words[0] for slot in line)]) else 1
    merged, i, j = [], 0, 0
    for first_slot, last_slot, first_word, last_word in [
        *_groups(_links(line, words)),
        (len(line), -1, len(words), -1),
    ]:
        while i < first_slot or j < first_word:  # what has no partner comes in its order across
            if j == first_word or (
                i < first_slot and sign * line[i].words[0].middle[0] < sign * words[j].middle[0]
            ):
                merged.append(line[i])
                i += 1
            else:
                if _is_inside(words[j].box, hypothesis):
                    merged.append(Slot({hypothesis: (words[j],)}))
                j += 1
        slots, own = line[i : last_slot + 1], tuple(words[j : last_word + 1])
        if any(_is_inside(slot.box, hypothesis) for slot in slots):
            merged.append(_joined(slots, hypothesis, own))
        else:
            merged += slots
        i, j = last_slot + 1, last_word + 1
    return merged


def _is_inside(box: Box, hypothesis: Hypothesis) -> bool:
    region = hypothesis.region
    reach = -boxes.gap_across(box, region.box)
    narrower = min(box[2] - box[0], region.box[2] - region.box[0])
    return region.kind is not Kind.LINE or reach >= narrower / 2


def _joined(slots: list[Slot], hypothesis: Hypothesis, words: Reading) -> Slot:
    readings: dict[Hypothesis, Reading] = {}
    for slot in slots:
        for earlier, own in slot.readings.items():
            readings[earlier] = readings.get(earlier, ()) + own
    order = [*Source]
    in_order = sorted(readings, key=lambda earlier: order.index(earlier.source))
    return Slot({**{earlier: readings[earlier] for earlier in in_order}, hypothesis: words})


def _links(line: Line, words: list[Word]) -> set[tuple[int, int]]:
    """The pairs of a slot and a word that are readings of the same ink."""
    frame = boxes.around(word.box for word in words)
    near = [
        i for i, slot in enumerate(line) if boxes.gap_across(slot.box, frame) < X_HEIGHT * MAX_DRIFT
    ]
    texts = {i: "".join("".join(w.text for w in line[i].words).split()) for i in near}
    own = ["".join(word.text.split()) for word in words]
    slot_at = [i for i, text in texts.items() for _ in text]
    word_at = [j for j, text in enumerate(own) for _ in text]
    letters: dict[tuple[int, int], int] = defaultdict(int)
    for block in Levenshtein.opcodes("".join(texts.values()), "".join(own)).as_matching_blocks():
        for offset in range(block.size):
            letters[slot_at[block.a + offset], word_at[block.b + offset]] += 1
    links = set()
    for (i, j), count in letters.items():
        # A letter or two match by chance, and so may drift less.
        count += 2 * bool(UNSPACED.match(own[j]))
        if count > 1 or texts[i] == own[j]:
            drift = min(MAX_DRIFT, count - 2 + (texts[i] == own[j])) * X_HEIGHT
            if boxes.gap_across(line[i].box, words[j].box) <= drift:
                links.add((i, j))
    matched = [(i, j) for i, j in links if texts[i] == own[j]]
    matched_slots, matched_words = {i for i, _ in matched}, {j for _, j in matched}
    for i in near:
        present = [word for reading in line[i].readings.values() for word in reading]
        box = boxes.around(word.box for word in present)
        for j, word in enumerate(words):
            done = (i in matched_slots) + (j in matched_words)
            if done < 2 and boxes.gap_across(box, word.box) < 0:
                least = MIN_SHARED_MATCHED if done else MIN_SHARED
                if any(shared(other, word) > least for other in present):
                    links.add((i, j))
    return links


def _groups(links: set[tuple[int, int]]) -> list[tuple[int, int, int, int]]:
    """The first and last slot and word of each run of links that share an end or cross."""
    groups: list[tuple[int, int, int, int]] = []
    for i, j in sorted(links):
        group = (i, i, j, j)
        while groups and (groups[-1][1] >= group[0] or groups[-1][3] >= group[2]):
            last = groups.pop()
            group = (last[0], i, min(last[2], group[2]), max(last[3], group[3]))
        groups.append(group)
    return groups


def _with_abstentions(lines: list[Line], hypotheses: Sequence[Hypothesis]) -> list[Line]:
    """Each slot also names the hypotheses that cover it and read nothing there."""
    places = {hypothesis: n for n, hypothesis in enumerate(hypotheses)}
    whole = []
    rows = defaultdict(list)  # the other hypotheses, by each row of an x-height that they reach
    for hypothesis, n in places.items():
        if hypothesis.region.kind is not Kind.LINE:
            whole.append(n)
            continue
        _, top, _, bottom = box = hypothesis.region.box
        for row in range(int(top // X_HEIGHT), int(bottom // X_HEIGHT) + 1):
            rows[row].append((n, box))

    def completed(slot: Slot) -> Slot:
        x, y = (slot.box[0] + slot.box[2]) / 2, (slot.box[1] + slot.box[3]) / 2
        near = rows[int(y // X_HEIGHT)]
        covering = (n for n, box in near if box[0] < x < box[2] and box[1] < y < box[3])
        named = [
            hypotheses[n]
            for n in sorted({*whole, *covering, *map(places.__getitem__, slot.readings)})
        ]
        if named == [*slot.readings]:
            return slot
        return Slot({hypothesis: slot.readings.get(hypothesis, ()) for hypothesis in named})

    return [[*map(completed, line)] for line in lines]
