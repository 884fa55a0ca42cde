"""Turn the words chosen for each slot into edits of the first reading."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..core import boxes
from ..document.edits import Edit, Reason, Transcript, Words
from ..document.lines import Layer, Line
from ..document.words import Word
from .features import Alignment
from .scorer import Scores
from .slots import Slot

MAX_COVERED = 0.5  # of a word's box; under more of another, the two are readings of the same ink


class _Choice(NamedTuple):
    before: Words
    after: Words


def with_choices(
    text: Transcript, alignment: Alignment, chosen: dict[Slot, Words], scores: Scores
) -> Transcript:
    """Return `text` with the `chosen` words in each slot, and with each word's probability."""
    scored = {word: replace(word, probability=score.right) for word, score in scores.items()}

    def with_scores(words: Words) -> Words:
        return tuple(scored.get(word, word) for word in words)

    lines = {line: with_scores(words) for line, words in text.lines.items()}
    edits: list[Edit] = []
    for line, slots in alignment.items():
        choices = [_Choice(with_scores(slot.first), with_scores(chosen[slot])) for slot in slots]
        edits += _edits_of_line(line, choices)
    return Transcript(lines, text.edits).with_edits(edits)


def _edits_of_line(line: Line, choices: list[_Choice]) -> Iterator[Edit]:
    """Return the edits for the line's slots. A stamp's line is one edit."""
    before = tuple(word for choice in choices for word in choice.before)
    after = tuple(word for choice in choices for word in choice.after)
    if line.layer is Layer.STAMP and after:
        yield Edit(line, 0, before, after, Reason.STAMP, _least_probability(after))
        return
    at, reason = 0, Reason.TURNED if line.angle else Reason.REREAD
    for before, after in choices:
        if {*after} <= {*before}:
            for n, word in enumerate(before, at):
                if word not in after:
                    yield Edit(line, n, (word,), (), Reason.JUNK, 1 - word.reported_confidence)
        elif [word.text for word in before] != [word.text for word in after]:
            new = _in_place_of(before, after)
            yield Edit(line, at, before, new, reason, _least_probability(after))
        at += len(before)


def _least_probability(words: Words) -> float:
    return min(word.reported_confidence for word in words)


def _in_place_of(before: Words, after: Words) -> Words:
    """Return `after` with the place that `before` has in the engine's text."""
    if not before:
        return after
    first, *rest = (replace(w, rank=before[0].rank, paragraph=before[0].paragraph) for w in after)
    return replace(first, space=before[0].space), *rest


def without_duplicates(text: Transcript) -> Transcript:
    """Return `text` without the less likely of any two words that read the same ink.

    Tesseract reads a column of lone digits as a turned line, and may cut a word between its blocks.
    """
    words, dropped = text.words, dict[Word, None]()
    frames = boxes.as_array(word.box for word in words)
    areas = (frames[:, 2] - frames[:, 0]) * (frames[:, 3] - frames[:, 1])
    for word in {word: None for edit in text.edits for word in edit.after if word in text.places}:
        across, down = boxes.shared_sides(word.box, frames)
        line, area = text.places[word][0], (word.box[2] - word.box[0]) * (word.box[3] - word.box[1])
        covered = across.clip(0) * down.clip(0) / np.minimum(areas, area).clip(1)
        for n in np.flatnonzero(covered):
            other_line = text.places[words[n]][0]
            worse, better = sorted((word, words[n]), key=_credibility)
            # Print shares no ink with other print or a coloured stamp, however their boxes overlap.
            pair = line, other_line
            may_share = not all(each.layer is Layer.PRINT or each.coloured for each in pair)
            is_weak = worse.text in better.text or (may_share and _credibility(worse)[0] < 0.5)
            # A column of digits that is read as one turned word is covered by several.
            is_stray = worse.turned and text.places[worse][0].layer is Layer.UNKNOWN
            is_redundant = (is_weak and covered[n] > MAX_COVERED) or is_stray
            if other_line is not line and is_redundant and better not in dropped:
                dropped[worse] = None
    return text.with_edits(text.replacement([word], [], Reason.DUPLICATE) for word in dropped)


def _credibility(word: Word) -> tuple[float, int]:
    return round(word.reported_confidence, 1), len(word.text)
