"""Say what to check: in a few lines for the terminal, and in one HTML page for the whole folder.

Both are made of the receipts, so they cover what earlier runs and other machines did.
"""

import os
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import reduce
from html import escape
from operator import and_
from pathlib import Path
from stat import S_IRUSR, S_IWUSR
from urllib.parse import quote

from ..core.files import narrow_mode, shared_mode
from ..report.html import counted, write_page
from .jobs import Batch, Outcome
from .receipts import STATE, PageNote, Receipt, thumbnail_path

NAME = "lineclean-index.html"
MAX_NAMED = 5  # pages or files, in the terminal
MAX_NUMBERS = 12  # for a page or a file

Finished = Mapping[Path, Receipt]  # by output, relative to the output folder


def _kind(message: str) -> str:
    """Without the figures and causes that tell one page from another."""
    return re.sub(r"^\d+% ", "much ", re.sub(r"^\d+ ", "", message.partition(": ")[0]))


def _flagged(finished: Finished) -> list[tuple[Path, PageNote]]:
    pages = [
        (output, page) for output, own in finished.items() for page in own.pages if page.review
    ]
    return sorted(pages, key=lambda item: (-item[1].concern, item[0], item[1].page))


def _by_reason(pages: Iterable[tuple[Path, PageNote]]) -> list[str]:
    counts = Counter(_kind(reason) for _, page in pages for reason in page.review)
    return [f"{count:,}: {reason}" for reason, count in counts.most_common()]


def summary(finished: Finished, outputs: Path) -> list[str]:
    if not (pages := _flagged(finished)):
        return []
    total = counted(sum(len(own.pages) for own in finished.values()), "page")
    first = [f"{output}, page {page.page}: {page.review[0]}" for output, page in pages[:MAX_NAMED]]
    return [
        f"{len(pages):,} of {total} need{'s' * (len(pages) == 1)} a look",
        *(f"  {line}" for line in _by_reason(pages)),
        "Open first",
        *(f"  {line}" for line in first),
        f"All are listed in {outputs / NAME}",
    ]


def kept_note(outcome: Outcome) -> str:
    return f"{outcome.name}: the PDF of an earlier scan of this name is kept as {outcome.kept}"


def other_types_note(names: Sequence[Path]) -> str:
    more = f" and {len(names) - MAX_NAMED:,} more" * (len(names) > MAX_NAMED)
    return f"skipped, as neither PDF nor image: {', '.join(map(str, names[:MAX_NAMED]))}{more}"


def warnings(receipts: Iterable[Receipt]) -> list[str]:
    """One line for each, or for each kind that many files have."""
    kinds = defaultdict(list)
    for receipt in receipts:
        for text in receipt.warnings:
            kinds[re.sub(r"[\d.]+", "", text)].append(f"{receipt.name}: warning: {text}")
    return [
        line
        for own in kinds.values()
        for line in [*own[:MAX_NAMED], f"and {len(own) - MAX_NAMED:,} more like that"][: len(own)]
    ]


def _address(path: Path) -> str:
    return "./" + quote(os.fsencode(path))


def _item(output: Path, page: int, title: str, notes: Iterable[str], pictured: bool) -> str:
    link = f'<a href="{_address(output)}#page={page}">'
    picture = f'<img loading="lazy" alt="" src="{_address(thumbnail_path(Path(), output, page))}">'
    text = "".join(f"<p>{escape(note)}</p>" for note in notes)
    return (
        f"<li>{f'{link}{picture}</a>' * pictured}<div>{link}{escape(title)}</a>{text}</div></li>\n"
    )


def _numbers(changes: Sequence[str]) -> list[str]:
    more = f" and {len(changes) - MAX_NUMBERS:,} more" * (len(changes) > MAX_NUMBERS)
    return [f"Changed numbers: {'; '.join(changes[:MAX_NUMBERS])}{more}"] * bool(changes)


def _file(output: Path, receipt: Receipt) -> str:
    pages = receipt.pages
    flagged = sum(bool(page.review) for page in pages)
    notes = [f"{counted(len(pages), 'page')} read, {flagged or 'none'} to check."]
    if receipt.made_by is None:
        notes = ["No record of its pages was kept."]
    if receipt.is_older:
        notes.append("An older version made it; --redo-older does it again.")
    notes += _numbers([f"{text} (page {own.page})" for own in pages for text in own.numbers])
    first = next((page.page for page in pages if page.pictured), 0)
    return _item(output, first or 1, str(output), notes + receipt.warnings, bool(first))


def _body(finished: Finished, unfinished: Sequence[Outcome]) -> Iterator[str]:
    pages = _flagged(finished)
    verdict = f"{counted(len(finished), 'file')} done, {len(unfinished):,} not. "
    yield f'<p class="verdict">{verdict}{counted(len(pages), "page")} to check.</p>'
    yield from (f'<p class="note">{escape(line)}</p>' for line in _by_reason(pages))
    yield '<h2>Not done</h2><ul class="index">' * bool(unfinished)
    for outcome in unfinished:
        yield f"<li><b>{escape(str(outcome.name))}</b>{escape(outcome.cause)}</li>\n"
    yield "</ul>" * bool(unfinished)
    yield '<h2>Pages to check, worst first</h2><ul class="index">' * bool(pages)
    for output, page in pages:
        notes = [*page.alerts, *_numbers(page.numbers)]
        yield _item(output, page.page, f"{output}, page {page.page}", notes, page.pictured)
    yield "</ul>" * bool(pages) + '<h2>Files</h2><ul class="index">'

    def worst_first(output: Path) -> tuple[float, Path]:
        return -max((page.concern for page in finished[output].pages), default=0), output

    yield from (_file(output, finished[output]) for output in sorted(finished, key=worst_first))
    yield "</ul>"


def write_index(batch: Batch, finished: Finished, outcomes: Iterable[Outcome]) -> None:
    """It shows something of every document, so it is as private as the most private of them."""
    unfinished = sorted((own for own in outcomes if own.cause), key=lambda own: own.name)
    scans = [Path(receipt.name) for receipt in finished.values()] + [o.name for o in unfinished]
    mode = shared_mode(batch.outputs / output for output in finished)
    mode = reduce(and_, (batch.mode_of(scan) for scan in scans), mode) | S_IRUSR | S_IWUSR
    if (index := batch.outputs / NAME).exists():
        narrow_mode(index, mode)
    title = f"lineclean batch: {batch.outputs.name}"
    write_page(index, title, _body(finished, unfinished), mode, staging=batch.outputs / STATE)
