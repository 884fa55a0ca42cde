"""What was found on one page, kept in a file until the whole document is done."""

from __future__ import annotations

from pathlib import Path

from pydantic import BaseModel

from ..core.files import write_text

RECORD_NAME = "lineclean_record.json"

Box = tuple[float, float, float, float]  # left, top, right, bottom, as fractions of the page


class Views(BaseModel):
    """Pictures of a page, as data URIs."""

    before: str
    after: str
    removed: str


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


class Entry(BaseModel):
    kind: str
    box: Box
    confidence: float
    signature: bool | None = None  # of handwriting
    # The rest are an edit's.
    text: str | None = None  # the words that it put in, or else those that it took out
    was: str | None = None  # what they replaced
    reason: str | None = None


class PageRecord(BaseModel):
    page: int  # from 1
    review: list[str] = []  # why a person should look at it
    advice: list[str] = []  # what to do, for each of those reasons
    masked_share: float = 0.0
    findings: list[Entry] = []
    tables: list[Table] = []
    tick_boxes: list[TickBox] = []
    views: Views | None = None

    def flag(self, reason: str, advice: str) -> None:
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

    def with_edits(self, edits: list[Entry], failure: str) -> PageRecord:
        record = self.model_copy(update={"findings": [*self.findings, *edits]}, deep=True)
        if failure:
            advice = "Words may be missing. Run this file again, with a longer --tesseract-timeout."
            record.flag(f"the second look failed: {failure}", advice)
        return record

    @classmethod
    def uncleaned(cls, page: int, cause: str) -> PageRecord:
        advice = "It was read as without the plugin. If it has lines or marks, check its text."
        return cls(page=page, review=[f"not cleaned: {cause}"], advice=[advice])

    def write(self, path: Path) -> None:
        """Without its pictures, if there is no room for them."""
        try:
            write_text(path, self.model_dump_json())
        except OSError:
            write_text(path, self.model_dump_json(exclude={"views"}))

    @classmethod
    def read(cls, path: Path) -> PageRecord:
        return cls.model_validate_json(path.read_bytes())
