"""Read pages as the plugin does, and label every word that its second look would judge."""

from __future__ import annotations

import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from ocrmypdf import OcrElement
from PIL import Image

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.reading.doubts import Doubt
from ocrmypdf_lineclean.reading.evidence import Readings, Witness
from ocrmypdf_lineclean.reading.hocr import read_hocr
from ocrmypdf_lineclean.reading.lexicon import Lexicon
from ocrmypdf_lineclean.reading.revision import Reviser
from ocrmypdf_lineclean.reading.scene import Scene
from ocrmypdf_lineclean.reading.second_look import read_again
from ocrmypdf_lineclean.reading.showing import reads_as_scanned, show
from ocrmypdf_lineclean.reading.words import Word, line_text, lines_of
from synthetic.sheet import Sheet

from .labels import Truth


@dataclass(frozen=True)
class ReadPage:
    language: str
    words: list[Word]
    readings: dict[Doubt, Readings]
    scene: Scene


def tesseract(pixels: Array, language: str, dpi: float, mode: int = 3) -> tuple[OcrElement, str]:
    with tempfile.TemporaryDirectory() as folder:
        base = Path(folder, "page")
        Image.fromarray(pixels).save(f"{base}.png", dpi=(dpi, dpi), compress_level=1)
        command = ["tesseract", f"{base}.png", base, "-l", language, "--psm", str(mode)]
        subprocess.run([*command, "hocr", "txt"], check=True, capture_output=True)
        return read_hocr(Path(f"{base}.hocr").read_bytes()), Path(f"{base}.txt").read_text("utf-8")


def read_page(image: Image.Image, language: str) -> ReadPage:
    result = clean_page(image)
    size = None if reads_as_scanned(result.cleaning) else result.coordinate_map.cleaned_size
    shown = show(result.cleaning, size, second_look=True)
    dpi = round((result.dpi or [300])[0] * shown.pixels.shape[1] / image.width)
    first = tesseract(shown.pixels, language, dpi)
    words = Reviser(shown.coordinates, shown.layout).words(*first)[1]
    readings = read_again(
        words, shown.scene, lambda sheet, down: tesseract(sheet, language, 300, 5 if down else 6)
    )
    return ReadPage(language, words, readings, shown.scene)


def evidence(page: ReadPage, with_lexicon: bool = True) -> list[Array]:
    """For each stretch that has words."""
    stretches, lexicon = [*page.readings.values()], Lexicon([page.language] * with_lexicon)
    witness = Witness(stretches, page.words, page.scene, lexicon)
    return [witness.evidence(readings) for readings in filter(any, stretches)]


def labels_from_text(page: ReadPage, text: str) -> list[tuple[bool, bool]]:
    truth, labels = Truth(text), []
    by_line = {id(line[0].line): truth.around(line_text(line)) for line in lines_of(page.words)}
    for doubt, readings in page.readings.items():
        near = by_line[id(doubt.neighbour.line)] if doubt.neighbour else []
        near = near or [word for r in readings if r for word in truth.around(line_text(r))]
        labels += [truth.label(word.text, near) for r in readings for word in r or ()]
    return labels


def labels_from_sheet(page: ReadPage, sheet: Sheet) -> list[tuple[bool, bool]]:
    """For a generated page that was not bent, whose words have boxes."""
    true = [word for line in sheet.lines for word in line]
    boxes = np.array([word[1:5] for word in true]) * page.scene.kept.shape[1] / sheet.width
    labels = []
    for word in (w for readings in page.readings.values() for r in readings for w in r or ()):
        left, top, right, bottom = word.box
        over = (boxes[:, :2] < (right + 2, bottom + 2)) & (boxes[:, 2:] > (left - 2, top - 2))
        under = [true[n].text for n in np.flatnonzero(over.all(1))]
        unspaced = page.language == "chi_sim" and word.text in "".join(under)
        labels.append((word.text in under or unspaced, bool(under)))
    return labels
