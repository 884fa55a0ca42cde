"""Reading order on `linked-forms`, whose authors linked each segment and each label to the next."""

from __future__ import annotations

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ocrmypdf_lineclean.core.arrays import Array

MARGIN = 2  # pixels around a true box, within which a word's middle lies in it
NO_WORD = "<unk>"
_GAP_IN_NUMBER = re.compile(r"(?:(?<=\d[-/.,:])|(?<=\$)) (?=\d)|(?<=\d) (?=[-/.,:]\d)")


def with_whole_numbers(text: str) -> str:
    """The set's truth cuts numbers at their marks, as in "6/ 21/ 90"."""
    return _GAP_IN_NUMBER.sub("", text)


@dataclass(frozen=True)
class Links:
    """Units of a page, and which may follow which."""

    boxes: Array  # (n, 4), in fractions of the page
    units: list[int]  # of each box
    pairs: set[tuple[int, int]]

    def followed(self, words: Sequence[Any]) -> tuple[int, int]:
        """Of the read units that have a read successor: how many it follows directly, and all.

        A unit is read if one of the text layer's `words` lies in it, however that is spelt.
        """
        read = [unit for _, box, _ in words if (unit := self._unit_at(box)) is not None]
        present = {*read}
        possible = {(first, then) for first, then in self.pairs if {first, then} <= present}
        right = {first for first, _ in possible & {*pairwise(read)}}
        return len(right), len({first for first, _ in possible})

    def _unit_at(self, box: Sequence[float]) -> int | None:
        middle = np.reshape(box, (2, 2)).mean(0)
        starts, ends = self.boxes[:, :2], self.boxes[:, 2:]
        inside = np.flatnonzero(((starts <= middle) & (middle <= ends)).all(1))
        return self.units[inside[(ends - starts)[inside].prod(1).argmin()]] if len(inside) else None


class LinkedForm:
    def __init__(self, scan: Path) -> None:
        self._truth = json.loads(scan.with_suffix(".json").read_text("utf-8"))
        self._segments = self._truth["document"]

    def text(self, segments: Sequence[int] | None = None) -> str:
        """The words of all segments or of those named, in no true order."""
        chosen = (s for s in self._segments if segments is None or s["id"] in segments)
        lines = (" ".join(word["text"] for word in segment["words"]) for segment in chosen)
        return "\n".join(lines).replace(NO_WORD, "")

    def links(self) -> dict[str, Links]:
        entities = self._truth["label_entities"]
        boxes = {word["id"]: word["box"] for s in self._segments for word in s["words"]}
        kinds = {entity["entity_id"]: entity["label"] for entity in entities}
        answered = [
            (label, value)
            for label, value in self._truth["label_linkings"]
            if (kinds[label], kinds[value]) == ("question", "answer")
        ]
        words = [(boxes[n], entity["entity_id"]) for entity in entities for n in entity["word_idx"]]
        segments = [(segment["box"], segment["id"]) for segment in self._segments]
        return {
            "next": self._links(segments, self._truth["ro_linkings"]),
            "value": self._links(words, answered),
        }

    def _links(self, units: Sequence[tuple[Any, int]], pairs: Sequence[Sequence[int]]) -> Links:
        size = self._truth["img"]["width"], self._truth["img"]["height"]
        boxes = np.reshape([box for box, _ in units], (-1, 4)) + np.repeat((-MARGIN, MARGIN), 2)
        return Links(boxes / (size * 2), [unit for _, unit in units], {(a, b) for a, b in pairs})
