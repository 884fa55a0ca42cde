"""Edits: the only way in which a word of the first reading is added, changed, moved or removed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum

from .words import Word


class Reason(StrEnum):
    REREAD = "reread"  # another reading of the place is likelier
    JUNK = "junk"  # neither likely to be right, nor to lie on print
    DUPLICATE = "duplicate"  # other words stand for its ink
    UNDERSCORE = "underscore"  # one lies between two words
    STAMP = "stamp"
    TURNED = "turned"  # print at an angle, which is read as a stamp is
    CHECKBOX = "checkbox"
    HANDWRITING = "handwriting"  # a placeholder stands for it
    CELLS = "cells"  # a word is parted or joined as the cells or the comb under it are
    STRIKE = "strike"  # a line cancels it
    ORDER = "order"


_KINDS = {
    Reason.STAMP: "stamp",
    Reason.CHECKBOX: "sign",
    Reason.HANDWRITING: "placeholder",
    Reason.STRIKE: "cancelled",
}


@dataclass(frozen=True)
class Edit:
    """The words `before` are taken out, and then those `after` are put in at `index`."""

    before: tuple[Word, ...]
    after: tuple[Word, ...]
    reason: Reason
    index: int
    confidence: float = 1.0  # in the edit, from 0 to 1

    @property
    def kind(self) -> str:
        """Its name in the log and the report."""
        if self.reason is Reason.ORDER:
            return "moved"
        if not self.after:
            return "dropped"
        return _KINDS.get(self.reason, "recovered")


def apply_edits(words: Iterable[Word], edits: Iterable[Edit]) -> tuple[Word, ...]:
    result = list(words)
    for edit in edits:
        for word in edit.before:
            result.remove(word)
        result[edit.index : edit.index] = edit.after
    return tuple(result)


@dataclass(frozen=True)
class Transcript:
    """A page's words in reading order, with the edits that made them of the first reading."""

    words: tuple[Word, ...]
    edits: tuple[Edit, ...] = ()

    def edited(
        self,
        before: Sequence[Word],
        after: Sequence[Word],
        reason: Reason,
        confidence: float = 1.0,
        index: int | None = None,
    ) -> "Transcript":
        """`index` counts the words as they stand now; by default it is that of `before`."""
        places = [self.words.index(word) for word in before]
        index = min(places) if index is None else index
        index -= sum(place < index for place in places)
        edit = Edit(tuple(before), tuple(after), reason, index, confidence)
        return Transcript(apply_edits(self.words, [edit]), (*self.edits, edit))

    def with_edits(self, edits: Iterable[Edit]) -> "Transcript":
        """Many in one pass. Each is of a stretch of the words as they stand, after the last."""
        words, made, at = list[Word](), list[Edit](), 0
        for edit in edits:
            words += self.words[at : edit.index]
            made.append(replace(edit, index=len(words)))
            words += edit.after
            at = edit.index + len(edit.before)
        return Transcript((*words, *self.words[at:]), (*self.edits, *made))

    def reordered(self, words: Sequence[Word]) -> "Transcript":
        """With one edit for each stretch in which `words` have another order or other lines.

        They are the same words, known by their elements.
        """
        places = {id(word.element): n for n, word in enumerate(self.words)}
        if sorted(places.get(id(word.element), -1) for word in words) != [*range(len(self.words))]:
            raise ValueError("a change of order may not add or remove a word")
        edits, start, reach = [], 0, -1
        for n, word in enumerate(words):
            reach = max(reach, places[id(word.element)])
            if start == n and word is self.words[n]:
                start += 1
            elif reach == n and (n + 1 == len(words) or words[n + 1] is self.words[n + 1]):
                moved = slice(start, n + 1)
                edits.append(Edit(self.words[moved], tuple(words[moved]), Reason.ORDER, start))
                start = n + 1
        return self.with_edits(edits)
