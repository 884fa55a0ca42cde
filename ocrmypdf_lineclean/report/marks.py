"""The places on a page that a person should check, each named in a user's words."""

from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np
from pydantic import BaseModel

from ..core import boxes
from ..document.words import STRUCK
from .record import Box, Entry, PageRecord, Term

MAX_SHOWN = 8  # marks of one kind; the others open on a click
# In the order of urgency.
TITLES = {
    "sum": "Does not add up",
    "redacted": "Blacked out",
    "struck": "Crossed out",
    "number": "Changed number",
    "changed": "Changed word",
    "signature": "Signature",
    "stamp": "Stamp",
    "doubtful-number": "Doubtful number",
    "handwriting": "Handwriting",
    "doubtful": "Doubtful text",
    "edit": "Read again",
    "order": "Put in order",
}
CAUSES = {
    "junk": "It is unlikely to be print.",
    "duplicate": "It had been read twice.",
    "checkbox": "It is a tick box.",
    "turned": "It is printed at an angle.",
    "sum": "With this reading, its table adds up.",
    "notation": "This reading has its table's decimal mark.",
    "cells": "It is parted as its cells are.",
}


class Mark(BaseModel):
    kind: str  # one of TITLES
    box: Box
    text: str = ""  # as it stands in the PDF
    was: str = ""  # what was read there first
    note: str = ""
    terms: list[Term] = []  # of a sum

    @property
    def title(self) -> str:
        return TITLES[self.kind]

    @property
    def label(self) -> str:
        reading = f"{self.was} → {self.text or 'left out'}" if self.was else self.text
        return f"{self.title}: {reading}" if reading else self.title


def marks_of(record: PageRecord) -> list[Mark]:
    """Return what there is to check, the most urgent first."""
    marks = [*_sums(record), *_on_the_paper(record), *_changed_numbers(record)]
    marked = [mark.box for mark in marks if mark.text or mark.was]  # one mark for a word is enough
    marks += [mark for mark in _changed_words(record) if not _overlaps(mark.box, marked)]
    marks += [mark for mark in _doubts(record) if mark.box not in marked]
    return sorted(marks, key=lambda mark: ([*TITLES].index(mark.kind), mark.box[1]))


def other_edits(record: PageRecord) -> list[Mark]:
    """Return the edits that are no reason for a look."""
    edits = [edit for edit in record.edits if edit.changes_words and not edit.changes_number]
    moves = [edit for edit in record.edits if edit.kind == "moved"]
    note = "The words are the same, and come elsewhere in the text."
    return [
        *(_edit_mark("edit", edit) for edit in edits),
        *(Mark(kind="order", box=move.box, text=move.text or "", note=note) for move in moves),
    ]


def shown_and_folded(marks: Sequence[Mark]) -> tuple[list[Mark], dict[str, list[Mark]]]:
    """Return the first few of each kind, and the others by their title."""
    shown, folded = [], {}
    for title, group in groupby(marks, lambda mark: mark.title):
        alike = [*group]
        shown += alike[:MAX_SHOWN]
        folded[title] = alike[MAX_SHOWN:]
    return shown, {title: rest for title, rest in folded.items() if rest}


def within(marks: Sequence[Mark], box: Box) -> list[Mark]:
    return [mark for mark in marks if _overlaps(mark.box, [box])]


def _overlaps(box: Box, others: Sequence[Box]) -> bool:
    return bool((np.minimum(*boxes.shared_sides(box, boxes.as_array(others))) > 0).any())


def _sums(record: PageRecord) -> Iterator[Mark]:
    for failed in record.sums:
        note = f"It is out by {failed.error}." if failed.error else "A cell is no amount."
        box = boxes.around(term.box for term in failed.terms)
        yield Mark(kind="sum", box=box, terms=failed.terms, note=note)


def _on_the_paper(record: PageRecord) -> Iterator[Mark]:
    """Return what people added to the print: bars, strikes, handwriting and stamps."""
    read_struck = [edit.box for edit in record.edits if edit.kind == "cancelled"]
    for entry in record.findings:
        text = entry.text or ""
        match entry.kind:
            case "redacted":
                note = "The print shows through in the PDF's picture." if entry.legible else ""
                yield Mark(kind="redacted", box=entry.box, note=note)
            case "cancelled":
                yield Mark(kind="struck", box=entry.box, text=" ".join(STRUCK.findall(text)))
            case "struck" if not _overlaps(entry.box, read_struck):
                yield Mark(kind="struck", box=entry.box, note="No word was read here.")
            case "handwriting":
                yield Mark(kind="signature" if entry.signature else "handwriting", box=entry.box)
            case "stamp":
                yield Mark(kind="stamp", box=entry.box, text=text)


def _edit_mark(kind: str, edit: Entry) -> Mark:
    was, text = edit.change
    return Mark(kind=kind, box=edit.box, text=text, was=was, note=CAUSES.get(edit.reason or "", ""))


def _changed_numbers(record: PageRecord) -> Iterator[Mark]:
    return (_edit_mark("number", edit) for edit in record.edits if edit.changes_number)


def _changed_words(record: PageRecord) -> Iterator[Mark]:
    return (Mark(kind="changed", box=w.box, text=w.text, was=w.was) for w in record.changed)


def _doubts(record: PageRecord) -> Iterator[Mark]:
    cells = [cell for table in record.tables for cell in table.cells if cell.is_doubtful]
    in_cells = [cell.box for cell in cells]
    words = [word for word in record.doubtful if not _overlaps(word.box, in_cells)]
    for place in cells + words:
        kind = "doubtful-number" if any(map(str.isdigit, place.text)) else "doubtful"
        yield Mark(kind=kind, box=place.box, text=place.text)
