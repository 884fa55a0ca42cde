"""--lineclean-report: a record for each page as it is cleaned, then one JSON and one HTML file."""

from __future__ import annotations

import itertools
import json
import os
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pikepdf
from ocrmypdf import OcrOptions, PageContext

from ..core.files import write_text
from ..core.log import log
from ..report.html import Section, Summary, write_html
from ..report.record import RECORD_NAME, Entry, PageRecord
from . import state

if TYPE_CHECKING:
    from ..cleaning.result import CleanResult
    from ..reading.revision import Revision


SCHEMA = 1
WRITTEN = "lineclean_report_written"  # in the work folder
MUCH_MASKED = 0.2  # of a page's text


def _save(page: PageContext, record: PageRecord) -> None:
    page.get_path(RECORD_NAME).write_text(record.model_dump_json(), encoding="utf-8")


def save_failure(page: PageContext, cause: str) -> None:
    record = PageRecord(page=page.pageno + 1)
    advice = "It was read as without the plugin. If it has lines or marks, check its text."
    record.flag(f"not cleaned: {cause}", advice)
    _save(page, record)


def save_page(page: PageContext, result: CleanResult, seen_straight: bool) -> None:
    from ..report.views import draw_views

    coordinates, entries = result.coordinate_map, []
    for finding in result.findings:
        left, top, right, bottom = finding.box
        corners = np.array([(x, y) for x in (left, right) for y in (top, bottom)], float)
        if seen_straight:
            corners = coordinates.to_cleaned(corners) / coordinates.cleaned_size
        else:
            corners /= coordinates.original_size
        box = (*corners.min(0).clip(0, 1), *corners.max(0).clip(0, 1))
        entries.append(Entry(kind=finding.kind, box=box, confidence=round(finding.confidence, 3)))
    record = PageRecord(
        page=page.pageno + 1,
        masked_share=round(result.masked_share, 3),
        findings=entries,
        views=draw_views(result),
    )
    kinds = {entry.kind for entry in entries}
    if result.masked_share > MUCH_MASKED:
        record.flag(
            f"{result.masked_share:.0%} of the text was masked as handwriting",
            "Handwriting cannot be searched, so type in what matters. If print is coloured as "
            "handwriting below, run this file again with --lineclean-skip handwriting.",
        )
    if "struck" in kinds:
        record.flag(
            "struck text was read",
            "A search will find words that somebody crossed out. Check the page before you copy "
            "or rely on its text.",
        )
    if "declined" in kinds:
        record.flag(
            "a poor fit was declined, so some lines stay bent",
            "Check the text of those lines, and scan the page again, lying flat, if it is wrong.",
        )
    _save(page, record)


def save_revision(page_file: Path, revision: Revision) -> None:
    path = state.beside(page_file, RECORD_NAME)
    record = PageRecord.read(path)
    record.findings += [
        Entry(
            kind=c.kind,
            box=box,
            confidence=round(c.confidence, 3),
            text=c.word.text,
            was=c.was or None,
        )
        for c, box in revision.changes
    ]
    if revision.failure:
        advice = "Words may be missing. Run this file again, with a longer --tesseract-timeout."
        record.flag(f"the second look failed: {revision.failure}", advice)
    path.write_text(record.model_dump_json(), encoding="utf-8")


def _in_pdf_space(entry: Entry, page: pikepdf.Page) -> list[float]:
    """[x0, y0, x1, y1] in the page's own coordinates, which /Rotate does not turn."""
    media = pikepdf.Rectangle(page.mediabox)
    x, y = np.array(entry.box[::2]), 1 - np.array(entry.box[1::2])
    for _ in range(int(page.obj.get("/Rotate", 0)) // 90 % 4):
        x, y = 1 - y, x
    x, y = media.llx + x * media.width, media.lly + y * media.height
    return [round(float(value), 2) for value in (x.min(), y.min(), x.max(), y.max())]


def _claim(folder: Path, stem: str) -> Path:
    """A name that no other report has, even one that is being written at this moment."""
    folder.mkdir(parents=True, exist_ok=True)
    for number in itertools.count(1):
        path = folder / (f"{stem}.json" if number == 1 else f"{stem}-{number}.json")
        if not path.with_suffix(".html").exists():
            try:
                path.touch(exist_ok=False)
            except FileExistsError:
                continue
            break
    return path


def _section(path: Path) -> Section:
    record = PageRecord.read(path)
    counts = Counter(entry.kind for entry in record.findings)
    table = [["Found", "Count"], *([kind, str(count)] for kind, count in counts.items())]
    changes = [
        (entry.text, "") if entry.kind == "dropped" else (entry.was or "", entry.text)
        for entry in record.findings
        if entry.text
    ]
    title, views = f"Page {record.page}", [record.views] if record.views else []
    return Section(title, record.alerts, table if counts else (), views, changes=changes)


def write_report(options: OcrOptions, work: Path, output: Path, folder: Path) -> None:
    """Once for each run, though OCRmyPDF starts over when a PDF/A fails its last check."""
    if (work / WRITTEN).exists():
        return
    (work / WRITTEN).touch()
    source = options.input_file
    name = Path(os.fsdecode(source)).name if isinstance(source, str | bytes | os.PathLike) else "-"
    name = "document.pdf" if name == "-" else name
    pages = []
    with pikepdf.open(output) as pdf:
        for path in work.glob(f"*_{RECORD_NAME}"):
            record = PageRecord.read(path)
            page = pdf.pages[record.page - 1]
            findings = [
                {**e.model_dump(exclude_none=True), "box": _in_pdf_space(e, page)}
                for e in record.findings
            ]
            pages.append((path, {**record.model_dump(exclude={"views"}), "findings": findings}))
    pages.sort(key=lambda item: (not item[1]["review"], item[1]["page"]))
    flagged = sum(bool(page["review"]) for _, page in pages)
    try:
        target = _claim(folder, Path(name).stem[:100])
        report = {"schema": SCHEMA, "input": name, "pages": [page for _, page in pages]}
        write_text(target, json.dumps(report, indent=1))
        note = f"Pages OCRed: {len(pages)}. Worth a look, and listed first: {flagged}."
        sections = (_section(path) for path, _ in pages)
        write_html(
            target.with_suffix(".html"), f"lineclean report: {name}", Summary(note), sections
        )
    except OSError as error:
        # The OCR is done, and worth more than its report.
        log.error("lineclean: the report could not be written to %s: %s", folder, error.strerror)
    else:
        log.info("lineclean: report written to %s", target.with_suffix(".html"))
