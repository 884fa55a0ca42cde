"""The sets of pages that are measured: generated kinds, and real scans from a corpus folder."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from PIL import Image

from ocrmypdf_lineclean.compare.metrics import Score, score
from synthetic import bends, corpus, kinds, wear
from synthetic.dice import Dice
from synthetic.hands import Hands

QUICK = ("underline", "grid", "table", "pen-black", "hand-over", "wavy", "symbols", "typescripts")
DEGRADED = ("letters-100dpi", "typescripts-faxed", "books-bent")
TUNING = "-tuning"  # after a real set's name: the half that thresholds are chosen on
UNSPACED = ("chi_sim", "jpn_vert")  # each character is scored as a word


@dataclass
class PageSet:
    name: str
    languages: list[str] = field(default_factory=list)
    names: list[str] = field(default_factory=list)
    pages: list[Path | Image.Image] = field(default_factory=list)
    undamaged: list[Path | Image.Image] = field(default_factory=list)  # where there is a ceiling
    truths: list[str] = field(default_factory=list)

    def comparable(self, page: int, read: str) -> tuple[str, str]:
        """A page's truth and what was read there, in the form in which they are scored."""
        truth = self.truths[page]
        if "receipts" in self.name:  # their truth is upper-cased
            read = read.upper()
        if self.languages[page] in UNSPACED:
            truth, read = (" ".join("".join(text.split())) for text in (truth, read))
        return truth, read

    def score(self, page: int, read: str) -> Score:
        return score(*self.comparable(page, read))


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
    truths = [path.with_suffix(".gt.txt").read_text("utf-8") for path in paths]
    languages = [corpus.language(path) for path in paths]
    return PageSet(name, languages, [path.stem for path in paths], list(paths), [], truths)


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
