"""Words within 15 px of a level baseline after straightening: Alaei, Nagabhushan and Pal."""

from __future__ import annotations

import importlib.util
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pytesseract
from PIL import Image

from ocrmypdf_lineclean import Settings, clean_page
from ocrmypdf_lineclean.compare.metrics import score
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.components import Components
from synthetic import bends, corpus, kinds
from synthetic.dice import Dice
from synthetic.pdfs import write_pdf

from ..systems import ocr
from ..text_layer import share_on_their_ink
from .painting import painted_curve

TOLERANCE = 15  # pixels at 300 dpi
BENT = ("wavy", "curl", "multiskew")

# A bent page, its bend, and for each line the flat page's ink points and word points.
Case = tuple[Image.Image, bends.Bend, list[tuple[Array, Array]]]


def printed(count: int) -> Iterator[Case]:
    for page in (kinds.generate(kind, seed) for kind in BENT for seed in range(count)):
        ink, lines = np.argwhere(page.sheet.layers["print"] > 127)[::5, ::-1], []
        for line in page.sheet.lines:
            on_line = (
                np.abs(ink[:, 1] - line[0].baseline + 0.3 * page.sheet.em) < 0.6 * page.sheet.em
            )
            lines.append(
                (ink[on_line], np.array([((w.left + w.right) / 2, w.baseline) for w in line]))
            )
        assert page.bend
        yield page.image, page.bend, lines


def handwritten(folder: Path, count: int) -> Iterator[Case]:
    """Real words, set on level lines by their projection peaks, then bent."""
    for index, path in enumerate(corpus.files(folder, "handwriting-pages", training=False)[:count]):
        grey, dice = corpus.grey(path), Dice("alignment", path.stem)
        parts = Components.of(arrays.dilate(arrays.below(grey, 190), 25, 5))
        flat, x, y = np.full((1900, 2500), 255, np.uint8), 150, 300
        rows: dict[int, list[tuple[int, int]]] = {}
        for label in np.flatnonzero(
            (parts.width > 70) & (parts.width < 600) & (parts.height < 130) & (parts.height > 30)
        ):
            word = np.where(
                parts.labels[parts.window(label)] == label, grey[parts.window(label)], 255
            )
            if x + word.shape[1] > 2350:
                x, y = 150, y + 150
            if y > 1650:
                break
            top = y - int(np.convolve((word < 190).sum(1), np.ones(21), "same").argmax())
            spot = flat[top : top + word.shape[0], x : x + word.shape[1]]
            np.minimum(spot, word, out=spot)
            rows.setdefault(y, []).append((x + word.shape[1] // 2, y))
            x += word.shape[1] + 15
        bend = bends.wave(dice, 60) if index % 2 else bends.curl(dice, 50, (2500, 1900))
        ink = np.argwhere(flat < 190)[::5, ::-1]
        lines = [
            (ink[np.abs(ink[:, 1] - y) < 70], np.array(words, float)) for y, words in rows.items()
        ]
        yield Image.fromarray(bend.apply(flat)), bend, lines


def measure(cases: Iterator[Case]) -> dict[str, float]:
    errors: dict[str, list[float]] = {"plugin": [], "painting": []}
    for image, bend, lines in cases:
        coordinates = clean_page(image, Settings(skip=("prepare", "handwriting"))).coordinate_map
        for ink, flat_words in lines:
            words = bend.landed(flat_words)
            heights = {
                "plugin": coordinates.to_cleaned(words)[:, 1],
                "painting": painted_curve(bend.landed(ink), words),
            }
            for name, y in heights.items():
                errors[name] += np.abs(y - np.median(y)).tolist()
    return {name: float(np.mean(np.less(values, TOLERANCE))) for name, values in errors.items()}


def on_their_ink(count: int, work: Path) -> float:
    shares = []
    for page in (kinds.generate(kind, seed) for kind in BENT for seed in range(count)):
        ocr(write_pdf([page.image], work / "bent.pdf"), "plugin")
        shares.append(share_on_their_ink(page, work / "bent.plugin.pdf"))
    return float(np.mean(shares))


def page_dewarp(kind: str, count: int, work: Path) -> float | None:
    """Word F1 after the page-dewarp package; None if that is not installed."""
    if importlib.util.find_spec("page_dewarp") is None:
        return None
    scores = []
    for seed in range(count):
        page, name = kinds.generate(kind, seed), f"{kind}-{seed}"
        page.image.convert("RGB").save(work / f"{name}.png")
        # It seeks lines on a reduced copy, and misses those over 10 pixels thick there.
        flags = ["-x", "10", "-y", "10", "-vh", str(page.image.height // 4)]
        command = [sys.executable, "-m", "page_dewarp", *flags, f"{name}.png"]
        subprocess.run(command, cwd=work, capture_output=True, check=True)
        output = work / f"{name}_thresh.png"  # absent if it declines the page
        read = pytesseract.image_to_string(str(output) if output.exists() else page.image)
        scores.append(score(page.sheet.text, read).word_f1)
    return float(np.mean(scores))
