"""The real sets in a corpus folder, and which of their files are kept out of training."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import cv2
import numpy as np
from lxml import etree

from ocrmypdf_lineclean.stages.arrays import Array

IMAGES = {".png", ".jpg", ".jpeg", ".tif"}
# Whole documents. The typescripts from j54 on come from other documents than those before it.
HELD_OUT = {
    "books": ("c", "e"),
    "typescripts": ("b", "e", "h", "j54", "j55", "j56", "j57", "j58", "j59", "j6"),
    "manuscripts": ("will04", "will09", "will14"),
}
EVERY_NTH_WRITER = 5


def files(corpus: Path, name: str, training: bool | None = None) -> list[Path]:
    """The images of one set: for training, for measuring (False), or all (None)."""
    folder = corpus / name
    if not folder.is_dir():
        raise FileNotFoundError(f"the corpus has no folder {folder}")
    paths = sorted(path for path in folder.iterdir() if path.suffix in IMAGES)

    def trained(index: int, path: Path) -> bool:
        if name.startswith("handwriting"):
            return index % EVERY_NTH_WRITER != 0
        return name in HELD_OUT and not path.name.startswith(HELD_OUT[name])

    return [p for index, p in enumerate(paths) if training in (None, trained(index, p))]


def grey(path: Path) -> Array:
    return np.asarray(cv2.imread(str(path), cv2.IMREAD_GRAYSCALE))


@dataclass(frozen=True)
class Line:
    outline: Array
    text: str
    handwritten: bool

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
            points = np.array(polygon.get("POINTS", "").replace(",", " ").split(), float)
            text = " ".join(part.get("CONTENT", "") for part in line.iter("{*}String"))
            lines.append(Line(points.reshape(-1, 2), text, line.get("TAGREFS") in by_hand))
    return lines


def marked_typescripts(corpus: Path) -> set[str]:
    """The names of the typescripts that have underlines or corrections."""
    paths = files(corpus, "typescripts")
    return {path.stem for path in paths if any(line.marked for line in alto_lines(path))}
