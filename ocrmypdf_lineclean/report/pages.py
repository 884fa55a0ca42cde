"""What the log and the report say of one page. Both take the same findings and the same edits."""

from dataclasses import asdict, replace

import numpy as np

from ..cleaning.result import MOSTLY_MASKED, CleanResult
from ..core.findings import describe
from ..core.log import log
from ..document.edits import Edit, Reason
from ..document.regions import Kind
from ..document.words import line_text
from ..page import PagePlan, PageText
from .record import Entry, PageRecord
from .review import review_cleaning
from .views import draw_picture, draw_views

MAX_LOGGED = 8  # edits of each kind; the report and the debug log have all


def log_cleaning(number: int, result: CleanResult) -> None:
    if done := describe(finding.kind for finding in result.findings):
        log.info("lineclean: page %d: %s", number, done)
    if result.masked_share > MOSTLY_MASKED:
        log.warning(
            "lineclean: most of page %d (%.0f%% of its text) was masked as handwriting; "
            "--lineclean-skip handwriting keeps it",
            number,
            100 * result.masked_share,
        )


def edit_entries(text: PageText, plan: PagePlan) -> list[Entry]:
    """Return the page's edits as the log and the report show them."""
    return [
        Entry(
            kind=edit.kind,
            box=plan.place_of(edit.after or edit.before),
            confidence=round(edit.confidence, 3),
            text=line_text(edit.after or edit.before),
            was=line_text(edit.before) or None if edit.after else None,
            reason=edit.reason,
        )
        for edit in _with_stamps_whole(text)
    ]


def _with_stamps_whole(text: PageText) -> list[Edit]:
    """Return the page's edits, with those of one stamp's lines as one."""
    stamps = (region for region in text.tree.walk() if region.kind is Kind.STAMP)
    words = {text.transcript.places[stamp.words[0]][0].block: stamp.words for stamp in stamps}
    edits: dict[object, Edit] = {}
    for number, edit in enumerate(text.transcript.edits):
        if edit.reason is not Reason.STAMP or edit.line.block not in words:
            edits[number] = edit
            continue
        earlier = edits.get(key := (edit.line.block,), replace(edit, before=()))
        edits[key] = replace(
            earlier,
            before=earlier.before + edit.before,
            after=tuple(words[edit.line.block]),
            confidence=min(earlier.confidence, edit.confidence),
        )
    return [*edits.values()]


def log_edits(number: int, edits: list[Entry]) -> None:
    def described(edit: Entry) -> str:
        return f"{edit.was}→{edit.text}" if edit.was and edit.kind != "moved" else edit.text or ""

    for edit in edits:
        log.debug(
            "lineclean: page %d: %s (%s): %s", number, edit.kind, edit.reason, described(edit)
        )
        if edit.kind == "stamp":
            log.info("lineclean: page %d: a stamp reads %s", number, edit.text)
    parts = []
    for kind in ("recovered", "dropped"):
        if changes := [described(edit) for edit in edits if edit.kind == kind]:
            more = " ..." * (len(changes) > MAX_LOGGED)
            parts.append(f"{kind} {len(changes)} ({' '.join(changes[:MAX_LOGGED])}{more})")
    if parts:
        log.info("lineclean: page %d: the second look %s", number, " and ".join(parts))
    if moved := sum(edit.kind == "moved" for edit in edits):
        log.info("lineclean: page %d: passages put in order: %d", number, moved)


def log_overruled(number: int, text: PageText) -> None:
    if words := text.overruled:
        spellings = " ".join(word.text for word in words)
        log.debug("lineclean: page %d: overruled in the scan's reading: %s", number, spellings)


def page_record(number: int, result: CleanResult, seen_straight: bool, views: bool) -> PageRecord:
    """Return the record of a page's cleaning. Its text is added once that has been read."""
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
        picture=draw_picture(result, seen_straight),
        views=draw_views(result, seen_straight) if views else None,
    )
    review_cleaning(record)
    return record
