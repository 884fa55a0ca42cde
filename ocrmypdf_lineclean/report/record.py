"""What was found on one page, kept in a file until the whole document is done."""

from __future__ import annotations

from pathlib import Path

from pydantic import BaseModel

RECORD_NAME = "lineclean_record.json"


class Views(BaseModel):
    """Pictures of a page, as data URIs."""

    before: str
    after: str
    removed: str


class Entry(BaseModel):
    kind: str
    box: tuple[float, float, float, float]  # left, top, right, bottom, as fractions of the page
    confidence: float
    text: str | None = None  # of a word that was recovered or dropped
    was: str | None = None  # what the first reading had in its place


class PageRecord(BaseModel):
    page: int  # from 1
    review: list[str] = []  # why a person should look at it
    advice: list[str] = []  # what to do, for each of those reasons
    masked_share: float = 0.0
    findings: list[Entry] = []
    views: Views | None = None

    def flag(self, reason: str, advice: str) -> None:
        self.review.append(reason)
        self.advice.append(advice)

    @property
    def alerts(self) -> list[str]:
        pairs = zip(self.review, self.advice, strict=True)
        return [f"{reason[0].upper()}{reason[1:]}. {advice}" for reason, advice in pairs]

    @classmethod
    def read(cls, path: Path) -> PageRecord:
        return cls.model_validate_json(path.read_bytes())
