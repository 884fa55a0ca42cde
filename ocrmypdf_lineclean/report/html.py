"""One self-contained HTML file. Every string from outside is escaped."""

import base64
import io
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from html import escape
from importlib import resources
from pathlib import Path
from urllib.parse import quote

from PIL import Image

from ..core.files import atomic
from . import record, tables
from .record import TickBox, Views

# Told apart by people with any common colour blindness.
COLOURS = {"rules": "#0072b2", "marks": "#d55e00", "handwriting": "#009e73"}

_POLICY = (
    "default-src 'none'; img-src data:{}; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
)
_DIFF = "Words: <del>without cleaning</del> <ins>with cleaning</ins>"
_CHANGES = "Edits to the first reading: <del>dropped or replaced</del> <ins>put in</ins>"

_LEGEND = (
    '<mark class="wrong">wrong or junk</mark> <mark class="missing">missing</mark> '
    '<mark class="moved">right, but in another place</mark>'
)

Table = Sequence[Sequence[str]]  # the first row is the heading
Measures = Mapping[str, str]  # what each means
Marked = list[tuple[str, str]]  # words, each after "right", "wrong", "missing" or "moved"


@dataclass(frozen=True)
class Summary:
    verdict: str
    alerts: Sequence[str] = ()
    table: Table = ()
    measures: Measures = field(default_factory=dict)
    notes: Sequence[str] = ()
    lost: Sequence[tuple[str, str, str]] = ()  # a word, its picture as a data URI, and its page
    form: str = ""  # HTML, which follows the verdict


@dataclass(frozen=True)
class Section:
    title: str
    alerts: Sequence[str] = ()
    table: Table = ()
    views: Sequence[Views] = ()
    diff: Sequence[tuple[str, str]] = ()  # (words before, words after); equal if unchanged
    changes: Sequence[tuple[str, str]] = ()  # the edits, in the same form
    lines: Sequence[tuple[str, Marked, Marked]] = ()  # the truth, and both readings
    tables: Mapping[str, record.Table] = field(default_factory=dict)  # by their CSV files' names
    tick_boxes: Sequence[TickBox] = ()


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def data_uri(image: Image.Image, kind: str) -> str:
    buffer = io.BytesIO()
    image.save(buffer, kind, quality=65)
    return f"data:image/{kind};base64,{base64.b64encode(buffer.getvalue()).decode()}"


def _paragraphs(texts: Iterable[str], kind: str) -> str:
    return "".join(f'<p class="{kind}">{escape(text)}</p>\n' for text in texts)


def _table(rows: Table) -> str:
    cells = (
        "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row)
        for row, tag in zip(rows, ["th"] + ["td"] * len(rows), strict=False)
    )
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in cells) + "</table>" if rows else ""


def _pictures(views: Views) -> str:
    legend = "".join(
        f'<span><i style="background:{c}"></i>{kind}</span>' for kind, c in COLOURS.items()
    )
    return f"""<div class="pictures"><figure>
<figcaption><span>Before</span>
<input type="range" min="0" max="100" value="50" aria-label="How much of the cleaned page to show">
<span>After</span></figcaption>
<div class="stack slides"><div class="before">
<img alt="Before" src="{escape(views.levelled or views.before)}">
<em>Before: {"only straightened" if views.levelled else "as scanned"}</em></div>
<div class="after"><img alt="After" src="{escape(views.after)}">
<em>After: cleaned</em></div><b></b></div></figure>
<figure><figcaption><span>Removed:</span>{legend}</figcaption>
<div class="stack"><img alt="" class="pale" src="{escape(views.before)}">
<img alt="What was removed" src="{escape(views.removed)}"></div></figure></div>"""


def _found_tables(section: Section) -> Iterator[str]:
    for number, (name, table) in enumerate(section.tables.items(), 1):
        crops = (data_uri(tables.cut_out(table, views.before), "jpeg") for views in section.views)
        picture = "".join(f'<img alt="Table {number}, as scanned" src="{uri}">' for uri in crops)
        link = f'<a href="./{quote(os.fsencode(name))}">{escape(name)}</a>'
        yield f'<h3>Table {number}: {link} <mark class="doubtful">doubtful</mark></h3>'
        yield f'<div class="found"><div>{picture}</div><div>{tables.as_html(table)}</div></div>\n'


def _tick_boxes(boxes: Sequence[TickBox]) -> str:
    rows = [["State", "Label"], *([box.state, box.label] for box in boxes)]
    return f"<h3>Tick boxes</h3>{_table(rows)}" * bool(boxes)


def _diff(heading: str, runs: Sequence[tuple[str, str]]) -> str:
    parts = []
    for before, after in runs:
        if before == after:
            parts.append(escape(before))
        else:
            parts += [
                f"<{tag}>{escape(text)}</{tag}>"
                for tag, text in (("del", before), ("ins", after))
                if text
            ]
    return f'<h3>{heading}</h3><p class="diff" dir="auto">{" ".join(parts)}</p>' if runs else ""


def _lines(rows: Sequence[tuple[str, Marked, Marked]]) -> str:
    def cell(words: Marked) -> str:
        return " ".join(
            escape(word) if kind == "right" else f'<mark class="{kind}">{escape(word)}</mark>'
            for kind, word in words
        )

    body = "".join(
        "<tr>"
        + "".join(
            f'<td dir="auto">{text}</td>' for text in (escape(true), cell(before), cell(after))
        )
        + "</tr>\n"
        for true, before, after in rows
    )
    head = "<tr><th>Truth</th><th>Without cleaning</th><th>With cleaning</th></tr>"
    return f'<h3>Line by line: {_LEGEND}</h3><table class="lines">{head}{body}</table>' * bool(rows)


def _summary(summary: Summary) -> str:
    lost = "".join(
        "<li>"
        + f'<img alt="The scan at {escape(word)}" src="{escape(uri)}">' * bool(uri)
        + f'<b dir="auto">{escape(word)}</b> <small>{escape(page)}</small></li>'
        for word, uri, page in summary.lost
    )
    measures = "".join(
        f"<dt>{escape(name)}</dt><dd>{escape(text)}</dd>" for name, text in summary.measures.items()
    )
    return "".join([
        _paragraphs([summary.verdict], "verdict"),
        _paragraphs(summary.alerts, "alert"),
        summary.form,
        f'<h3>Words lost</h3><ul class="lost">{lost}</ul>' * bool(lost),
        _table(summary.table),
        f"<dl>{measures}</dl>" * bool(measures),
        _paragraphs(summary.notes, "note"),
    ])  # fmt: skip


def _resource(name: str) -> str:
    return resources.files(__package__).joinpath(name).read_text("utf-8")


def write_page(
    path: Path, title: str, body: Iterable[str], mode: int, staging: Path | None = None
) -> None:
    """The body is written as it comes, so a long one is never all in memory.

    With `staging`, the page is made in that folder, and may show picture files that lie there.
    """
    policy = _POLICY.format(" 'self' file:" if staging else "")
    with (
        atomic(path, mode, staging) as partial,
        partial.open("w", encoding="utf-8", errors="replace") as file,
    ):
        file.write(
            f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">\n'
            f'<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f"<title>{escape(title)}</title><style>{_resource('style.css')}</style></head>\n"
            f"<body><h1>{escape(title)}</h1>"
        )
        file.writelines(body)
        file.write("</body></html>\n")


def _body(summary: Summary, sections: Iterable[Section]) -> Iterator[str]:
    yield _summary(summary) + "\n"
    for section in sections:
        yield f"<section><h2>{escape(section.title)}</h2>"
        yield _paragraphs(section.alerts, "alert") + _table(section.table)
        yield from map(_pictures, section.views)
        yield from _found_tables(section)
        yield _tick_boxes(section.tick_boxes) + _lines(section.lines)
        yield _diff(_CHANGES, section.changes) + _diff(_DIFF, section.diff) + "</section>\n"
    yield f"<script>{_resource('slider.js')}</script>"


def write_html(
    path: Path, title: str, summary: Summary, sections: Iterable[Section], mode: int
) -> None:
    write_page(path, title, _body(summary, sections), mode)
