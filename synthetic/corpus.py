"""The real sets in a corpus folder, and which of their files stay out of training and tuning."""

from __future__ import annotations

import tomllib
from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from lxml import etree

from ocrmypdf_lineclean.core.arrays import Array

SCANS = {".png", ".jpg", ".jpeg", ".tif", ".pdf"}
PUBLISHED = tomllib.loads(Path(__file__).with_name("published.toml").read_text("utf-8"))
TRANSCRIBED = (
    *("letters", "legal", "books", "testimonies", "typescripts", "receipts"),
    *("invoices", "invoices-flat", "ledgers", "linked-forms", "dense-tables"),
)
# Whole documents. The typescripts from j54 on come from other documents than those before it.
HELD_OUT = {
    "books": ("c", "e"),
    "typescripts": ("b", "e", "h", "j54", "j55", "j56", "j57", "j58", "j59", "j6"),
    "manuscripts": ("will04", "will09", "will14"),
}
EVERY_NTH_WRITER = 5
# Those that `make check` measures on. No baseline is learnt from them.
CHECKED_MANUSCRIPTS = ("notebook02", "will00", "will01", "will02", "will05")


def files(corpus: Path, name: str, training: bool | None = None) -> list[Path]:
    """The scans of one set: for training, kept out of it (False), or all (None)."""
    folder = corpus / name
    if not folder.is_dir():
        raise FileNotFoundError(f"the corpus has no folder {folder}")
    paths = sorted(path for path in folder.iterdir() if path.suffix in SCANS)

    def trained(index: int, path: Path) -> bool:
        if name == "testimonies":
            return not is_published(name, path)
        if name == "more-receipts":
            return True
        if name.startswith("handwriting"):
            return index % EVERY_NTH_WRITER != 0
        return name in HELD_OUT and not path.name.startswith(HELD_OUT[name])

    return [p for index, p in enumerate(paths) if training in (None, trained(index, p))]


def document(name: str, path: Path) -> str:
    """The document that a page of the set `name` belongs to."""
    if name == "testimonies":
        return path.stem.rpartition("-")[0]
    if name in ("books", "typescripts") and not path.stem.startswith("j"):  # a mixed selection
        return path.stem[0]
    return path.stem.partition("_")[0]


def is_published(name: str, path: Path) -> bool:
    return document(name, path) in PUBLISHED.get(name, "").split()


def half(corpus: Path, name: str, tuning: bool) -> list[Path]:
    """The pages that thresholds are chosen on, or those whose figures are published."""
    return [path for path in files(corpus, name) if is_published(name, path) != tuning]


def language(path: Path) -> str:
    """Tesseract's name for the language of a real page."""
    languages = {"testimonies": path.name[:3], "typescripts": "fra", "ledgers": "deu"}
    return languages.get(path.parent.name, "eng")


def grey(path: Path) -> Array:
    return np.asarray(cv2.imread(str(path), cv2.IMREAD_GRAYSCALE))


@dataclass(frozen=True)
class Line:
    outline: Array
    text: str
    handwritten: bool
    baseline: Array  # (n, 2); empty if the set has none

    @property
    def marked(self) -> bool:
        """Whether the set's authors noted an underline or a correction."""
        return "_" in self.text or "~~~" in self.text or self.handwritten


def alto_lines(image: Path) -> list[Line]:
    """The text lines that the ALTO file beside `image` outlines."""
    parser = etree.XMLParser(resolve_entities=False)
    root = etree.parse(image.with_suffix(".alto.xml"), parser).getroot()
    by_hand = {t.get("ID") for t in root.iter("{*}OtherTag") if "Handwritten" in t.get("LABEL", "")}
    lines = []
    for line in root.iter("{*}TextLine"):
        if (polygon := line.find("{*}Shape/{*}Polygon")) is not None:
            outline, baseline = (
                np.array(points.replace(",", " ").split(), float).reshape(-1, 2)
                for points in (polygon.get("POINTS", ""), line.get("BASELINE", ""))
            )
            text = " ".join(part.get("CONTENT", "") for part in line.iter("{*}String"))
            lines.append(Line(outline, text, line.get("TAGREFS") in by_hand, baseline))
    return lines
