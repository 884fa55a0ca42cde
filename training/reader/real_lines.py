"""Spans of real lines as the second look crops them, labelled from their page's true text."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import cv2
import numpy as np
from PIL import Image
from rapidfuzz import fuzz
from rapidfuzz.distance import Levenshtein

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.document.lines import Layer, Line
from ocrmypdf_lineclean.document.readings import ALIKE
from ocrmypdf_lineclean.document.words import Word, line_text
from ocrmypdf_lineclean.page import PagePlan, Readers, finish_page
from ocrmypdf_lineclean.reocr import crops
from ocrmypdf_lineclean.reocr.candidates import CROPS, Candidate
from synthetic import corpus
from synthetic.dice import Dice

from ..scorer.labels import Truth
from ..scorer.samples import Tesseract, planned
from .samples import CROP_WIDTH, Sample

MIN_LIKENESS = 50  # percent, of misread words and the true ones; with less the truth may be amiss
MARGIN = 0.2  # line heights beside a span
REDUCED = 0.35  # of the samples are coarsened, as by a scan at about 100 dpi

Labelled = tuple[Sequence[Word], str]


def real_samples(scan: Path) -> Iterator[Sample]:
    """Return a sample from each word of the page on, where its true text is certain."""
    plan, dice = planned(Image.open(scan)), Dice("reader", scan.name)
    engine = Tesseract(corpus.language(scan), plan.is_dark_on_light)
    text = finish_page(replace(plan, evidence=None), engine(plan.image, None), Readers(engine))
    true_text = scan.with_suffix(".gt.txt").read_text("utf-8")
    truth, in_capitals = Truth(true_text.translate(ALIKE)), "receipts" in scan.parent.name
    for line, words in text.transcript.lines.items():
        if words and line.layer is Layer.PRINT and not line.angle:
            for run in _labelled_runs(words, truth, in_capitals):
                yield from _windows(run, line, plan, dice)


def _labelled_runs(
    words: Sequence[Word], truth: Truth, in_capitals: bool
) -> Iterator[list[Labelled]]:
    """Return runs of rightly read words, with the misread ones that the truth can be given for."""
    texts = [word.text.translate(ALIKE) for word in words]
    compared = [text.upper() if in_capitals else text for text in texts]
    true, run = truth.around(" ".join(compared)), list[Labelled]()
    for kind, start, end, first, last in _differences(compared, true):
        if kind == "equal":
            run += [([words[n]], texts[n]) for n in range(start, end)]
            continue
        label, read = " ".join(true[first:last]), "".join(compared[start:end])
        if start == 0 or end == len(words):  # the truth has a margin there
            label = max(_ends(true[first:last], start == 0), key=lambda t: fuzz.ratio(t, read))
        if read and fuzz.ratio(label, read) >= MIN_LIKENESS:
            misread = words[start:end]
            run.append((misread, _in_case_of(line_text(misread), label) if in_capitals else label))
        else:
            yield run
            run = []
    yield run


def _differences(read: list[str], true: list[str]) -> Iterator[tuple[str, int, int, int, int]]:
    """Return the runs of equal words and what lies between them, as in difflib's opcodes."""
    start = first = 0
    for block in Levenshtein.opcodes(read, true).as_matching_blocks():
        if (start, first) != (block.a, block.b):
            yield "replace", start, block.a, first, block.b
        start, first = block.a + block.size, block.b + block.size
        yield "equal", block.a, start, block.b, first


def _ends(words: list[str], last: bool) -> list[str]:
    """Return each run of the first words, or of the `last` ones."""
    return [" ".join(words[n:] if last else words[:n]) for n in range(len(words) + 1)]


def _in_case_of(read: str, label: str) -> str:
    if sum(map(str.islower, read)) <= sum(map(str.isupper, read)):
        return label
    return label.lower() if read[0].islower() else label.title()


def _windows(run: list[Labelled], line: Line, plan: PagePlan, dice: Dice) -> Iterator[Sample]:
    assert plan.evidence
    spans = [(line.span_of(words[0])[0], line.span_of(words[-1])[1]) for words, _ in run]
    margin, longest = MARGIN * line.height, CROP_WIDTH / crops.HEIGHT * line.height
    for first, (start, _) in enumerate(spans):
        fitting = [end for _, end in spans[first:] if end - start + 2 * margin <= longest]
        if not fitting or fitting[-1] <= start:
            continue
        span = start - margin, fitting[-1] + margin
        if any(((line.pieces[:, 0] < x) & (x < line.pieces[:, 2])).any() for x in span):
            continue  # the engine's box is amiss, and cuts a letter
        candidate = Candidate(line, span, span, 0, CROPS)
        pictures, ink = plan.evidence.pictures, plan.evidence.ink
        pixels = crops.cut_out(candidate, dice.pick(CROPS), pictures, ink).pixels
        if dice.chance(REDUCED):
            size = arrays.size_of(pixels)
            small = arrays.resize(pixels, arrays.scaled(size, dice.ratio(0.3, 0.5)))
            pixels = arrays.resize(small, size, cv2.INTER_CUBIC)
        room = CROP_WIDTH - pixels.shape[1]
        pixels = np.pad(pixels, ((0, 0), (0, max(0, room))), constant_values=255)[:, :CROP_WIDTH]
        yield Sample.of(pixels, " ".join(text for _, text in run[first : first + len(fitting)]))
