"""The folder in which a run that `batch` or `compare` started leaves its facts."""

import json
import pickle
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ocrmypdf import OcrElement

from ..core.files import write_text
from .provenance import Provenance
from .record import RECORD_NAME, Box, PageRecord

if TYPE_CHECKING:
    from ..core.geometry import CoordinateMap


class ReadWord(NamedTuple):
    text: str
    box: Box
    confidence: float | None


class Frame(NamedTuple):
    """A page as OCRmyPDF hands it over for OCR."""

    size: tuple[int, int]
    angle: float  # degrees anticlockwise, by which --rotate-pages and --deskew turned it


@dataclass(frozen=True)
class RunRecord:
    folder: Path

    def flags(self, words: bool = False) -> list[str]:
        """Return OCRmyPDF's flags for recording. Each page's words are kept only on request."""
        flags = ["--plugin", "ocrmypdf_lineclean.plugin.recorder", "--recorder-folder"]
        return [*flags, str(self.folder), *["--recorder-words"] * words]

    def page_file(self, page: int) -> Path:
        return self.folder / f"{page:06d}_{RECORD_NAME}"

    def pages(self) -> Iterator[PageRecord]:
        return map(PageRecord.read, sorted(self.folder.glob(f"*_{RECORD_NAME}")))

    def add_warning(self, text: str) -> None:
        with (self.folder / "warnings").open("a", encoding="ascii") as file:
            file.write(json.dumps(text) + "\n")

    def warnings(self) -> list[str]:
        path = self.folder / "warnings"
        lines = path.read_text("ascii").splitlines() if path.exists() else []
        return [*dict.fromkeys(map(json.loads, lines))]

    def add_provenance(self, provenance: Provenance) -> None:
        write_text(self.folder / "provenance.json", provenance.model_dump_json())

    def provenance(self) -> Provenance | None:
        path = self.folder / "provenance.json"
        return Provenance.model_validate_json(path.read_bytes()) if path.exists() else None

    def add_frame(self, page: int, frame: Frame) -> None:
        write_text(self.folder / f"{page}.frame", json.dumps(frame))

    def frame(self, page: int) -> Frame:
        size, angle = json.loads((self.folder / f"{page}.frame").read_bytes())
        return Frame(tuple(size), angle)

    def add_straightening(self, page: int, coordinates: "CoordinateMap") -> None:
        (self.folder / f"{page}.straightening").write_bytes(pickle.dumps(coordinates))

    def straightening(self, page: int) -> "CoordinateMap | None":
        """Return the map from the frame to the visible page, if that was straightened."""
        path = self.folder / f"{page}.straightening"
        return pickle.loads(path.read_bytes()) if path.exists() else None

    def add_words(self, page: int, element: OcrElement) -> None:
        width, height = (element.bbox.width, element.bbox.height) if element.bbox else (0, 0)
        words = [
            (
                word.text,
                (b.left / width, b.top / height, b.right / width, b.bottom / height),
                word.confidence,
            )
            for word in element.words
            if (b := word.bbox) and width and height and word.text.strip()
        ]
        write_text(self.folder / f"{page}.words", json.dumps(words))

    def words(self, page: int) -> list[ReadWord]:
        path = self.folder / f"{page}.words"
        stored = json.loads(path.read_bytes()) if path.exists() else []
        return [ReadWord(text, tuple(box), confidence) for text, box, confidence in stored]
