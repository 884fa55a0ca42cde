"""Read pages as the plugin does, and label every word that its second look would judge."""

from __future__ import annotations

import subprocess
import tempfile
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.cleaning import views
from ocrmypdf_lineclean.cleaning.erase import plan_erasure
from ocrmypdf_lineclean.cleaning.evidence.layers import Found
from ocrmypdf_lineclean.cleaning.outcome import Cleaning
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.components import Components
from ocrmypdf_lineclean.core.levels import FAINT, HALF
from ocrmypdf_lineclean.reading.doubts import Doubt
from ocrmypdf_lineclean.reading.engine import Answer
from ocrmypdf_lineclean.reading.evidence import Readings, Witness
from ocrmypdf_lineclean.reading.hocr import read_hocr
from ocrmypdf_lineclean.reading.lexicon import Lexicon
from ocrmypdf_lineclean.reading.revision import Reviser
from ocrmypdf_lineclean.reading.scene import Scene
from ocrmypdf_lineclean.reading.second_look import read_again
from ocrmypdf_lineclean.reading.showing import reads_as_scanned, show, without_boxes
from ocrmypdf_lineclean.reading.words import Word, line_text, lines_of
from synthetic.dice import Dice
from synthetic.sheet import Sheet

from .labels import Truth


@dataclass(frozen=True)
class ReadPage:
    language: str
    words: list[Word]
    readings: dict[Doubt, Readings]
    whole: bool
    scene: Scene


@dataclass(frozen=True)
class Tesseract:
    language: str
    dpi: float  # of the scan
    is_tesseract = True

    @property
    def lexicon(self) -> Lexicon:
        return Lexicon([self.language])

    def read_lines(self, sheet: Array, runs_down: bool) -> Answer:
        return self.read(sheet, 300, 5 if runs_down else 6)

    def read_page(self, scan: Array) -> Answer:
        return self.read(scan, self.dpi)

    def read(self, pixels: Array, dpi: float, mode: int = 3) -> Answer:
        with tempfile.TemporaryDirectory() as folder:
            base = Path(folder, "page")
            Image.fromarray(pixels).save(f"{base}.png", dpi=(round(dpi),) * 2, compress_level=1)
            command = ["tesseract", f"{base}.png", base, "-l", self.language, "--psm", str(mode)]
            subprocess.run([*command, "hocr", "txt"], check=True, capture_output=True)
            hocr, text = base.with_suffix(".hocr"), base.with_suffix(".txt")
            return read_hocr(hocr.read_bytes()), text.read_text("utf-8")


def read_page(image: Image.Image, language: str, mistakes: Dice | None = None) -> ReadPage:
    """With `mistakes`, some print is masked as if the network had taken it for handwriting."""
    result = clean_page(image)
    cleaning = without_boxes(_mistaken(result.cleaning, mistakes) if mistakes else result.cleaning)
    layout, engine = views.layout(cleaning), Tesseract(language, (result.dpi or [300])[0])
    size = None if reads_as_scanned(cleaning, layout) else result.coordinate_map.cleaned_size
    shown = show(cleaning, layout, size, second_look=True)
    first = engine.read(shown.pixels, engine.dpi * shown.pixels.shape[1] / image.width)
    words = Reviser(shown.coordinates, layout).words(*first)[1]
    again = read_again(words, shown.scene, engine)
    return ReadPage(
        language, words, again.readings, again.whole, replace(shown.scene, original=None)
    )


def _mistaken(cleaning: Cleaning, dice: Dice) -> Cleaning:
    """On pages like those it was trained on, the network errs too seldom to learn from."""
    layers = cleaning.layers
    phrases = Components.of(
        arrays.dilate(arrays.above(layers.print, HALF), dice.pick([5, 9, 17]), 1)
    )
    chosen = (dice.numpy.random(len(phrases)) < dice.ratio(0.015, 0.1)) & (phrases.width > 20)
    share = np.zeros(phrases.shape, np.float32)
    share.flat[phrases.pixels] = (chosen * dice.numpy.uniform(0.72, 0.97, len(phrases)))[
        phrases.owners
    ]
    taken = (layers.print * arrays.dilate(share, 3)).astype(np.uint8)
    layers = replace(
        layers, print=layers.print - taken, handwriting=cv2.add(layers.handwriting, taken)
    )
    found = {
        **cleaning.found,
        "handwriting": Found(cleaning.mask("handwriting") | arrays.above(taken, FAINT)),
    }
    restored = replace(cleaning.restored, print=cv2.subtract(cleaning.restored.print, taken))
    return replace(
        cleaning,
        layers=layers,
        found=found,
        restored=restored,
        erasure=plan_erasure(layers, found, restored),
    )


def evidence(page: ReadPage, with_lexicon: bool = True) -> list[Array]:
    """For each stretch that has words."""
    stretches, lexicon = [*page.readings.values()], Lexicon([page.language] * with_lexicon)
    witness = Witness(stretches, page.words, page.scene, lexicon, page.whole)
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
