"""Read page images with a system. Runs without the plugin are kept, and made only once."""

from __future__ import annotations

import functools
import hashlib
import subprocess
import tempfile
import uuid
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from PIL import Image

from ocrmypdf_lineclean.core.files import write_text
from synthetic.pdfs import write_pdf

from .systems import SYSTEMS, UNCHANGING, baseline, ocr


def stored(pages: Sequence[Path | Image.Image], folder: Path) -> list[Path | Image.Image]:
    """`pages` as files, so that waiting sets take no memory."""
    paths = [page if isinstance(page, Path) else folder / f"{uuid.uuid4()}.png" for page in pages]
    for page, path in zip(pages, paths, strict=True):
        if isinstance(page, Image.Image):
            page.save(path, dpi=page.info["dpi"], compress_level=1)
    return paths


@functools.cache
def _versions(engine: str) -> str:
    if engine == "rapidocr":
        return metadata.version("ocrmypdf") + metadata.version("rapidocr")
    tesseract = subprocess.check_output(["tesseract", "--version"], text=True).splitlines()[0]
    return metadata.version("ocrmypdf") + tesseract


def _key(page: Path, language: str, system: str) -> str:
    setup = repr((language, SYSTEMS[system], _versions(baseline(system))))
    return hashlib.sha256(page.read_bytes() + setup.encode()).hexdigest()


def read_pages(pages: list[Path], languages: list[str], system: str, cache: Path) -> list[str]:
    """Each page's text, through one `ocrmypdf` run for each language."""
    with tempfile.TemporaryDirectory() as work:
        folder = cache if system in UNCHANGING else Path(work)
        texts = [folder / _key(*page, system) for page in zip(pages, languages, strict=True)]
        for language in dict.fromkeys(languages):
            todo = [n for n, own in enumerate(languages) if own == language]
            if todo := [n for n in todo if not texts[n].exists()]:
                pdf = write_pdf([pages[n] for n in todo], Path(work, "pages.pdf"))
                for n, text in zip(todo, ocr(pdf, system, language, True)[0], strict=True):
                    write_text(texts[n], text)
        return [path.read_text("utf-8") for path in texts]
