"""The user's OCR engine as a reader: of the whole scan, or of crops stacked into one montage."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from ...cleaning.evidence.direction import turned_back
from ...core.arrays import X_HEIGHT
from ...text.words import Answer, Word, flatten
from ..crops import LineCrop
from ..hypotheses import Hypothesis

BLOCK, VERTICAL_BLOCK = 6, 5  # Tesseract's segmentation modes that skip no lone word
MONTAGE_DPI = 300
ROW_GAP = 0.8  # x-heights, beside the crops' margins
MAX_SIDE = 32000  # pixels; Tesseract takes no more

# From an image and a segmentation mode, None for the user's own. Raises if it has no answer.
Engine = Callable[[Image.Image, int | None], Answer]


@dataclass(frozen=True)
class MontageReader:
    engine: Engine
    runs_down: bool = False

    def read(self, crops: Sequence[LineCrop]) -> list[list[Hypothesis]]:
        """In one call of the engine. The list ends where the montage is full."""
        if not crops:
            return []
        gap = round(ROW_GAP * X_HEIGHT * max(crop.zoom[1] for crop in crops))
        tops = np.cumsum([gap, *(len(crop.pixels) + gap for crop in crops)])
        crops = crops[: int(np.count_nonzero(tops[1:] <= MAX_SIDE))]
        width = max(crop.pixels.shape[1] for crop in crops) + 2 * gap
        montage = np.full((tops[len(crops)], width), 255, np.uint8)
        for crop, top in zip(crops, tops, strict=False):
            rows, columns = crop.pixels.shape
            montage[top : top + rows, gap : gap + columns] = crop.pixels
        image = Image.fromarray(turned_back(montage, self.runs_down))
        image.info["dpi"] = (MONTAGE_DPI, MONTAGE_DPI)

        page, text = self.engine(image, VERTICAL_BLOCK if self.runs_down else BLOCK)
        read: list[list[Word]] = [[] for _ in crops]
        for word in flatten(page, text, 1.0, self.runs_down):
            row = int(np.searchsorted(tops, word.middle[1] + gap / 2)) - 1
            if 0 <= row < len(crops) and word.rise + word.fall < tops[row + 1] - tops[row]:
                crop = crops[row]
                ends = (word.ends - (gap, tops[row]) + crop.corner) / crop.zoom
                rise, fall, ascent = np.divide((word.rise, word.fall, word.ascent), crop.zoom[1])
                # A narrow row, such as "11.", is no turned line.
                turned = word.turned and self.runs_down
                read[row].append(
                    replace(word, ends=ends, rise=rise, fall=fall, ascent=ascent, turned=turned)
                )
        return [[Hypothesis(c.region, c.source, own)] for c, own in zip(crops, read, strict=True)]
