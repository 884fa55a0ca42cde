"""What was found on one page, kept in a file until the whole document is done."""

from __future__ import annotations

import re
from pathlib import Path

from pydantic import BaseModel

from ..core.files import write_text
from ..core.levels import SURE_WORD

RECORD_NAME = "lineclean_record.json"
# Of what was removed. People with any common colour blindness tell them apart.
COLOURS = {"rules": "#0072b2", "marks": "#d55e00", "handwriting": "#009e73"}

Box = tuple[float, float, float, float]  # left, top, right, bottom, as fractions of the page


def changes_number(before: str, after: str) -> bool:
    old, new = (re.findall(r"\d+(?:[.,]\d+)*", text) for text in (before, after))
    return bool(old) and old != new


class Picture(BaseModel):
    """The scan, in the shape of the visible page."""

    uri: str
    size: tuple[int, int]  # at which its print is legible


class Views(BaseModel):
    """Pictures of the cleaning, as data URIs."""

    before: str  # the scan, straightened as `after` is; empty if the page's picture is so already
    after: str
    removed: str  # lies over the page's picture


class Cell(BaseModel):
    row: int  # from 0
    column: int
    row_span: int
    column_span: int
    text: str
    box: Box
    confidence: float  # of its least sure word
    unbalanced: bool = False  # whether it is among those that keep its table from adding up

    @property
    def is_doubtful(self) -> bool:
        return self.unbalanced or self.confidence < SURE_WORD


class Table(BaseModel):
    box: Box
    rows: int
    columns: int
    cells: list[Cell]  # those that are filled


class Term(BaseModel):
    sign: str  # before it: none, +, −, × or =
    text: str
    box: Box


class FailedSum(BaseModel):
    terms: list[Term]  # the last is the result
    error: str  # by how much that is out; empty if a cell is no amount


class TickBox(BaseModel):
    state: str
    label: str
    question: str = ""
    box: Box
    confidence: float


class FormField(BaseModel):
    label: str
    value: str  # without what is handwritten
    handwritten: bool
    label_box: Box
    value_box: Box
    confidence: float  # of its least sure word


class Passage(BaseModel):
    kind: str  # a region's, or "heading"
    lines: list[str]  # none for a table, which is the page's next


class PlacedWord(BaseModel):
    text: str
    box: Box
    confidence: float


class ChangedWord(BaseModel):
    was: str
    text: str  # what stands in its place
    box: Box


class Entry(BaseModel):
    kind: str
    box: Box
    confidence: float
    signature: bool | None = None  # of handwriting
    legible: bool | None = None  # of a redaction
    # The rest are an edit's.
    text: str | None = None  # the words that it put in, or else those that it took out
    was: str | None = None  # what they replaced
    reason: str | None = None

    @property
    def changes_words(self) -> bool:
        return self.kind in ("recovered", "dropped")

    @property
    def change(self) -> tuple[str, str]:
        """An edit's words, before and after."""
        text = self.text or ""
        return (text, "") if self.kind == "dropped" else (self.was or "", text)

    @property
    def changes_number(self) -> bool:
        """Whether it took out a number of the first reading, or changed its value."""
        return self.changes_words and changes_number(*self.change)


class PageRecord(BaseModel):
    page: int  # from 1
    language: str = "eng"  # the first of -l
    review: list[str] = []  # why a person should look at it
    advice: list[str] = []  # what to do, for each of those reasons
    concern: float = 0.0  # roughly the share of its text that is in doubt
    masked_share: float = 0.0
    ink_share: float = 0.0  # of its area, without rules, dust and borders
    findings: list[Entry] = []
    tables: list[Table] = []
    tick_boxes: list[TickBox] = []
    fields: list[FormField] = []
    passages: list[Passage] = []  # its text, in reading order
    overruled: list[PlacedWord] = []  # read on the scan, and in neither the text nor an edit
    doubtful: list[PlacedWord] = []
    changed: list[ChangedWord] = []  # that the engine was sure of
    sums: list[FailedSum] = []
    picture: Picture | None = None
    views: Views | None = None

    def flag(self, reason: str, advice: str, concern: float = 0.1) -> None:
        self.concern = round(1 - (1 - self.concern) * (1 - concern), 3)
        self.review.append(reason)
        self.advice.append(advice)

    @property
    def alerts(self) -> list[str]:
        pairs = zip(self.review, self.advice, strict=True)
        return [f"{reason[0].upper()}{reason[1:]}. {advice}" for reason, advice in pairs]

    @property
    def edits(self) -> list[Entry]:
        return [entry for entry in self.findings if entry.reason]

    @property
    def changed_numbers(self) -> list[str]:
        changes = (edit.change for edit in self.edits if edit.changes_number)
        return [f"{old} → {new or 'nothing'}" for old, new in changes]

    @classmethod
    def uncleaned(cls, page: int, cause: str) -> PageRecord:
        advice = "It was read as without the plugin. If it has lines or marks, check its text."
        return cls(page=page, review=[f"not cleaned: {cause}"], advice=[advice], concern=0.5)

    @classmethod
    def passed_over(cls, page: int) -> PageRecord:
        reason = "a scan was passed over, because it has a few words of text"
        advice = "A search finds only those. Run this file with --redo-ocr in place of --skip-text."
        return cls(page=page, review=[reason], advice=[advice], concern=0.9)

    def write(self, path: Path) -> None:
        """Write the record; without its pictures, if there is no room for them."""
        try:
            write_text(path, self.model_dump_json())
        except OSError:
            write_text(path, self.model_dump_json(exclude={"views", "picture"}))

    @classmethod
    def read(cls, path: Path) -> PageRecord:
        return cls.model_validate_json(path.read_bytes())
