"""Run OCRmyPDF on one thread, and write where its CPU time went.

python -m benchmarks.stopwatch TIMES.json OCRMYPDF_ARGUMENTS...
"""

from __future__ import annotations

import json
import os
import sys
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from typing import Any

from ocrmypdf.__main__ import run
from ocrmypdf.builtin_plugins.tesseract_ocr import TesseractOcrEngine
from PIL import Image

from ocrmypdf_lineclean.core.command import PLUGIN

TESSERACT, SAVING, REST = "Tesseract", "Saving images", "The rest of OCRmyPDF"
LOADING, NETWORK, CLEANING = "Loading the plugin", "The networks", "The rest of cleaning"
SECOND_READING, SECOND_LOOK = "The second readers", "The rest of the second look"
PARTS = (TESSERACT, SAVING, REST, LOADING, NETWORK, CLEANING, SECOND_READING, SECOND_LOOK)


class Stopwatch:
    """Charges each moment, child processes included, to the innermost part that is running."""

    def __init__(self) -> None:
        self.times: dict[str, float] = defaultdict(float)
        self._running, self._last = [REST], 0.0

    def charge(self) -> None:
        now = sum(os.times()[:4])
        self.times[self._running[-1]] += now - self._last
        self._last = now

    def timed(self, function: Callable[..., Any], part: str) -> Callable[..., Any]:
        def wrapper(*arguments: Any, **keywords: Any) -> Any:
            self.charge()
            again = part == TESSERACT and SECOND_LOOK in self._running
            self._running.append(SECOND_READING if again else part)
            try:
                return function(*arguments, **keywords)
            finally:
                self.charge()
                self._running.pop()

        return wrapper


def _watch_plugin(watch: Stopwatch) -> None:
    from ocrmypdf_lineclean.core.networks import Network
    from ocrmypdf_lineclean.plugin import page
    from ocrmypdf_lineclean.reocr.readers.model import Model

    for module, name, part in (
        (Network, "__call__", NETWORK),
        (page, "image_for_ocr", CLEANING),
        (page, "finished", SECOND_LOOK),
        (Model, "run", SECOND_READING),
    ):
        setattr(module, name, watch.timed(getattr(module, name), part))


def main(target: str, *arguments: str) -> int:
    watch = Stopwatch()
    reading = watch.timed(TesseractOcrEngine.generate_hocr, TESSERACT)
    TesseractOcrEngine.generate_hocr = staticmethod(reading)
    Image.Image.save = watch.timed(Image.Image.save, SAVING)
    if PLUGIN[1] in arguments:
        watch.timed(_watch_plugin, LOADING)(watch)
    code = run(["-j1", *arguments])
    watch.charge()
    Path(target).write_text(json.dumps(watch.times))
    return int(code)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
