"""How many tick boxes and stamps are read, on generated pages and on real forms."""

from __future__ import annotations

import json
import re
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from rapidfuzz.distance import LCSseq

from synthetic import corpus, kinds
from synthetic.pdfs import write_pdf

from .accuracy import Table
from .runs import read_pages
from .systems import ocr

LABELS = Path(__file__).with_name("form_labels.json")


def _signs(text: str) -> str:
    return "".join("oX"[sign == "☒"] for sign in re.findall("[☐☒]", text))


def _of(part: int, whole: int) -> str:
    return f"{part} of {whole} ({part / max(1, whole):.0%})"


def _boxes(label: str, truths: list[str], read: list[str]) -> list[list[str]]:
    """A box is right if its sign comes in its place among the page's others."""
    right = sum(LCSseq.similarity(*pair) for pair in zip(truths, read, strict=True))
    extra = sum(max(0, len(b) - len(a)) for a, b in zip(truths, read, strict=True))
    return [[f"Tick boxes, {label}", f"{_of(right, sum(map(len, truths)))}; {extra} too many"]]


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


def boxes_and_stamps(folder: Path | None, count: int, work: Path, cache: Path, jobs: int) -> Table:
    with ThreadPoolExecutor(jobs) as pool:
        parts = [pool.submit(_real, folder, s, cache) for s in ("plugin", "recogniser") if folder]
        parts += [
            pool.submit(_generated, k, count, work)
            for k in ("tick-boxes", "stamped", "stamped-over")
        ]
    return [["Measure", "Right"], *(row for part in parts for row in part.result())]
