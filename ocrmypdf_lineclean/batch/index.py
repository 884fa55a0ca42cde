"""One HTML page for the whole folder, which says what to check.

It is made of the receipts, so it covers what earlier runs and other machines did.
"""

import os
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import reduce
from operator import and_
from pathlib import Path
from stat import S_IRUSR, S_IWUSR

from ..core.files import narrow_mode, shared_mode
from ..report.html import Scan, address, counted, write_html
from ..report.marks import Mark
from .jobs import Batch, Outcome
from .receipts import STATE, PageNote, Receipt, thumbnail_path
from .summary import INDEX, Finished, by_reason, flagged_pages, general_advice, is_about_a_page

MAX_NUMBERS = 12  # for a page or a file
MAX_CARDS = 4  # crops for a page; its picture has the other marks
LINKED = {".html": "Report", ".xlsx": "Workbook"}


@dataclass(frozen=True)
class Entry:
    """A page to check, or a file."""

    title: str
    pdf: str  # its address
    links: list[tuple[str, str]]  # names and addresses
    notes: list[str]
    scan: Scan | None
    marks: Sequence[Mark] = ()
    cards: Sequence[Mark] = ()


def _scan(output: Path, page: PageNote | None) -> Scan | None:
    if page is None or not page.pictured:
        return None
    return Scan(page.size, address=address(thumbnail_path(Path(), output, page.page)))


def _links(receipt: Receipt, outputs: Path, anchor: str = "") -> Iterator[tuple[str, str]]:
    for path in (Path(name) for name, _ in receipt.reports):
        if path.suffix in LINKED and path.is_file():
            link = address(os.path.relpath(path.resolve(), outputs))
            yield LINKED[path.suffix], link + anchor * (path.suffix == ".html")


def _numbers(changes: Sequence[str]) -> list[str]:
    more = f" and {len(changes) - MAX_NUMBERS:,} more" * (len(changes) > MAX_NUMBERS)
    return [f"Changed numbers: {'; '.join(changes[:MAX_NUMBERS])}{more}"] * bool(changes)


def _page(output: Path, page: PageNote, receipt: Receipt, outputs: Path) -> Entry:
    return Entry(
        title=f"{output}, page {page.page}",
        pdf=f"{address(output)}#page={page.page}",
        links=[*_links(receipt, outputs, f"#page-{page.page}")],
        notes=[*page.alerts, *_numbers(page.numbers)],
        scan=_scan(output, page),
        marks=page.marks,
        cards=page.marks[:MAX_CARDS],
    )


def _file(output: Path, receipt: Receipt, outputs: Path) -> Entry:
    pages = receipt.pages
    flagged = sum(bool(page.review) for page in pages)
    notes = [f"{counted(len(pages), 'page')} read, {flagged or 'none'} to check."]
    if receipt.made_by is None:
        notes = ["No record of its pages was kept."]
    if receipt.is_older:
        notes.append("An older version made it; --redo-older does it again.")
    notes += _numbers([f"{text} (page {page.page})" for page in pages for text in page.numbers])
    first = next((page for page in pages if page.pictured), None)
    return Entry(
        title=str(output),
        pdf=f"{address(output)}#page={first.page if first else 1}",
        links=[*_links(receipt, outputs)],
        notes=[*notes, *filter(is_about_a_page, receipt.warnings)],
        scan=_scan(output, first),
        marks=first.marks if first else (),
    )


def write_index(batch: Batch, finished: Finished, outcomes: Iterable[Outcome]) -> None:
    """Write the index, as private as the most private document that it shows."""
    unfinished = sorted((outcome for outcome in outcomes if outcome.cause), key=lambda o: o.name)
    scans = [Path(receipt.name) for receipt in finished.values()] + [o.name for o in unfinished]
    mode = shared_mode(batch.outputs / output for output in finished)
    mode = reduce(and_, (batch.mode_of(scan) for scan in scans), mode) | S_IRUSR | S_IWUSR
    if (index := batch.outputs / INDEX).exists():
        narrow_mode(index, mode)

    def worst_first(output: Path) -> tuple[float, Path]:
        return -max((page.concern for page in finished[output].pages), default=0), output

    pages, files = flagged_pages(finished), sorted(finished, key=worst_first)
    write_html(
        "index.html",
        index,
        mode,
        staging=batch.outputs / STATE,
        title=f"lineclean batch: {batch.outputs.name}",
        reasons=by_reason(pages),
        advice=general_advice(finished.values()),
        unfinished=unfinished,
        pages=[_page(output, page, finished[output], batch.outputs) for output, page in pages],
        files=[_file(output, finished[output], batch.outputs) for output in files],
    )
