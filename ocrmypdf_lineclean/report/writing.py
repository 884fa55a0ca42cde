"""Put the pages' records together as one JSON and one HTML file."""

import itertools
import json
import os
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pikepdf

from ..core.files import write_text
from ..core.log import cause_of, log
from .html import Section, Summary, write_html
from .record import RECORD_NAME, Box, PageRecord
from .tables import write_csv

SCHEMA = 1
WRITTEN = "lineclean_report_written"  # in the work folder


def _in_pdf_space(box: Box, page: pikepdf.Page) -> list[float]:
    """[x0, y0, x1, y1] in the page's own coordinates, which /Rotate does not turn."""
    media = pikepdf.Rectangle(page.mediabox)
    x, y = np.array(box[::2]), 1 - np.array(box[1::2])
    for _ in range(int(page.obj.get("/Rotate", 0)) // 90 % 4):
        x, y = 1 - y, x
    x, y = media.llx + x * media.width, media.lly + y * media.height
    return [round(float(value), 2) for value in (x.min(), y.min(), x.max(), y.max())]


def _placed(value: Any, page: pikepdf.Page) -> Any:
    """A record's values, with every box in the page's coordinates."""
    if isinstance(value, dict):
        return {k: (_in_pdf_space if k == "box" else _placed)(v, page) for k, v in value.items()}
    return [_placed(own, page) for own in value] if isinstance(value, list) else value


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


def _csv_name(report: Path, page: int, table: int) -> str:
    return f"{report.stem}-page{page}-table{table}.csv"


def _section(path: Path, report: Path) -> Section:
    record = PageRecord.read(path)
    counts = Counter(entry.kind for entry in record.findings)
    table = [["Found", "Count"], *([kind, str(count)] for kind, count in counts.items())]
    title, views = f"Page {record.page}", [record.views] if record.views else []
    return Section(
        title,
        record.alerts,
        table if counts else (),
        views,
        changes=record.changes,
        tables={_csv_name(report, record.page, n): own for n, own in enumerate(record.tables, 1)},
        tick_boxes=record.tick_boxes,
    )


def write_report(source: object, work: Path, output: Path, folder: Path) -> None:
    """Once for each run, though OCRmyPDF starts over when a PDF/A fails its last check.

    `source` is the run's input: a path, or a stream.
    """
    name = Path(os.fsdecode(source)).name if isinstance(source, str | bytes | os.PathLike) else "-"
    try:
        if not (work / WRITTEN).exists():
            (work / WRITTEN).touch()
            target = _write("document.pdf" if name == "-" else name, work, output, folder)
            log.info("lineclean: report written to %s", target)
    except Exception as error:
        # The OCR is done, and worth more than its report.
        cause = getattr(error, "strerror", None) or cause_of(error)
        log.error("lineclean: the report could not be written to %s: %s", folder, cause)


def _write(name: str, work: Path, output: Path, folder: Path) -> Path:
    pages, target = [], _claim(folder, Path(name).stem[:100])
    with pikepdf.open(output) as pdf:
        for path in work.glob(f"*_{RECORD_NAME}"):
            record = PageRecord.read(path)
            values = record.model_dump(exclude={"views"}, exclude_none=True)
            pages.append((path, page := _placed(values, pdf.pages[record.page - 1])))
            for n, (table, own) in enumerate(zip(record.tables, page["tables"], strict=True), 1):
                own["file"] = _csv_name(target, record.page, n)
                write_csv(table, folder / own["file"])
    pages.sort(key=lambda item: (not item[1]["review"], item[1]["page"]))
    flagged = sum(bool(page["review"]) for _, page in pages)
    report = {"schema": SCHEMA, "input": name, "pages": [page for _, page in pages]}
    write_text(target, json.dumps(report, indent=1))
    note = f"Pages OCRed: {len(pages)}. Worth a look, and listed first: {flagged}."
    sections = (_section(path, target) for path, _ in pages)
    write_html(target.with_suffix(".html"), f"lineclean report: {name}", Summary(note), sections)
    return target.with_suffix(".html")
