"""What the log and the report say of one page. Both take the same findings and the same edits."""

from dataclasses import asdict

import numpy as np

from ..cleaning.result import MOSTLY_MASKED, CleanResult
from ..core import boxes
from ..core.findings import describe
from ..core.log import log
from ..layout.checkboxes import labels_of
from ..page import PagePlan, PageText
from ..text.regions import Kind
from ..text.words import line_text
from .record import Cell, Entry, PageRecord, ScanWord, Table, TickBox
from .review import review_cleaning
from .views import draw_views, thumbnail

MAX_LOGGED = 8  # edits of each kind; the report and the debug log have all


def log_cleaning(number: int, result: CleanResult) -> None:
    if done := describe(result.findings):
        log.info("lineclean: page %d: %s", number, done)
    if result.masked_share > MOSTLY_MASKED:
        log.warning(
            "lineclean: most of page %d (%.0f%% of its text) was masked as handwriting; "
            "--lineclean-skip handwriting keeps it",
            number,
            100 * result.masked_share,
        )


def edit_entries(text: PageText, plan: PagePlan) -> list[Entry]:
    return [
        Entry(
            kind=edit.kind,
            box=plan.place_of(edit.after or edit.before),
            confidence=round(edit.confidence, 3),
            text=line_text(edit.after or edit.before),
            was=line_text(edit.before) or None if edit.after else None,
            reason=edit.reason,
        )
        for edit in text.transcript.edits
    ]


def overruled_of(text: PageText, plan: PagePlan) -> list[ScanWord]:
    return [
        ScanWord(text=word.text, box=plan.place_of([word]), confidence=round(word.confidence, 3))
        for word in text.overruled
    ]


def tables_of(text: PageText, plan: PagePlan) -> list[Table]:
    tables = []
    for region in (region for region in text.tree.walk() if region.kind is Kind.TABLE):
        cells = [
            Cell(
                **cell.place._asdict(),
                text=cell.text,
                box=plan.place_of(cell.words),
                confidence=round(min(word.confidence for word in cell.words), 3),
            )
            for cell in region.children
        ]
        rows = max(cell.row + cell.row_span for cell in cells)
        columns = max(cell.column + cell.column_span for cell in cells)
        box = boxes.around(cell.box for cell in cells)
        tables.append(Table(box=box, rows=rows, columns=columns, cells=cells))
    return tables


def tick_boxes_of(text: PageText, plan: PagePlan) -> list[TickBox]:
    return [
        TickBox(
            state=own.finding.kind,
            label=label,
            box=plan.place_of([own.outline]),
            confidence=round(own.finding.confidence, 3),
        )
        for own, label in zip(text.checkboxes, labels_of(text.checkboxes, text.tree), strict=True)
    ]


def log_edits(number: int, edits: list[Entry]) -> None:
    def told(edit: Entry) -> str:
        return f"{edit.was}→{edit.text}" if edit.was and edit.kind != "moved" else edit.text or ""

    for edit in edits:
        log.debug("lineclean: page %d: %s (%s): %s", number, edit.kind, edit.reason, told(edit))
        if edit.kind == "stamp":
            log.info("lineclean: page %d: a stamp reads %s", number, edit.text)
    parts = []
    for kind in ("recovered", "dropped"):
        if own := [told(edit) for edit in edits if edit.kind == kind]:
            more = " ..." * (len(own) > MAX_LOGGED)
            parts.append(f"{kind} {len(own)} ({' '.join(own[:MAX_LOGGED])}{more})")
    if parts:
        log.info("lineclean: page %d: the second look %s", number, " and ".join(parts))
    if moved := sum(edit.kind == "moved" for edit in edits):
        log.info("lineclean: page %d: passages put in order: %d", number, moved)


def log_overruled(number: int, text: PageText) -> None:
    if words := text.overruled:
        spellings = " ".join(word.text for word in words)
        log.debug("lineclean: page %d: overruled in the scan's reading: %s", number, spellings)


def page_record(number: int, result: CleanResult, seen_straight: bool, views: bool) -> PageRecord:
    coordinates, entries = result.coordinate_map, []
    for finding in result.findings:
        left, top, right, bottom = finding.box
        corners = np.array([(x, y) for x in (left, right) for y in (top, bottom)], float)
        if seen_straight:
            corners = coordinates.to_cleaned(corners) / coordinates.cleaned_size
        else:
            corners /= coordinates.original_size
        box = (*corners.min(0).clip(0, 1), *corners.max(0).clip(0, 1))
        facts = {"box": box, "confidence": round(finding.confidence, 3)}
        entries.append(Entry.model_validate(asdict(finding) | facts))
    record = PageRecord(
        page=number,
        masked_share=round(result.masked_share, 3),
        ink_share=result.cleaning.ink_share,
        findings=entries,
        views=draw_views(result) if views else None,
        thumbnail=thumbnail(result),
    )
    review_cleaning(record)
    return record
