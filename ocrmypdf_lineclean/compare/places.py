"""Carry the plain run's words over to the page that the plugin's run shows.

The two runs may turn a page differently, and the plugin's may straighten it.
"""

import math
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np
from rapidfuzz.distance import Levenshtein

from ..core import boxes
from ..core.geometry import rotated
from ..report.record import Box, PageRecord
from ..report.run_record import ReadWord, RunRecord
from .differences import Difference, tokens
from .metrics import split_words

# In box sizes from its middle. Points on a word's edge may lie outside the block that moves it.
PROBES = np.array([(-0.25, 0), (0.25, 0), (0, -0.25), (0, 0.25)])


def plain_words(plain: RunRecord, cleaned: RunRecord, page: int) -> list[ReadWord]:
    """Return the plain run's words, with boxes in fractions of the plugin's visible page."""
    words, straightening = plain.words(page), cleaned.straightening(page)
    if not words:
        return []
    source, target = plain.frame(page), cleaned.frame(page)
    if source == target and straightening is None:
        return words
    corners = boxes.as_array(word.box for word in words).reshape(-1, 2, 2)
    points = corners.mean(1, keepdims=True) + PROBES * np.diff(corners, axis=1)
    points = (points.reshape(-1, 2) - 0.5) * source.size
    points = rotated(points, math.radians(target.angle - source.angle)) / target.size + 0.5
    if straightening:
        points = straightening.to_cleaned(points * straightening.original_size)
        points /= straightening.cleaned_size
    probes = points.reshape(-1, len(PROBES), 2)
    middles, reaches = probes.mean(1), np.ptp(probes, axis=1)
    moved = np.hstack([middles - reaches, middles + reaches]).clip(0, 1).tolist()
    return [word._replace(box=tuple(box)) for word, box in zip(words, moved, strict=True)]


def outside_bars(words: Sequence[ReadWord], record: PageRecord) -> list[ReadWord]:
    """Return the words that lie under no redaction bar."""
    bars = boxes.as_array(entry.box for entry in record.findings if entry.kind == "redacted")

    def is_hidden(box: Box) -> bool:
        across, down = boxes.shared_sides(box, bars)
        width, height = box[2] - box[0], box[3] - box[1]
        return bool(((across > width / 4) & (down > height / 3)).any())

    return [word for word in words if not is_hidden(word.box)]


def lost_places(
    lost: Counter[str],
    truth: str,
    plain: dict[int, list[ReadWord]],
    differences: Sequence[Difference],
) -> Iterator[tuple[int, ReadWord]]:
    """Return the page and the plain run's word for each lost word that has a place.

    Of several with one spelling, it is one that the plugin's run lacks in that place, and at best
    one that stands where the truth has it.
    """
    words = [(page, word) for page in plain for word in tokens(plain[page])]
    lacking = {(found.page, word) for found in differences for word in found.plain}
    runs = Levenshtein.opcodes([word.text for _, word in words], split_words(truth))
    aligned = {n for run in runs if run.tag == "equal" for n in range(run.src_start, run.src_end)}

    def likelihood(number: int) -> tuple[bool, bool, float]:
        return words[number] in lacking, number in aligned, words[number][1].confidence or 0

    for text, count in lost.items():
        alike = [number for number, (_, word) in enumerate(words) if word.text == text]
        yield from (words[number] for number in sorted(alike, key=likelihood)[-count:])
