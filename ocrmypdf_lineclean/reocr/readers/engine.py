"""The user's OCR engine as a reader of crops, which are stacked into one montage."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from PIL import Image

from ...cleaning.evidence.direction import turned_back
from ...document.answers import Answer, rows_of_answer
from ...document.readings import Reading
from ...document.words import Word
from ..crops import HEIGHT, MARGIN, Crop

BLOCK, VERTICAL_BLOCK = 6, 5  # Tesseract's segmentation modes that skip no lone word
MONTAGE_DPI = 300
BORDER = 16  # pixels
PITCH = HEIGHT + 2 * MARGIN + 10  # pixels from one crop to the next
MAX_CROPS = 32000 // PITCH  # Tesseract takes no larger picture

# From an image and a segmentation mode, None for the user's own. Raises if it has no answer.
Engine = Callable[[Image.Image, int | None], Answer]


@dataclass(frozen=True)
class MontageReader:
    engine: Engine
    runs_down: bool = False

    def read(self, crops: Sequence[Crop]) -> list[Reading]:
        """Read the crops in one call of the engine. The list ends where the montage is full."""
        if not (crops := crops[:MAX_CROPS]):
            return []
        width = max(len(crop.columns) for crop in crops) + 2 * BORDER
        montage = np.full((PITCH * len(crops) + 2 * BORDER, width), 255, np.uint8)
        for n, crop in enumerate(crops):
            (rows, columns), top = crop.pixels.shape, BORDER + n * PITCH
            montage[top : top + rows, BORDER : BORDER + columns] = crop.pixels
        image = Image.fromarray(turned_back(montage, self.runs_down))
        image.info["dpi"] = (MONTAGE_DPI, MONTAGE_DPI)

        answer = self.engine(image, VERTICAL_BLOCK if self.runs_down else BLOCK)
        read: list[list[Word]] = [[] for _ in crops]
        for row in rows_of_answer(answer, runs_down=self.runs_down, level=True):
            for word in row:
                n = int(word.middle[1] - BORDER) // PITCH
                if 0 <= n < len(crops) and word.rise + word.fall < PITCH:
                    ends = word.ends - (BORDER, BORDER + n * PITCH)
                    read[n].append(crops[n].on_page(replace(word, ends=ends)))
        return [
            Reading(crop.candidate.line, crop.source, words, crop.candidate.doubted)
            for crop, words in zip(crops, read, strict=True)
        ]
