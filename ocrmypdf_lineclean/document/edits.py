"""Edits: the only way in which a word of the first reading is added, changed or removed."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from functools import cached_property

from .lines import Line
from .words import Word

Words = tuple[Word, ...]


class Reason(StrEnum):
    REREAD = "reread"  # another reading of the place is likelier
    JUNK = "junk"  # neither likely to be right, nor to lie on print
    DUPLICATE = "duplicate"  # other words stand for its ink
    UNDERSCORE = "underscore"  # one lies between two words
    PITCH = "pitch"  # no empty cell lies between two words in monospaced type
    STAMP = "stamp"
    TURNED = "turned"  # print at an angle
    CHECKBOX = "checkbox"
    HANDWRITING = "handwriting"  # a placeholder stands for it
    CELLS = "cells"  # a word is parted or joined as the cells or the comb under it are
    SUM = "sum"  # with another reading of the cell, its table adds up
    NOTATION = "notation"  # another reading of the cell has its table's decimal mark
    STRIKE = "strike"  # a line cancels it
    ORDER = "order"  # the words stay as they are, and their line is read at another time


_KINDS = {
    Reason.STAMP: "stamp",
    Reason.CHECKBOX: "sign",
    Reason.HANDWRITING: "placeholder",
    Reason.STRIKE: "cancelled",
    Reason.ORDER: "moved",
}


@dataclass(frozen=True)
class Edit:
    """The words `before`, from number `start` of their line on, give way to those `after`."""

    line: Line
    start: int
    before: Words
    after: Words
    reason: Reason
    confidence: float = 1.0  # in the edit, from 0 to 1

    @property
    def span(self) -> slice:
        return slice(self.start, self.start + len(self.before))

    @property
    def kind(self) -> str:
        """The edit's name in the log and the report."""
        return _KINDS.get(self.reason, "recovered") if self.after else "dropped"


def apply_edits(lines: Mapping[Line, Words], edits: Iterable[Edit]) -> dict[Line, Words]:
    """Return the lines that have words after `edits`, which are made one after another."""
    result = dict(lines)
    for edit in edits:
        words = [*result.get(edit.line, ())]
        if [word.text for word in words[edit.span]] != [word.text for word in edit.before]:
            raise ValueError("an edit does not fit its line")
        words[edit.span] = edit.after
        result[edit.line] = tuple(words)
    return {line: words for line, words in result.items() if words}


@dataclass(frozen=True)
class Transcript:
    """The words of each line, with the edits that made them of the first reading.

    The lines are in no order; the layout decides that.
    """

    lines: Mapping[Line, Words] = field(default_factory=dict)
    edits: tuple[Edit, ...] = ()

    @cached_property
    def words(self) -> list[Word]:
        return [word for words in self.lines.values() for word in words]

    @cached_property
    def places(self) -> dict[Word, tuple[Line, int]]:
        """Each word's line, and its number there."""
        return {w: (line, n) for line, words in self.lines.items() for n, w in enumerate(words)}

    def replacement(
        self, before: Sequence[Word], after: Sequence[Word], reason: Reason, confidence: float = 1.0
    ) -> Edit:
        """Return the edit that replaces these neighbours on one line."""
        return Edit(*self.places[before[0]], tuple(before), tuple(after), reason, confidence)

    def with_edits(self, edits: Iterable[Edit]) -> "Transcript":
        """Return the edited transcript. Each edit counts the present words, and none overlap."""
        growth, made = Counter[Line](), []
        numbers: dict[Line, int] = {}
        for edit in sorted(
            edits, key=lambda e: (numbers.setdefault(e.line, len(numbers)), e.start)
        ):
            made.append(replace(edit, start=edit.start + growth[edit.line]))
            growth[edit.line] += len(edit.after) - len(edit.before)
        return Transcript(apply_edits(self.lines, made), (*self.edits, *made))
