"""Whether kept handwriting comes through whole and straight, by its authors' baselines.

`python -m benchmarks.manuscripts PAGE...` prints the counts as JSON. It uses the public interface
alone, so that it measures a release too.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from ocrmypdf_lineclean import Settings, clean_page
from ocrmypdf_lineclean.core.arrays import Array
from synthetic import corpus

from .papers.painting import painted_curve
from .release import ROOT, release_folder

MIN_LENGTH = 0.25  # of the page's width
# In line heights: an outline's area over its length.
MAX_BITE, STEP, MAX_JUMP, LEVEL_BAND = 0.6, 0.15, 0.2, 0.25
MAX_ERASED = 0.01  # of a line's pen ink
MAX_INK, MIN_PAPER = 200, 200  # grey levels, on flat paper

COLUMNS = ("lines", "bitten", "torn", "not level", "levelled", "bent")
PAINTING = ("levelled by painting", "bent by painting")


def written_lines(path: Path, red: Array) -> Iterator[tuple[Array, Array, float]]:
    """Of each long line: points along its baseline, those of its pen ink, and its height."""
    flat = cv2.divide(red, cv2.morphologyEx(red, cv2.MORPH_CLOSE, np.ones((41, 41))), scale=255)
    for line in corpus.alto_lines(path):
        x, y = line.baseline[np.argsort(line.baseline[:, 0])].T
        if np.ptp(x) < MIN_LENGTH * red.shape[1]:
            continue
        outline = line.outline.astype(np.int32)
        height = cv2.contourArea(outline) / np.hypot(np.ptp(x), y[-1] - y[0])
        ink = cv2.fillPoly(np.zeros_like(red), [outline], 255) & cv2.inRange(flat, 0, MAX_INK)
        points = cv2.findNonZero(ink).reshape(-1, 2)
        tones = flat[points[:, 1], points[:, 0]]
        along = np.arange(x[0], x[-1], STEP * height)
        yield (
            np.stack([along, np.interp(along, x, y)], 1),
            points[tones <= np.median(tones)],
            height,
        )


def _is_bitten(erased: Array, pen: int, height: float) -> bool:
    if not len(erased):
        return False
    x, y = (erased - erased.min(0)).T
    mask = np.zeros((y.max() + 1, x.max() + 1), np.uint8)
    mask[y, x] = 255
    _, _, widths, _, areas = cv2.connectedComponentsWithStats(np.pad(mask, 1))[2][1:].T
    return bool(areas[widths <= MAX_BITE * height].sum() > MAX_ERASED * pen)


def count(path: Path) -> Counter[str]:
    image = Image.open(path).convert("RGB")
    result, counts = clean_page(image, Settings(skip=("handwriting", "marks"))), Counter[str]()
    cleaned, coordinates = np.asarray(result.render().convert("L")), result.coordinate_map
    scale = np.divide(image.size, coordinates.cleaned_size)
    for baseline, pen, height in written_lines(path, np.array(image)[..., 0].copy()):
        landed = (coordinates.to_cleaned(pen + 0.5) * scale).astype(int)
        x, y = landed.clip(0, np.subtract(image.size, 1)).T
        after = (coordinates.to_cleaned(baseline) * scale)[:, 1]
        was, now, painted = (
            bool(np.ptp(levels) <= LEVEL_BAND * height)
            for levels in (baseline[:, 1], after, painted_curve(pen, baseline))
        )
        bitten = _is_bitten(pen[cleaned[y, x] > MIN_PAPER], len(pen), height)
        torn = np.abs(np.diff(after - baseline[:, 1])).max() > MAX_JUMP * height
        facts = (True, bitten, torn, not was, now > was, now < was, painted > was, painted < was)
        counts.update(name for name, holds in zip(COLUMNS + PAINTING, facts, strict=True) if holds)
    return counts


def measure(paths: Sequence[Path], release: bool = False) -> Counter[str]:
    """With this tree, or with the last release."""
    folders = [release_folder()] * release + [ROOT]
    env = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, folders))}
    command = [sys.executable, "-P", "-m", __name__, *map(str, paths)]
    return Counter(json.loads(subprocess.check_output(command, env=env)))


def table(rows: Mapping[str, Counter[str]], columns: Sequence[str] = COLUMNS) -> list[list[str]]:
    return [["", *map(str.capitalize, columns)]] + [
        [name, *(str(counts[column]) for column in columns)] for name, counts in rows.items()
    ]


def published(folder: Path) -> list[list[str]]:
    paths, unseen = (
        corpus.half(folder, "manuscripts", False),
        corpus.files(folder, "manuscripts", False),
    )
    rows = {"Never trained on": measure(unseen)}
    rows["Trained on, not tuned on"] = measure([path for path in paths if path not in unseen])
    return table(rows, COLUMNS + PAINTING)


if __name__ == "__main__":
    print(json.dumps(sum((count(Path(name)) for name in sys.argv[1:]), Counter[str]())))
