"""A comparison as one HTML page, in which a person can also judge a sample of the differences."""

import hashlib
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from ..report.html import Review, Scan, write_html
from ..report.record import Box, PageRecord
from . import presentation, survey
from .alignment import Marked, beside, marked_diff, true_lines
from .comparison import Comparison, Page
from .differences import Difference
from .places import lost_places

Scans = Mapping[tuple[str, int], Scan]  # by file and page


class Place(NamedTuple):
    page: str  # its label
    scan: Scan | None
    box: Box | None
    text: str = ""


class Section(NamedTuple):
    title: str
    alerts: list[str]
    row: list[str]
    pages: Iterator[Review]
    lines: Sequence[tuple[str, Marked, Marked]]  # the truth, and both readings
    diff: Marked  # for want of a truth


def _reviews(page: Page, index: int) -> Iterator[Review]:
    for path in page.records:
        record = PageRecord.read(path)
        yield Review(record, f"scan-{index}-{record.page}")


def _section(page: Page, index: int) -> Section:
    alerts = ["This reads worse with cleaning."] * page.worse
    alerts += ["More of its words are out of order."] * page.order_worse
    row = presentation.row(str(page.number) if page.count == 1 else "All", [page])
    texts, lines, diff = (page.shown_before, page.after.text), [], []
    if page.truth is None:
        diff = marked_diff(*texts)
    else:
        true = true_lines(page.truth)
        before, after = (beside(true, text) for text in texts)
        lines = [*zip(map(" ".join, true), before, after, strict=True)]
    return Section(presentation.label(page), alerts, row, _reviews(page, index), lines, diff)


def _lost(page: Page, scans: Scans) -> Iterator[Place]:
    lost, placed = page.shown_lost, Counter[str]()
    for number, word in lost_places(lost, page.truth or "", page.plain_words, page.differences):
        placed[word.text] += 1
        scan = scans.get((page.file, number))
        yield Place(f"{page.file}, page {number}", scan, word.box, word.text)
    for text in (lost - placed).elements():  # the engine gave no box for them
        yield Place(presentation.label(page), None, None, text)


def _survey(comparison: Comparison, asked: Sequence[Difference]) -> dict[str, object]:
    """Return what `judging.js` needs."""
    everything, answers = comparison.survey, comparison.answers
    ids = "".join(sorted(difference.id for difference in everything.differences))
    sample = [
        {
            "id": difference.id,
            "stratum": survey.stratum(difference),
            "stakes": survey.stakes(difference),
            "place": f"{difference.file}, page {difference.page}",
            "before": " ".join(difference.before),
            "after": " ".join(difference.after),
            "order": ["before", "after"][:: 1 if int(difference.id[-1], 16) % 2 else -1],
        }
        for difference in asked
    ]
    return {
        "schema": survey.SCHEMA,
        "key": f"lineclean-{hashlib.sha256(ids.encode()).hexdigest()[:16]}-",
        "sample": sample,
        "filed": {judged.id: answers[judged.id] for judged in everything.judged(answers)},
        "totals": everything.totals,
        "count": len(everything.differences),
        "more_words": everything.more_words,
        "junk_cost": survey.JUNK_COST,
        "z": survey.Z,
    }


def write_comparison_html(comparison: Comparison, title: str, path: Path, mode: int) -> None:
    scans = {
        (page.file, review.record.page): review.scan
        for index, page in enumerate(comparison.pages)
        for review in _reviews(page, index)
        if review.scan
    }
    judged = comparison.survey.judged(comparison.answers)
    asked = [] if comparison.with_truth else [*dict.fromkeys([*judged, *comparison.survey.sample])]
    heading, *rows = presentation.rows(comparison)
    write_html(
        "comparison.html",
        path,
        mode,
        title=f"lineclean compare: {title}",
        verdict=presentation.verdict(comparison),
        alerts=comparison.warnings + [f"Not compared: {error}" for error in comparison.errors],
        questions=[Place("The marked place", scans.get((d.file, d.page)), d.box) for d in asked],
        survey=_survey(comparison, asked),
        lost=[place for page in comparison.pages for place in _lost(page, scans)],
        heading=heading,
        rows=rows,
        measures=presentation.measures(comparison),
        notes=presentation.notes(comparison),
        sections=(_section(page, index) for index, page in enumerate(comparison.pages)),
    )
