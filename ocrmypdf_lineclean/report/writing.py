"""Put the pages' records together as JSON, HTML, Markdown, CSV files and a workbook."""

import itertools
import json
import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pikepdf

from ..core.files import OPEN, shared_mode, undisturbed, write_text
from ..core.log import cause_of, log
from ..core.pdfs import open_pdf
from .html import Review, write_html
from .markdown import as_markdown
from .provenance import Provenance
from .record import Box, PageRecord
from .run_record import RunRecord
from .tables import write_csv
from .workbook import write_workbook

SCHEMA = 1
SUFFIXES = ".json", ".html", ".md", ".xlsx"
WRITTEN = "lineclean_report_written"  # in the work folder


def _in_pdf_space(box: Box, page: pikepdf.Page) -> list[float]:
    """Return [x0, y0, x1, y1] in the page's own coordinates, which /Rotate does not turn."""
    media = pikepdf.Rectangle(page.mediabox)
    x, y = np.array(box[::2]), 1 - np.array(box[1::2])
    for _ in range(int(page.obj.get("/Rotate", 0)) // 90 % 4):
        x, y = 1 - y, x
    x, y = media.llx + x * media.width, media.lly + y * media.height
    return [round(float(value), 2) for value in (x.min(), y.min(), x.max(), y.max())]


def _placed(value: Any, page: pikepdf.Page) -> Any:
    """Return a record's values, with every box in the page's coordinates."""
    if isinstance(value, dict):
        return {
            k: (_in_pdf_space if k.endswith("box") else _placed)(v, page) for k, v in value.items()
        }
    return [_placed(item, page) for item in value] if isinstance(value, list) else value


def _report_names(folder: Path, name: str) -> Iterator[Path]:
    """Yield the JSON files that a report on the document `name` may have, the best first."""
    stem = os.fsdecode(os.fsencode(Path(name).stem[:100])[:200])
    yield folder / f"{stem}.json"
    yield from (folder / f"{stem}-{number}.json" for number in itertools.count(2))


def _is_free(report: Path) -> bool:
    return not any(report.with_suffix(suffix).exists() for suffix in SUFFIXES)


def free_report_name(folder: Path, name: str) -> Path:
    """Return an unused name, for a caller that alone writes reports on `name` into `folder`."""
    names = _report_names(folder, name)
    return next(path for path in names if _is_free(path))


def _claim(folder: Path, name: str, mode: int) -> Path:
    """Return a name that no other report has, even one that is being written at this moment."""
    folder.mkdir(parents=True, exist_ok=True)
    for path in _report_names(folder, name):
        with suppress(FileExistsError):
            if _is_free(path):
                path.with_suffix(".html").touch(mode, exist_ok=False)
                break
    return path


def _csv_name(report: Path, page: int, table: int) -> str:
    return f"{report.stem}-page{page}-table{table}.csv"


def _review(path: Path, report: Path) -> tuple[Review, list[str]]:
    """Return a page for the HTML, with the names of its tables' files."""
    record = PageRecord.read(path)
    files = [_csv_name(report, record.page, n + 1) for n in range(len(record.tables))]
    return Review(record, f"scan-{record.page}"), files


def write_report_once(
    source: object, run: RunRecord, made_by: Provenance, pdf: Path, folder: Path
) -> None:
    """Write the report once, though OCRmyPDF starts over when a PDF/A fails its last check.

    `source` is the run's input: a path, or a stream.
    """
    path = os.fsdecode(source) if isinstance(source, str | bytes | os.PathLike) else "-"
    name, mode = (
        ("document.pdf", OPEN) if path == "-" else (Path(path).name, shared_mode([Path(path)]))
    )
    try:
        if not (run.folder / WRITTEN).exists():
            (run.folder / WRITTEN).touch()
            with undisturbed():
                write_report(name, run, made_by, pdf, target := _claim(folder, name, mode), mode)
            log.info("lineclean: report written to %s", target.with_suffix(".html"))
    except Exception as error:
        # The OCR is done, and worth more than its report.
        cause = getattr(error, "strerror", None) or cause_of(error)
        log.error("lineclean: the report could not be written to %s: %s", folder, cause)


def write_report(
    name: str, run: RunRecord, made_by: Provenance, pdf: Path, target: Path, mode: int
) -> None:
    """Write all files of a report.

    The JSON file `target` comes last, and shows that it is whole.
    """
    pages, contents = [], []
    with open_pdf(pdf) as document:
        for record in run.pages():
            values = record.model_dump(
                exclude={"views", "picture", "ink_share", "passages", "language"}, exclude_none=True
            )
            contents.append(
                record.model_copy(update={"views": None, "picture": None, "findings": []})
            )
            pages.append(page := _placed(values, document.pages[record.page - 1]))
            for n, (table, stored) in enumerate(zip(record.tables, page["tables"], strict=True), 1):
                stored["file"] = _csv_name(target, record.page, n)
                write_csv(table, target.with_name(stored["file"]), mode)
    write_text(target.with_suffix(".md"), as_markdown(contents), mode)
    write_workbook(contents, workbook := target.with_suffix(".xlsx"), mode)
    pages.sort(key=lambda page: (-page["concern"], page["page"]))
    write_html(
        "report.html",
        target.with_suffix(".html"),
        mode,
        title=f"lineclean report: {name}",
        count=len(pages),
        flagged=sum(bool(page["review"]) for page in pages),
        workbook=workbook.name if workbook.exists() else "",
        made_by=made_by,
        pages=(_review(run.page_file(page["page"]), target) for page in pages),
    )
    report = {"schema": SCHEMA, "input": name, "made_by": made_by.model_dump(), "pages": pages}
    write_text(target, json.dumps(report, indent=1), mode)
