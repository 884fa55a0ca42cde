"""Real handwriting from a corpus, cut into words and passages to lay on a sheet."""

from __future__ import annotations

from functools import cache
from pathlib import Path

import cv2
import numpy as np

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.components import Components

from . import corpus, pens
from .dice import Dice

EM = 48  # pixels of the corpus pages to a printed em, when both are on one sheet


def _cover(grey: Array) -> Array:
    """Ink coverage from a scan of ink on even paper."""
    ink = arrays.percentile(grey, 0.25, arrays.below(grey, 200))
    levels = np.interp(np.arange(256), (ink, ink + 0.8 * (255 - ink)), (255, 0))
    return cv2.LUT(grey, levels.astype(np.uint8))


@cache
def writing_of(path: Path) -> tuple[Array, list[Array]]:
    """One writer's page and its words, as coverage."""
    grey = corpus.grey(path)
    if path.parent.name == "handwriting-words":
        cover = _cover(grey)
        rows, columns = range(0, cover.shape[0], 64), range(0, cover.shape[1], 256)
        cells = (cover[y : y + 64, x : x + 256] for y in rows for x in columns)
        words = [cv2.resize(cell, None, fx=1.6, fy=1.6) for cell in cells if cell.any()]
        return cv2.resize(cover, None, fx=1.6, fy=1.6), words
    if path.parent.name == "manuscripts":
        outlines = [line.outline.astype(np.int32) for line in corpus.alto_lines(path)]
        scale = 2.2 * EM / np.median([cv2.contourArea(o) / (np.ptp(o[:, 0]) + 1) for o in outlines])
        inside = np.zeros_like(grey)
        for outline in outlines:
            cv2.fillPoly(inside, [outline], 255)
        flat = cv2.divide(grey, arrays.closing(cv2.blur(grey, (5, 5)), 41), scale=255) | ~inside
        cover = cv2.resize(_cover(flat), None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        cover &= arrays.dilate(arrays.above(cover, 170), 5)  # drops the paper's faint ruling
    else:
        cover = _cover(grey)
    parts = Components.of(arrays.dilate(arrays.above(cover, 100), 25, 5))
    sized = (parts.height > 0.6 * EM) & (parts.height < 4 * EM) & (parts.width > EM)
    windows = [(parts.window(label), label) for label in np.flatnonzero(sized)]
    return cover, [cover[window] * (parts.labels[window] == label) for window, label in windows]


class Hands:
    """Handwriting by the training or the held-out writers; drawn scrawl if there is no corpus."""

    def __init__(self, folder: Path | None, training: bool = False) -> None:
        shares = {"handwriting-pages": 1, "handwriting-words": 1, "manuscripts": 2}
        names = shares if training else {"handwriting-pages": 1}
        self._paths = [
            path
            for name, share in names.items()
            for path in (corpus.files(folder, name, training) * share if folder else [])
        ]

    def words(self, dice: Dice, em: float, count: int) -> list[Array]:
        """`count` words by one writer, sized to go with print of `em` pixels."""
        known = writing_of(dice.pick(self._paths))[1] if self._paths else []
        if not known:
            return [pens.scrawl(dice, em) for _ in range(count)]
        chosen = (dice.pick(known) for _ in range(count))
        return [arrays.resize(w, arrays.scaled(arrays.size_of(w), em / EM)) for w in chosen]

    def passage(self, dice: Dice, em: float, size: tuple[int, int]) -> Array:
        """Running handwriting that fills at most `size`."""
        if not self._paths:
            return pens.scrawl(dice, em)
        page = writing_of(dice.pick(self._paths))[0]
        width, height = arrays.scaled(size, EM / em)
        x, y = dice.whole(0, page.shape[1] - width), dice.whole(0, page.shape[0] - height)
        part = page[y : y + height, x : x + width]
        return arrays.resize(part, arrays.scaled(arrays.size_of(part), em / EM))
