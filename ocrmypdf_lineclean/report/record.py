"""What was found on one page, kept in a file until the whole document is done."""

from __future__ import annotations

import re
from pathlib import Path

from pydantic import BaseModel

from ..core.files import write_text

RECORD_NAME = "lineclean_record.json"

Box = tuple[float, float, float, float]  # left, top, right, bottom, as fractions of the page


def changes_number(before: str, after: str) -> bool:
    old, new = (re.findall(r"\d+(?:[.,]\d+)*", text) for text in (before, after))
    return bool(old) and old != new


class Views(BaseModel):
    """Pictures of a page, as data URIs."""

    before: str
    after: str
    removed: str
    levelled: str = ""  # `before`, moved as `after` is; empty if nothing moved


class Cell(BaseModel):
    row: int  # from 0
    column: int
    row_span: int
    column_span: int
    text: str
    box: Box
    confidence: float  # of its least sure word


class Table(BaseModel):
    box: Box
    rows: int
    columns: int
    cells: list[Cell]  # those that are filled


class TickBox(BaseModel):
    state: str
    label: str
    box: Box
    confidence: float


class ScanWord(BaseModel):
    text: str
    box: Box
    confidence: float  # the engine's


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


class PageRecord(BaseModel):
    page: int  # from 1
    review: list[str] = []  # why a person should look at it
    advice: list[str] = []  # what to do, for each of those reasons
    concern: float = 0.0  # roughly the share of its text that is in doubt
    masked_share: float = 0.0
    ink_share: float = 0.0  # of its area, without rules, dust and borders
    findings: list[Entry] = []
    tables: list[Table] = []
    tick_boxes: list[TickBox] = []
    overruled: list[ScanWord] = []  # read on the scan, and in neither the text nor an edit
    views: Views | None = None
    thumbnail: str = ""  # a data URI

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
    def changes(self) -> list[tuple[str, str]]:
        """Each edit's words, before and after."""
        texts = ((edit.kind, edit.was or "", edit.text or "") for edit in self.edits)
        return [(text, "") if kind == "dropped" else (was, text) for kind, was, text in texts]

    @property
    def changed_numbers(self) -> list[str]:
        """Where an edit took out a number of the first reading, or changed its value."""
        edits = zip(self.edits, self.changes, strict=True)
        pairs = (pair for edit, pair in edits if edit.kind in ("recovered", "dropped"))
        return [f"{old} → {new or 'nothing'}" for old, new in pairs if changes_number(old, new)]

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
        """Without its pictures, if there is no room for them."""
        try:
            write_text(path, self.model_dump_json())
        except OSError:
            write_text(path, self.model_dump_json(exclude={"views", "thumbnail"}))

    @classmethod
    def read(cls, path: Path) -> PageRecord:
        return cls.model_validate_json(path.read_bytes())
