"""The second look for engines other than Tesseract.

They answer in whole lines, shrink a tall sheet until it is illegible, and have confidences of
their own kind, for which the judge was not fitted. So the whole scan is read, and its reading of
a place stands unless that of the cleaned page is clearly surer.
"""

import numpy as np

from .doubts import SCANNED, Doubt
from .engine import Engine
from .evidence import Readings
from .scene import Scene, count
from .verdict import Chance, Chances
from .whole_page import overlaps, read_scan
from .words import Word

MIN_LEAD = 0.02  # of confidence, for the cleaned page's reading to win
# Cleaning may take this much of a reading's letters, as junk; more is a word.
MIN_KEPT = 0.85
# What only the scan has is handwriting if this much of its ink was masked as that.
MIN_WRITTEN = 0.7
MAX_WRITTEN_CONFIDENCE = 0.97  # an engine that is surer has read it, whatever it is

MIN_OVERLAP = 0.25  # of the square of a word's height; the boxes of neighbours overlap a little

_KEPT, _JUNK = Chance(1, 1), Chance(0, 0)


def by_confidence(
    words: list[Word], scene: Scene, engine: Engine
) -> tuple[dict[Doubt, Readings], Chances]:
    """The places where the scan's reading wins, with chances that say so."""
    if scene.original is None:
        return {}, {}
    readings: dict[Doubt, Readings] = {}
    chances: dict[Word, Chance] = {}
    for first, scanned in _places(words, read_scan(scene.original, scene, engine)):
        if scanned and not _cleaning_wins(first, scanned, scene):
            doubt = Doubt(first, [word.box for word in scanned], None, 1, (SCANNED,))
            readings[doubt] = [first, scanned]
            chances |= dict.fromkeys(first, _JUNK) | dict.fromkeys(scanned, _KEPT)
    return readings, chances


def _places(first: list[Word], second: list[Word]) -> list[tuple[list[Word], list[Word]]]:
    """The words of both readings, in groups that overlap."""
    boxes, group = np.array([word.box for word in first]).reshape(-1, 4), np.arange(len(first))
    anchors = []
    for word in second:
        under = np.flatnonzero(overlaps(word, boxes) > MIN_OVERLAP * (word.rise + word.fall) ** 2)
        group[np.isin(group, group[under])] = group[under].min(initial=len(first))
        anchors.append(under[0] if len(under) else None)
    pairs = list(zip(second, anchors, strict=True))
    return [
        (
            [first[n] for n in np.flatnonzero(group == number)],
            [word for word, at in pairs if at is not None and group[at] == number],
        )
        for number in np.unique(group)
    ] + [([], [word]) for word, at in pairs if at is None]


def _letters(words: list[Word]) -> int:
    return sum(len(word.text) for word in words)


def _confidence(words: list[Word]) -> float:
    return sum(word.confidence * len(word.text) for word in words) / _letters(words)


def _cleaning_wins(first: list[Word], scanned: list[Word], scene: Scene) -> bool:
    if [word.text for word in first] == [word.text for word in scanned]:
        return True
    masks = scene.written, scene.kept
    written, kept = (sum(count(mask, word.box) for word in scanned) for mask in masks)
    if not first:
        by_hand = written > MIN_WRITTEN * (written + kept)
        return by_hand and _confidence(scanned) < MAX_WRITTEN_CONFIDENCE
    whole = _letters(first) >= MIN_KEPT * _letters(scanned) * kept / max(1, written + kept)
    return whole and _confidence(first) > _confidence(scanned) + MIN_LEAD
