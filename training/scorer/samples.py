"""Read pages as the plugin does, and label every word that its second look would score."""

from __future__ import annotations

import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.cleaning.erase import plan_erasure
from ocrmypdf_lineclean.cleaning.evidence.layers import Found
from ocrmypdf_lineclean.cleaning.outcome import Cleaning
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.components import Components
from ocrmypdf_lineclean.core.levels import FAINT, HALF
from ocrmypdf_lineclean.page import Capabilities, Readers, finish_page, plan_page
from ocrmypdf_lineclean.reocr.align import Line, align
from ocrmypdf_lineclean.reocr.candidates import Policy
from ocrmypdf_lineclean.reocr.features import TRUSTED, Features, WordFeatures
from ocrmypdf_lineclean.reocr.hypotheses import Hypothesis, Source
from ocrmypdf_lineclean.reocr.lexicon import Lexicon
from ocrmypdf_lineclean.reocr.masks import PageMasks
from ocrmypdf_lineclean.reocr.scorer import is_contested
from ocrmypdf_lineclean.text.hocr import read_hocr
from ocrmypdf_lineclean.text.words import Answer, Word, line_text
from synthetic.dice import Dice
from synthetic.sheet import Sheet

from .labels import Truth

# Whatever either reader may be given, in both pictures. A sample then leaves some of it out.
EVERY_READING = Policy(True, context=4, least=0.003, budget=2.0, both_pictures=True)

Label = tuple[bool, bool]  # whether a word is right, and whether it stands for true text at all
Labeller = Callable[[Line], Callable[[Word], Label | None]]


@dataclass(frozen=True)
class ReadPage:
    language: str
    hypotheses: Sequence[Hypothesis]
    masks: PageMasks


@dataclass(frozen=True)
class Tesseract:
    language: str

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
            subprocess.run([*command, "hocr", "txt"], check=True, capture_output=True)
            hocr, text = base.with_suffix(".hocr"), base.with_suffix(".txt")
            return read_hocr(hocr.read_bytes()), text.read_text("utf-8")


def read_page(image: Image.Image, language: str, mistakes: Dice | None = None) -> ReadPage:
    """With `mistakes`, some print is masked as if the network had taken it for handwriting."""
    result, engine = clean_page(image), Tesseract(language)
    cleaning = _mistaken(result.cleaning, mistakes) if mistakes else result.cleaning
    plan = plan_page(cleaning, Capabilities(result.dpi or (300, 300), image.mode == "1"))
    readers = Readers(engine, Lexicon([language]), engine_policy=EVERY_READING)
    text = finish_page(plan, engine(plan.image, None), readers)
    if text.failure:
        raise RuntimeError(text.failure)
    return ReadPage(language, text.hypotheses, replace(plan.masks, tint=None))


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


def samples(
    page: ReadPage, labeller: Labeller, left_out: Sequence[Source] = (), with_lexicon: bool = True
) -> Iterator[tuple[Features, Label]]:
    """For each word of a contested slot, as if the sources `left_out` had not been read."""
    lines = align([h for h in page.hypotheses if h.source not in left_out])
    slots, lexicon = [s for line in lines for s in line], Lexicon([page.language] * with_lexicon)
    features = WordFeatures(slots, lexicon, page.masks)
    for line in lines:
        label = labeller(line)
        for slot in (slot for slot in line if is_contested(slot, page.masks)):
            for reading in slot.alternatives:
                labels = ((word, own) for word in reading if (own := label(word)))
                yield from ((features.of(word, reading, slot), own) for word, own in labels)


def labels_from_text(text: str, capitals: bool = False) -> Labeller:
    """For a page whose true text has no boxes, and may be in `capitals` where the page is not."""
    truth, cased = Truth(text), str.upper if capitals else str

    def on_line(line: Line) -> Callable[[Word], Label | None]:
        versions = ([w for s in line for w in s.of(source) or s.words] for source in Source)
        texts = {cased(line_text(words)) for words in versions}
        near = [word for own in sorted(texts) for word in truth.around(own)]

        def label(word: Word) -> Label | None:
            """None for clear print that the truth lacks: letterheads are seldom transcribed."""
            right, true = truth.label(cased(word.text), near)
            clear = word.confidence >= TRUSTED and sum(map(str.isalnum, word.text)) > 2
            return None if clear and not (true or near) else (right, true)

        return label

    return on_line


def labels_from_sheet(sheet: Sheet, page: ReadPage) -> Labeller:
    """For a generated page that was not bent, whose words have boxes."""
    true = [word for line in sheet.lines for word in line]
    boxes = np.array([word[1:5] for word in true]) * page.masks.size[0] / sheet.width

    def label(word: Word) -> Label:
        left, top, right, bottom = word.box
        over = (boxes[:, :2] < (right + 2, bottom + 2)) & (boxes[:, 2:] > (left - 2, top - 2))
        under = [true[n].text for n in np.flatnonzero(over.all(1))]
        unspaced = page.language == "chi_sim" and word.text in "".join(under)
        return word.text in under or unspaced, bool(under)

    return lambda line: label
