"""One comparison, shown as JSON, as a terminal table and as HTML."""

from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from ..report.html import Section, write_html
from ..report.record import PageRecord
from .comparison import Comparison, Page, Reading
from .metrics import RATES, change_intervals, total, word_diff

SCHEMA = 1
NOT_ACCURACY = (
    "No truth was given. These figures are Tesseract's own confidence, not accuracy: it can be "
    "sure and wrong. Pass --truth to measure accuracy."
)
_NAMES = {"cer": "CER", "wer": "WER", "word_f1": "Word F1"}


def _figures(readings: Sequence[Reading]) -> dict[str, Any]:
    if scores := [reading.score for reading in readings if reading.score]:
        summed = total(scores)
        return {**{rate: getattr(summed, rate) for rate in RATES}, **asdict(summed)}
    values = [value for reading in readings for value in reading.confidences]
    mean = sum(values) / len(values) if values else None
    return {**dict.fromkeys(RATES), "mean_confidence": mean, "words_read": len(values)}


def _sides(pages: Sequence[Page]) -> dict[str, Any]:
    return {side: _figures([getattr(page, side) for page in pages]) for side in ("before", "after")}


def _changes(page: Page) -> list[tuple[str, str]]:
    return [run for run in word_diff(page.before.text, page.after.text) if run[0] != run[1]]


def as_json(comparison: Comparison) -> dict[str, Any]:
    pages = []
    for page in comparison.pages:
        entry = {"file": page.file, "page": page.number, "worse": page.worse, **_sides([page])}
        entry["before"]["text"], entry["after"]["text"] = page.before.text, page.after.text
        pages.append(
            {
                **entry,
                "changed_words": [{"before": old, "after": new} for old, new in _changes(page)],
            }
        )
    return {
        "schema": SCHEMA,
        "measure": "accuracy" if comparison.with_truth else "confidence, not accuracy",
        "pages": pages,
        "total": {
            **_sides(comparison.pages),
            "pages": len(pages),
            "pages_worse": sum(page.worse for page in comparison.pages),
            "change_interval": change_intervals(
                comparison.scores("before"), comparison.scores("after")
            ),
        },
        "notes": comparison.notes,
        "errors": comparison.errors,
    }


def _label(page: Page) -> str:
    return f"{page.file}, page {page.number}"


def _heading(comparison: Comparison) -> list[str]:
    if comparison.with_truth:
        return ["Page", "Words", *(f"{_NAMES[rate]} %" for rate in RATES)]
    return ["Page", "Words read", "Confidence %", "Words changed"]


def _row(label: str, pages: Sequence[Page]) -> list[str]:
    sides = _sides(pages).values()

    def change(key: str) -> str:
        return " → ".join(
            "none" if side[key] is None else f"{100 * side[key]:.1f}" for side in sides
        )

    if pages[0].before.score:
        return [label, str(next(iter(sides))["words"]), *map(change, RATES)]
    changed = sum(
        max(len(text.split()) for text in run) for page in pages for run in _changes(page)
    )
    return [
        label,
        " → ".join(str(side["words_read"]) for side in sides),
        change("mean_confidence"),
        str(changed),
    ]


def _rows(comparison: Comparison) -> list[list[str]]:
    rows = [_row(_label(page) + " (worse)" * page.worse, [page]) for page in comparison.pages]
    return [_heading(comparison), *rows, _row("Total", comparison.pages)]


def _notes(comparison: Comparison) -> list[str]:
    notes = ["Each figure is without cleaning → with cleaning.", *comparison.notes]
    if not comparison.with_truth:
        return [*notes, NOT_ACCURACY]
    worse = sum(page.worse for page in comparison.pages)
    notes.append(f"Pages that got worse: {worse} of {len(comparison.pages)}.")
    if intervals := change_intervals(comparison.scores("before"), comparison.scores("after")):
        spans = (
            f"{_NAMES[r]} {100 * low:+.1f} to {100 * high:+.1f}"
            for r, (low, high) in intervals.items()
        )
        notes.append(f"95% bootstrap interval of the change, in points: {'; '.join(spans)}.")
    return notes


def print_table(comparison: Comparison, console: Console) -> None:
    def plain(text: str) -> Text:
        shown = "".join(c if c.isprintable() else "?" for c in text)
        return Text(
            shown
            if console.encoding.startswith("utf")
            else shown.replace("→", "->").encode("ascii", "replace").decode()
        )

    heading, *rows = _rows(comparison)
    table = Table(
        Column(heading[0], overflow="fold"),
        *(Column(name, justify="right", no_wrap=True) for name in heading[1:]),
        box=None,
    )
    for row in rows:
        table.add_row(*map(plain, row), style="bold" if row is rows[-1] else None)
    console.print(table)
    for note in _notes(comparison):
        console.print(plain(note), soft_wrap=True)
    if not comparison.with_truth:
        for page in comparison.pages:
            if changes := _changes(page):
                sample = "; ".join(f"{old[:30]!r} → {new[:30]!r}" for old, new in changes[:5])
                console.print(plain(f"{_label(page)}: {sample}{' ...' * (len(changes) > 5)}"))


def write_comparison_html(comparison: Comparison, title: str, path: Path) -> None:
    def section(page: Page) -> Section:
        record = PageRecord.read(page.record) if page.record else PageRecord(page=page.number)
        alerts = ["This page reads worse with cleaning."] * page.worse + record.review
        table = [_heading(comparison), _row(str(page.number), [page])]
        return Section(
            _label(page), alerts, table, record.views, word_diff(page.before.text, page.after.text)
        )

    notes = _notes(comparison) + [f"Not compared: {error}" for error in comparison.errors]
    write_html(
        path,
        f"lineclean compare: {title}",
        notes,
        _rows(comparison),
        map(section, comparison.pages),
    )
