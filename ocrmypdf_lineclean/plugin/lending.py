"""Lend the user's engine to the second look, and pass its answers through OCRmyPDF's files."""

import copy
import shutil
from dataclasses import dataclass
from pathlib import Path

from ocrmypdf import OcrEngine, OcrOptions
from PIL import Image

from ..core.errors import LinecleanError
from ..document.answers import Answer
from ..document.hocr import read_hocr, write_hocr
from . import scratch, state


def read_files(hocr: Path, text: Path) -> Answer:
    return read_hocr(hocr.read_bytes()), text.read_text("utf-8") if text.exists() else ""


def write_files(answer: Answer, hocr: Path, text: Path) -> None:
    """Write both files or neither. They are written in place, which a full disk allows."""
    new = {hocr: write_hocr(answer[0]), text: answer[1].encode()}
    old = {path: path.read_bytes() if path.exists() else b"" for path in new}
    try:
        for path, data in new.items():
            path.write_bytes(data)
    except OSError:
        for path, data in old.items():
            path.write_bytes(data)
        raise


def for_dark_on_light(options: OcrOptions, page_file: Path, mode: int | None = None) -> OcrOptions:
    """Return options under which Tesseract does not retry each doubtful line in negative.

    They are a copy, since other pages are using the original. `mode` is a segmentation mode.
    """
    extras = {key: copy.copy(value) for key, value in [*options.extra_attrs.items()]}
    (config := state.beside(page_file, "lineclean.cfg")).write_text("tessedit_do_invert 0")
    configs, mode = [str(config), *options.tesseract.config], mode or options.tesseract.pagesegmode
    changes = {"tesseract_pagesegmode": mode, "tesseract_config": configs, "extra_attrs": extras}
    options = options.model_copy(update=changes)
    options.tesseract.pagesegmode, options.tesseract.config = mode, configs
    return options


@dataclass(frozen=True)
class LentEngine:
    """The user's engine as a function. With a `page_number` it calls generate_ocr."""

    engine: OcrEngine
    page_file: Path
    options: OcrOptions
    page_number: int | None = None

    def __call__(self, image: Image.Image, mode: int | None) -> Answer:
        path = state.beside(self.page_file, f"lineclean_{'montage' if mode else 'scan'}.png")
        options = for_dark_on_light(self.options, self.page_file, mode) if mode else self.options
        try:
            if file := scratch.file_of(image):
                shutil.copyfile(file, path)
            else:
                scratch.set_compression(image, path.parent)
                image.save(path, dpi=tuple(map(round, image.info["dpi"])))
            if self.page_number is not None:
                return self.engine.generate_ocr(path, options, self.page_number)
            files = path.with_suffix(".hocr"), path.with_suffix(".txt")
            self.engine.generate_hocr(path, *files, options)
        finally:
            if not self.options.keep_temporary_files:
                path.unlink(missing_ok=True)
        if not files[0].stat().st_size:
            raise LinecleanError("the engine gave no answer in time")
        return read_files(*files)
