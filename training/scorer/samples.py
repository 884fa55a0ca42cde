"""Read pages as the plugin does, and label every word that its second look would score."""

from __future__ import annotations

import subprocess
import tempfile
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.cleaning.erase import plan_erasure
from ocrmypdf_lineclean.cleaning.evidence.layers import Found
from ocrmypdf_lineclean.cleaning.levelled import PageInk
from ocrmypdf_lineclean.cleaning.outcome import Cleaning
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.components import Components
from ocrmypdf_lineclean.core.levels import FAINT, HALF
from ocrmypdf_lineclean.document.answers import Answer
from ocrmypdf_lineclean.document.hocr import read_hocr
from ocrmypdf_lineclean.document.lines import Line
from ocrmypdf_lineclean.document.readings import Reading, Source
from ocrmypdf_lineclean.page import Capabilities, PagePlan, Readers, finish_page, plan_page
from ocrmypdf_lineclean.reocr.candidates import CROPS, Policy
from ocrmypdf_lineclean.reocr.features import PageFeatures
from ocrmypdf_lineclean.reocr.lexicon import Lexicon
from ocrmypdf_lineclean.reocr.readers.engine import Engine
from ocrmypdf_lineclean.reocr.readers.model import built_in_model
from ocrmypdf_lineclean.reocr.readers.recogniser import recogniser_for
from ocrmypdf_lineclean.reocr.scorer import Score, Scores
from ocrmypdf_lineclean.reocr.slots import Slot, align
from ocrmypdf_lineclean.reocr.spelling import Features
from synthetic.dice import Dice

from .labels import Label, Labeller

# Whatever the engine may be given, in both pictures. A sample then leaves some of it out.
EVERY_READING = Policy(overhead=2, min_gain=0.01, min_gain_for_both=0, budget=2, every_number=True)
# The chances that a line lacks these readings, in each view of a page.
UNREAD_CROPS = {(): 6, CROPS[:1]: 2, CROPS[1:]: 2}
WITHOUT_LEXICON = 0.12  # of the views; some languages come with no word list


@dataclass(frozen=True)
class ReadPage:
    language: str
    readings: Sequence[Reading]
    ink: PageInk


@dataclass(frozen=True)
class Tesseract:
    language: str
    is_dark_on_light: bool = False

    def __call__(self, image: Image.Image, mode: int | None) -> Answer:
        with tempfile.TemporaryDirectory() as folder:
            base, dpi = Path(folder, "page"), [*map(round, image.info["dpi"])]
            image.save(f"{base}.png", dpi=dpi, compress_level=1)
            command = [
                "tesseract",
                f"{base}.png",
                base,
                "-l",
                self.language,
                "--psm",
                f"{mode or 3}",
            ]
            command += ["-c", "tessedit_do_invert=0"] if mode or self.is_dark_on_light else []
            subprocess.run([*command, "hocr", "txt"], check=True, capture_output=True)
            hocr, text = base.with_suffix(".hocr"), base.with_suffix(".txt")
            return read_hocr(hocr.read_bytes()), text.read_text("utf-8")


def planned(image: Image.Image, mistakes: Dice | None = None) -> PagePlan:
    """With `mistakes`, some print is masked as if the network had taken it for a pen's."""
    result = clean_page(image)
    cleaning = _mistaken(result.cleaning, mistakes) if mistakes else result.cleaning
    return plan_page(cleaning, Capabilities(result.dpi or (300, 300), image.mode == "1"))


def read_page(plan: PagePlan, language: str, engine: Engine, both: bool) -> list[ReadPage]:
    """Return a run with the built-in reader, or else with the engine in its place; or `both`."""
    first, lexicon = engine(plan.image, None), Lexicon([language])
    built_in = recogniser_for(built_in_model(), (*lexicon.alphabets,), plan.capabilities.whitelist)
    setups = [Readers(engine, lexicon, [built_in], scorer=_by_confidence)] if built_in else []
    if not built_in or both:
        setups.append(Readers(engine, lexicon, (), EVERY_READING, 0, _by_confidence))
    texts = [finish_page(plan, first, readers) for readers in setups]
    if failure := "".join(text.failure for text in texts):
        raise RuntimeError(failure)
    ink = replace(plan.evidence.ink, tint=None)
    return [ReadPage(language, text.readings, ink) for text in texts]


def _by_confidence(page: PageFeatures, known: Collection[Slot]) -> Scores:
    """Stands in for the scorer, so that what it is fitted on owes nothing to an earlier one."""
    return {
        word: Score(min(1, word.confidence + 0.05) / len(slot.alternatives), 1)
        for slots in page.alignment.values()
        for slot in slots
        for words in slot.alternatives
        for word in words
    }


def _mistaken(cleaning: Cleaning, dice: Dice) -> Cleaning:
    """On pages like those it was trained on, the network errs too seldom to learn from."""
    layers, stage = cleaning.layers, dice.pick(["handwriting", "marks"])
    phrases = Components.of(
        arrays.dilate(arrays.above(layers.print, HALF), dice.pick([1, 1, 5, 17]), 1)
    )
    chosen = dice.numpy.random(len(phrases)) < dice.ratio(0.01, 0.06)
    share = np.zeros(phrases.shape, np.float32)
    share.flat[phrases.pixels] = (chosen * dice.numpy.uniform(0.72, 0.97, len(phrases)))[
        phrases.owners
    ]
    taken = (layers.print * arrays.dilate(share, 3)).astype(np.uint8)
    mistaken = {stage: cv2.add(getattr(layers, stage), taken)}
    layers = replace(layers, print=layers.print - taken, **mistaken)
    found = {**cleaning.found, stage: Found(cleaning.mask(stage) | arrays.above(taken, FAINT))}
    restored = replace(cleaning.restored, print=cv2.subtract(cleaning.restored.print, taken))
    return replace(
        cleaning,
        layers=layers,
        found=found,
        restored=restored,
        erasure=plan_erasure(layers, found, restored),
    )


def samples(page: ReadPage, labeller: Labeller, dice: Dice) -> Iterator[tuple[Features, Label]]:
    """A run seldom has every reading of a place, so the page is shown without some."""
    by_line: dict[Line, list[Reading]] = defaultdict(list)
    for reading in page.readings:
        by_line[reading.line].append(reading)
    labels = labeller(by_line)
    has_scan = any(reading.source is Source.SCAN for reading in page.readings)
    for unread_on_page, with_crops in product(
        [(), (Source.SCAN,)][: 1 + has_scan], (False, True, True)
    ):
        alignment = {}
        for line, readings in by_line.items():
            unread = (*unread_on_page, *(dice.weighted(UNREAD_CROPS) if with_crops else CROPS))
            alignment[line] = align([r for r in readings if r.source not in unread])
        lexicon = Lexicon([] if dice.chance(WITHOUT_LEXICON) else [page.language])
        features = PageFeatures(alignment, lexicon, page.ink)
        for line, slots in alignment.items():
            wanted = [slot for slot in slots if not with_crops or _has_crop(slot)]
            rows = features.of_line(line, wanted) if wanted else ()
            yield from ((row, labels[word]) for _, word, row in rows if word in labels)


def _has_crop(slot: Slot) -> bool:
    return any(reading.source in CROPS for reading in slot.readings)
