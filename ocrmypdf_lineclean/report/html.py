"""One self-contained HTML file. Every string from outside is escaped here, and only here."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from html import escape
from importlib import resources
from pathlib import Path

from ..core.files import atomic
from .record import Views

# Told apart by people with any common colour blindness.
COLOURS = {"rules": "#0072b2", "marks": "#d55e00", "handwriting": "#009e73"}

_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'"
_SCRIPT = """document.addEventListener("input", ({target}) =>
  target.closest("section").style.setProperty("--split", target.value + "%"));"""
_DIFF = "Words: <del>without cleaning</del> <ins>with cleaning</ins>"
_CHANGES = "The second look: <del>dropped or replaced</del> <ins>recovered</ins>"

Table = Sequence[Sequence[str]]  # the first row is the heading


@dataclass(frozen=True)
class Section:
    title: str
    alerts: Sequence[str] = ()
    table: Table = ()
    views: Views | None = None
    diff: Sequence[tuple[str, str]] = ()  # (words before, words after); equal if unchanged
    changes: Sequence[tuple[str, str]] = ()  # the second look's, in the same form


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
<input type="range" min="0" max="100" value="50" aria-label="Split between before and after">
<span>After</span></figcaption>
<div class="stack"><img alt="After" src="{escape(views.after)}">
<img class="before" alt="Before" src="{escape(views.before)}"><b></b></div></figure>
<figure><figcaption><span>Removed:</span>{legend}</figcaption>
<div class="stack"><img alt="" class="pale" src="{escape(views.before)}">
<img alt="What was removed" src="{escape(views.removed)}"></div></figure></div>"""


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


def write_html(
    path: Path, title: str, notes: Sequence[str], summary: Table, sections: Iterable[Section]
) -> None:
    """Sections are written as they come, so a long document is never all in memory."""
    style = resources.files(__package__).joinpath("style.css").read_text("utf-8")
    with atomic(path) as partial, partial.open("w", encoding="utf-8", errors="replace") as file:
        file.write(
            f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8">\n'
            f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">\n'
            f'<meta name="viewport" content="width=device-width, initial-scale=1">\n'
            f"<title>{escape(title)}</title><style>{style}</style></head>\n"
            f"<body><h1>{escape(title)}</h1>{_table(summary)}\n"
        )
        file.writelines(f"<p>{escape(note)}</p>\n" for note in notes)
        for section in sections:
            file.write(f"<section><h2>{escape(section.title)}</h2>")
            file.writelines(f'<p class="alert">{escape(alert)}</p>' for alert in section.alerts)
            file.write(_table(section.table))
            file.write(_pictures(section.views) if section.views else "")
            file.write(_diff(_CHANGES, section.changes))
            file.write(_diff(_DIFF, section.diff) + "</section>\n")
        file.write(f"<script>{_SCRIPT}</script></body></html>\n")
