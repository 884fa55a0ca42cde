"""The sets of pages that are measured: generated kinds, and real scans from a corpus folder."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from PIL import Image

from ocrmypdf_lineclean.compare.metrics import Score, score, split_words
from ocrmypdf_lineclean.core.arrays import Array
from synthetic import bends, corpus, kinds, wear
from synthetic.dice import Dice
from synthetic.hands import Hands

from .cells import LABELS, Rows, line_items, pressures, with_decimal_points
from .marked import marked
from .order import LinkedForm, Links, with_whole_numbers
from .runs import PageRun, read_pages
from .zones import within, zones_of

QUICK = ("underline", "grid", "table", "pen-black", "hand-over", "wavy", "symbols", "typescripts")
DEGRADED = ("letters-100dpi", "typescripts-faxed", "books-bent")
TUNING = "-tuning"  # after a real set's name: the half that thresholds are chosen on
UNORDERED = ("invoices", "invoices-flat", "ledgers", "linked-forms")
UNSPACED = ("chi_sim", "jpn_vert")  # each character is scored as a word
# How a set's truth and readings are spelt before they are compared. The receipts' is upper-cased.
SPELLINGS: dict[str, Callable[[str], str]] = {
    "receipts": str.upper,
    "more-receipts": str.upper,
    "linked-forms": with_whole_numbers,
    "dense-tables": with_decimal_points,
}


@dataclass
class PageSet:
    name: str
    languages: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    pages: list[Path | Image.Image] = field(default_factory=list)
    undamaged: list[Path | Image.Image] = field(default_factory=list)  # where there is a ceiling
    truths: list[str] = field(default_factory=list)
    ordered: bool = True  # whether the truths are in reading order
    links: list[dict[str, Links]] = field(default_factory=list)  # "next" and "value"
    tables: list[Rows] = field(default_factory=list)
    # Words that are on a page and not in its truth. Reading them is no error.
    ignored: list[str] = field(default_factory=list)
    spelling: Callable[[str], str] = str
    zones: dict[int, Array] = field(default_factory=dict)  # of the pages that are scored in them

    def scored_part(self, page: int, run: PageRun) -> PageRun:
        return within(run, self.zones[page]) if page in self.zones else run

    def comparable(self, page: int, read: str) -> tuple[str, str]:
        """A page's truth and what was read there, in the form in which they are scored."""
        truth = self.truths[page]
        if self.ignored:
            read = _without(self.ignored[page], read, truth)
        truth, read = self.spelling(truth), self.spelling(read)
        if self.languages[page] in UNSPACED:
            truth, read = (" ".join("".join(text.split())) for text in (truth, read))
        return truth, read

    def score(self, page: int, read: str) -> Score:
        return score(*self.comparable(page, read))


def _without(ignored: str, read: str, truth: str) -> str:
    """Each `ignored` word goes once, from the end, if it is read more often than is true."""
    words = split_words(read)[::-1]
    surplus = Counter(words) - Counter(split_words(truth))
    for word in (surplus & Counter(split_words(ignored))).elements():
        words.remove(word)
    return " ".join(reversed(words))


def generated(kind: str, count: int, hands: Hands) -> PageSet:
    pages = [kinds.generate(kind, seed, hands) for seed in range(count)]
    return PageSet(
        kind,
        [page.language for page in pages],
        [f"{kind}-{seed}" for seed in range(count)],
        [page.image for page in pages],
        [page.undamaged for page in pages] if kind in kinds.DAMAGED else [],
        [page.sheet.text for page in pages],
    )


def real(name: str, paths: list[Path]) -> PageSet:
    kind, languages = paths[0].parent.name, [*map(corpus.language, paths)]
    pages = PageSet(name, languages, [path.stem for path in paths], [*paths])
    pages.ordered, pages.spelling = kind not in UNORDERED, SPELLINGS.get(kind, str)
    if kind == "linked-forms":
        forms = [*map(LinkedForm, paths)]
        pages.truths, pages.links = [form.text() for form in forms], [f.links() for f in forms]
    elif kind == "dense-tables":
        pages.tables = [*map(pressures, paths)]
        pages.truths = ["\n".join(map(" ".join, rows)) for rows in pages.tables]
    else:
        pages.truths = [path.with_suffix(".gt.txt").read_text("utf-8") for path in paths]
    pages.zones = {n: zones_of(path) for n, path in enumerate(paths) if path.parent.name == "legal"}
    if kind.startswith("invoices"):
        pages.tables = [*map(line_items, paths)]
    return pages


def printed_words(folder: Path, name: str) -> PageSet:
    """The labelled pages of a set whose truth has handwriting, with that left out of the truth."""
    labels = LABELS["handwritten"][name]
    paths = [path for path in corpus.files(folder, name) if path.stem in labels]
    pages = real(f"{name}, printed words", paths)
    for index, path in enumerate(paths):
        if name == "linked-forms":
            written = LinkedForm(path).text(labels[path.stem])
        else:
            rows = [line.split("\t") for line in pages.truths[index].splitlines()]
            written = " ".join(c for row, first in labels[path.stem] for c in rows[row][first:])
        pages.truths[index] = _without(written, pages.truths[index], "")
        pages.ignored.append(written)
    return pages


def under_marks(kind: str, paths: list[Path], cache: Path) -> PageSet:
    """Real pages of print under generated marks of one of `marked.KINDS`."""
    pages = real(f"marked-{kind}", paths)
    plain = read_pages(paths, pages.languages, "plain", cache)
    made = [marked(path, run, kind) for path, run in zip(paths, plain, strict=True)]
    pages.pages, pages.ignored = [image for image, _ in made], [words for _, words in made]
    return pages


def _bent_books(paths: list[Path]) -> PageSet:
    books = real("books-bent", paths)
    books.undamaged, books.pages = books.pages, []
    for index, path in enumerate(paths):
        flat, dice = (
            np.pad(corpus.grey(path), ((120, 120), (0, 0)), constant_values=255),
            Dice(path.stem),
        )
        bend = (
            bends.wave(dice, 44)
            if index % 2
            else bends.curl(dice, 44, (flat.shape[1], flat.shape[0]))
        )
        books.pages.append(image := Image.fromarray(bend.apply(flat)))
        image.info["dpi"] = (300, 300)
    return books


def _copied(paths: list[Path]) -> PageSet:
    """Typed pages as archives hold their faxes: one-bit, then reduced to 1000 rows of grey."""
    copies = real("typescripts-faxed", paths)
    copies.pages = [Image.fromarray(wear.faxed(corpus.grey(p), Dice(p.stem))) for p in paths]
    for page in copies.pages:
        page.info["dpi"] = (90, 90)
    return copies


def reduced(name: str, paths: list[Path]) -> PageSet:
    letters = real(name, paths)
    letters.pages = [Image.open(path).convert("L").reduce(3) for path in paths]
    for page in letters.pages:
        page.info["dpi"] = (100, 100)
    return letters


def page_sets(
    folder: Path | None, count: int, only: list[str], most: int | None
) -> Iterator[PageSet]:
    """`count` pages of each generated kind, and at most `most` of each real set.

    The tuning halves of the real sets come only if `only` names them.
    """
    hands = Hands(folder)
    for kind in kinds.KINDS:
        if not only or kind in only:
            yield generated(kind, count, hands)
    if folder is None:
        return

    def half(name: str, tuning: bool = False) -> list[Path]:
        paths = corpus.half(folder, name, tuning)
        return paths[:: -(-len(paths) // (most or len(paths)))]

    for name in corpus.TRANSCRIBED:
        if not only or name in only:
            yield real(name, half(name))
        if name + TUNING in only:
            yield real(name + TUNING, half(name, tuning=True))
    if not only or "letters-100dpi" in only:
        yield reduced("letters-100dpi", half("letters"))
    if "letters-100dpi" + TUNING in only:
        yield reduced("letters-100dpi" + TUNING, half("letters", tuning=True))
    if "more-receipts" in only:
        yield real("more-receipts", half("more-receipts", tuning=True))
    if not only or "typescripts-faxed" in only:
        yield _copied(half("typescripts"))
    if not only or "books-bent" in only:
        yield _bent_books(half("books")[::3])
