"""How many tick boxes, stamps and signatures are found, on generated pages and on real forms."""

from __future__ import annotations

import json
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image
from rapidfuzz.distance import LCSseq, Levenshtein

from ocrmypdf_lineclean import clean_page
from ocrmypdf_lineclean.core.boxes import contains
from synthetic import corpus, kinds
from synthetic.pdfs import write_pdf

from . import cells
from .accuracy import Table
from .runs import read_pages, stored
from .systems import ocr

LABELS = Path(__file__).with_name("form_labels.json")
COARSE = 90  # dpi
STATES = "ticked", "unticked"


def _signs(text: str) -> str:
    return "".join("oX"[sign == "☒"] for sign in re.findall("[☐☒]", text))


def _of(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / max(1, whole):.0%})"


def _boxes(label: str, truths: list[str], read: list[str]) -> list[list[str]]:
    """A box is right if its sign comes in its place among the page's others."""
    right = sum(LCSseq.similarity(*pair) for pair in zip(truths, read, strict=True))
    edits = Counter(
        edit.tag for pair in zip(truths, read, strict=True) for edit in Levenshtein.editops(*pair)
    )
    faults = f"{edits['replace']} in the wrong state, {edits['insert']} too many"
    return [[f"Tick boxes, {label}", f"{_of(right, sum(map(len, truths)))}; {faults}"]]


def _generated(kind: str, count: int, work: Path) -> list[list[str]]:
    pages = [kinds.generate(kind, seed) for seed in range(count)]
    texts = ocr(write_pdf([page.image for page in pages], work / f"{kind}.pdf"), "plugin")[0]
    if kind == "tick-boxes":
        return _boxes("generated", [_signs(p.sheet.text) for p in pages], [*map(_signs, texts)])
    found = total = 0
    for page, text in zip(pages, texts, strict=True):
        tall = (
            w for line in page.sheet.lines for w in line if w.bottom - w.top > 3 * page.sheet.em
        )
        stamp = Counter(part for word in tall for part in word.text.split())
        found, total = found + (stamp & Counter(text.split())).total(), total + stamp.total()
    return [[f"Words of stamps, `{kind}`", _of(found, total)]]


def _real(folder: Path, system: str, cache: Path) -> list[list[str]]:
    paths, known = corpus.half(folder, "forms", False), json.loads(LABELS.read_text())["forms"]
    labels = {path.stem: known[path.stem] for path in paths}
    texts = [run.text for run in read_pages(paths, ["eng"] * len(paths), system, cache)]
    dates = [
        bool(re.search(r"(?i)\b" + form["date"].replace(" ", r"\W{0,2}") + r"\b", text))
        for form, text in zip(labels.values(), texts, strict=True)
        if form["date"]
    ]
    name, boxes = f"real forms, {system}", [form["boxes"] for form in labels.values()]
    rows = _boxes(name, boxes, [*map(_signs, texts)])
    return [*rows, [f"Dates of stamps, {name}", _of(sum(dates), len(dates))]]


def _coarse(folder: Path, work: Path, cache: Path) -> list[list[str]]:
    paths, known = corpus.half(folder, "forms", False), json.loads(LABELS.read_text())["forms"]
    pages = []
    for path in paths:
        page = pypdfium2.PdfDocument(path)[0].render(300 / 72, grayscale=True).to_pil()
        pages.append(
            page.resize([side * COARSE // 300 for side in page.size], Image.Resampling.BOX)
        )
        pages[-1].info["dpi"] = (COARSE, COARSE)
    runs = read_pages(stored(pages, work), ["eng"] * len(paths), "plugin", cache)
    boxes = [known[path.stem]["boxes"] for path in paths]
    return _boxes(f"real forms at {COARSE} dpi", boxes, [_signs(run.text) for run in runs])


def linked_boxes(folder: Path, cache: Path, tuning: bool = False) -> list[list[str]]:
    """A box is right if a sign of its state lies on it. Pages with no box count for false ones."""
    paths, counts = corpus.half(folder, "linked-forms", tuning), Counter[str]()
    for path, run in zip(
        paths, read_pages(paths, ["eng"] * len(paths), "plugin", cache), strict=True
    ):
        found, size = [f for f in run.findings if f["kind"] in STATES], Image.open(path).size
        counts["signs"] += len(found)
        for state, middles in cells.LABELS["tick-boxes"].get(path.stem, {}).items():
            for middle in np.divide(middles, size):
                on_it = next((f for f in found if contains(f["box"], middle)), None)
                counts.update(
                    all=1, right=bool(on_it and on_it["kind"] == state), found=bool(on_it)
                )
                found = [finding for finding in found if finding is not on_it]
    wrong, false = counts["found"] - counts["right"], counts["signs"] - counts["found"]
    faults = f"{wrong} in the wrong state, {false} too many"
    return [["Tick boxes, `linked-forms`", f"{_of(counts['right'], counts['all'])}; {faults}"]]


def _false_boxes(folder: Path, cache: Path) -> list[list[str]]:
    paths = [path for name in ("letters", "books") for path in corpus.half(folder, name, False)]
    runs = read_pages([*paths], ["eng"] * len(paths), "plugin", cache)
    found = sum(len(_signs(run.text)) for run in runs)
    return [["Tick boxes on letters and books", f"{found} in {len(paths)} pages"]]


def _signatures(folder: Path) -> list[list[str]]:
    """One is right if one finding holds its middle and no other's, and is marked as a signature."""
    known, counts = json.loads(LABELS.read_text())["signatures"], Counter[str]()
    for path in corpus.half(folder, "forms", False):
        for number, page in enumerate(pypdfium2.PdfDocument(path), 1):
            image = page.render(300 / 72, grayscale=True).to_pil()
            middles = np.reshape(known.get(f"{path.stem}/{number}", []), (-1, 2)) * image.size / 100
            boxes = np.reshape(
                [f.box for f in clean_page(image).findings if f.signature], (-1, 1, 4)
            )
            holds = ((boxes[..., :2] <= middles) & (middles <= boxes[..., 2:])).all(2)
            right = holds & (holds.sum(0) == 1) & (holds.sum(1, keepdims=True) == 1)
            counts.update(
                pages=1, all=len(middles), right=int(right.sum()), false=int((~holds.any(1)).sum())
            )
    false = f"{counts['false']} false in {counts['pages']} pages"
    return [["Signatures, real forms", f"{_of(counts['right'], counts['all'])}; {false}"]]


def _of_corpus(folder: Path, work: Path, cache: Path) -> list[list[str]]:
    """One after the other, as PDFium is not for threads."""
    coarse = *_coarse(folder, work, cache), *linked_boxes(folder, cache)
    return [*coarse, *_false_boxes(folder, cache), *_signatures(folder)]


def boxes_and_stamps(folder: Path | None, count: int, work: Path, cache: Path, jobs: int) -> Table:
    with ThreadPoolExecutor(jobs) as pool:
        parts = [pool.submit(_real, folder, s, cache) for s in ("plugin", "recogniser") if folder]
        parts += [pool.submit(_of_corpus, folder, work, cache)] if folder else []
        parts += [
            pool.submit(_generated, k, count, work)
            for k in ("tick-boxes", "stamped", "stamped-over")
        ]
    return [["Measure", "Right"], *(row for part in parts for row in part.result())]
