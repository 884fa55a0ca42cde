"""The sets of pages that are measured: generated kinds, and real scans from a corpus folder."""

from __future__ import annotations

import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
import pikepdf
from PIL import Image

from ocrmypdf_lineclean.evaluate.metrics import Score, score
from ocrmypdf_lineclean.pdfs import image_to_pdf

from . import corpus
from .pages import bends, kinds, wear
from .pages.dice import Dice
from .pages.hands import Hands

QUICK = (
    "underline",
    "grid",
    "table",
    "pen-black",
    "hand-over",
    "wavy",
    "symbols",
    "typescripts-held-out",
)


@dataclass
class PageSet:
    name: str
    language: str = "eng"
    names: list[str] = field(default_factory=list)
    pages: list[Path | Image.Image] = field(default_factory=list)
    undamaged: list[Path | Image.Image] = field(default_factory=list)  # where there is a ceiling
    truths: list[str] = field(default_factory=list)

    def score(self, page: int, read: str) -> Score:
        truth = self.truths[page]
        if self.name == "receipts":  # their truth is upper-cased
            read = read.upper()
        if self.language == "chi_sim":  # Chinese has no spaces, so each character is a word
            truth, read = (" ".join("".join(text.split())) for text in (truth, read))
        return score(truth, read)


def write_pdf(pages: list[Path | Image.Image], target: Path) -> Path:
    with tempfile.TemporaryDirectory() as folder, pikepdf.new() as whole:
        parts = []
        for index, page in enumerate(pages):
            if isinstance(page, Image.Image):
                page.save(Path(folder, "page.png"), dpi=page.info["dpi"], compress_level=1)
            part = Path(folder, f"{index}.pdf")
            image_to_pdf(page if isinstance(page, Path) else Path(folder, "page.png"), part)
            parts.append(pikepdf.open(part))
            whole.pages.extend(parts[-1].pages)
        whole.save(target)
    return target


def _generated(kind: str, count: int, hands: Hands) -> PageSet:
    pages = [kinds.generate(kind, seed, hands) for seed in range(count)]
    return PageSet(
        kind,
        pages[0].language,
        [f"{kind}-{seed}" for seed in range(count)],
        [page.image for page in pages],
        [page.undamaged for page in pages] if kind in kinds.DAMAGED else [],
        [page.sheet.text for page in pages],
    )


def _real(name: str, paths: list[Path], language: str = "eng") -> PageSet:
    truths = [path.with_suffix(".gt.txt").read_text("utf-8") for path in paths]
    return PageSet(name, language, [path.stem for path in paths], list(paths), [], truths)


def _bent_books(paths: list[Path]) -> PageSet:
    books = _real("books-bent", paths)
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
    copies = _real("typescripts-faxed", paths, "fra")
    copies.pages = [Image.fromarray(wear.faxed(corpus.grey(p), Dice(p.stem))) for p in paths]
    for page in copies.pages:
        page.info["dpi"] = (90, 90)
    return copies


def page_sets(
    folder: Path | None, count: int, only: list[str], most: int | None
) -> Iterator[PageSet]:
    """`count` pages of each generated kind, and at most `most` of each real set."""
    hands = Hands(folder)
    for kind in kinds.KINDS:
        if not only or kind in only:
            yield _generated(kind, count, hands)
    if folder is None:
        return

    def files(name: str, training: bool | None) -> list[Path]:
        paths = corpus.files(folder, name, training)
        return paths[:: -(-len(paths) // (most or len(paths)))]

    real = {
        "typescripts-held-out": lambda name: _real(name, files("typescripts", False), "fra"),
        "typescripts-trained-on": lambda name: _real(name, files("typescripts", True), "fra"),
        "typescripts-faxed": lambda _: _copied(files("typescripts", False)),
        "books-held-out": lambda name: _real(name, files("books", False)),
        "books-trained-on": lambda name: _real(name, files("books", True)),
        "receipts": lambda name: _real(name, files("receipts", None)),
        "books-bent": lambda _: _bent_books(files("books", False)[::3]),
    }
    yield from (make(name) for name, make in real.items() if not only or name in only)
