"""Score a page within the zones that its set transcribed. A pleading's margin lies outside."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from PIL import Image

from ocrmypdf_lineclean.core.arrays import Array

from .runs import PageRun


def zones_of(scan: Path) -> Array:
    """Return (n, 4) boxes, in fractions of the page, from the UZN file beside `scan`."""
    zones = np.loadtxt(scan.with_suffix(".uzn"), usecols=range(4), ndmin=2)
    zones[:, 2:] += zones[:, :2]
    with Image.open(scan) as image:
        return zones / (image.size * 2)


def within(run: PageRun, zones: Array) -> PageRun:
    """Return `run` with only the words and the edits whose middle lies in a zone."""

    def is_inside(box: Sequence[float]) -> bool:
        middle = np.reshape(box, (2, 2)).mean(0)
        return bool(((zones[:, :2] <= middle) & (middle <= zones[:, 2:])).all(1).any())

    words = [word for word in run.words if is_inside(word[1])]
    findings = [finding for finding in run.findings if is_inside(finding["box"])]
    return replace(run, text=" ".join(text for text, _, _ in words), words=words, findings=findings)
