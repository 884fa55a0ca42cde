"""A document in reading order as GitHub-flavoured Markdown."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

import regex

from ..document.words import STRUCK
from .record import PageRecord, Passage, Table

# What would be markup anywhere, and at the start of a line. A numbered list would be renumbered.
_MARKUP = regex.compile(r"[\\`*_\[\]<>|~&$]|^[-+=#:]|(?<=^\d+)[.)](?= |$)")
_TASKS = {"☐": "- [ ]", "☒": "- [x]"}


def as_markdown(pages: Sequence[PageRecord]) -> str:
    return "\n".join(f"{block}\n" for page in pages for block in _blocks(page))


def _blocks(page: PageRecord) -> Iterator[str]:
    yield f"<!-- page {page.page} -->"
    tables = iter(page.tables)
    for passage in page.passages:
        if passage.kind == "table":
            yield _table(next(tables))
        elif passage.kind == "heading":
            yield f"## {_inline(' '.join(passage.lines))}"
        elif passage.kind == "stamp":
            yield f"> {_inline(' '.join(passage.lines))}"
        else:
            yield _paragraph(passage)


def _inline(text: str) -> str:
    """Return `text` with its markup escaped, and its struck words between ~~."""
    parts = (_MARKUP.sub(r"\\\g<0>", part) for part in STRUCK.split(text))
    return "".join(f"~~{part}~~" if n % 2 else part for n, part in enumerate(parts))


def _is_task(line: str) -> bool:
    return line[0] in _TASKS and not _TASKS.keys() & {*line[1:]} and bool(line[1:].strip())


def _paragraph(passage: Passage) -> str:
    """Return a paragraph. Its line breaks stay, unless a sentence runs on."""
    text = ""
    for before, line in pairwise(["", *passage.lines]):
        if before and not (line[0].islower() or _is_task(line)):
            text += "\n" if _is_task(before) else "  "
        text += "\n" * bool(before)
        text += (
            f"{_TASKS[line[0]]} {_inline(line[1:].strip())}" if _is_task(line) else _inline(line)
        )
    return text


def _table(table: Table) -> str:
    """Return the table as Markdown. Its first row is the heading, unless it has amounts."""
    rows = [[""] * table.columns for _ in range(table.rows)]
    for cell in table.cells:
        rows[cell.row][cell.column] = _inline(cell.text)
    if any(regex.fullmatch(r"\W*[\d,. ]+[.,]\d\d\W*", text) for text in rows[0]):
        rows.insert(0, [""] * table.columns)
    rows.insert(1, ["---"] * table.columns)
    return "\n".join(f"| {' | '.join(row)} |" for row in rows)
