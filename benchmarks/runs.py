"""Read page images with a system. Results are kept, so that only changed code is run again."""

from __future__ import annotations

import functools
import hashlib
import json
import subprocess
import tempfile
import uuid
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from importlib import metadata
from pathlib import Path
from typing import Any

from PIL import Image

from ocrmypdf_lineclean.core.files import write_text
from ocrmypdf_lineclean.report.record import PageRecord
from ocrmypdf_lineclean.report.run_record import RunRecord
from synthetic.pdfs import write_pdf

from .release import LAST_RELEASE, ROOT
from .systems import RELEASED, SYSTEMS, UNCHANGING, baseline, ocr

FIELDS = 2  # raised when a kept result gets more
PAGES_PER_RUN = 12  # a benchmark that is stopped loses no more than these


def stored(pages: Sequence[Path | Image.Image], folder: Path) -> list[Path]:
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


@functools.cache
def digest_of(folder: str) -> str:
    """Of a folder of this tree as it stands, committed or not."""
    files = (path for path in (ROOT / folder).rglob("*") if path.is_file())
    parts = (path.read_bytes() for path in sorted(files) if path.suffix != ".pyc")
    return hashlib.sha256(b"".join(parts)).hexdigest()


def _key(page: Path, language: str, system: str) -> str:
    code = (
        LAST_RELEASE
        if system in RELEASED.values()
        else ""
        if system in UNCHANGING
        else digest_of("ocrmypdf_lineclean")
    )
    setup = repr((language, system, SYSTEMS[system], _versions(baseline(system)), code, FIELDS))
    return hashlib.sha256(page.read_bytes() + setup.encode()).hexdigest()


@dataclass(frozen=True)
class PageRun:
    text: str
    cpu: float  # seconds; an even share of its run's
    tables: list[dict[str, Any]]
    words: list[Any]  # each as `ReadWord`
    review: list[str]
    findings: list[dict[str, Any]]


def read_pages(pages: list[Path], languages: list[str], system: str, cache: Path) -> list[PageRun]:
    """Each page's result, through `ocrmypdf` runs of a few pages in one language."""
    kept = [cache / _key(*page, system) for page in zip(pages, languages, strict=True)]
    for language in dict.fromkeys(languages):
        todo = [
            n for n, of_page in enumerate(languages) if of_page == language and not kept[n].exists()
        ]
        for start in range(0, len(todo), PAGES_PER_RUN):
            run = todo[start : start + PAGES_PER_RUN]
            with tempfile.TemporaryDirectory() as work:
                pdf = write_pdf([pages[n] for n in run], Path(work, "pages.pdf"))
                # The scans that come as PDFs have a text layer.
                flags = ["--force-ocr"] * (pages[run[0]].suffix == ".pdf")
                record = RunRecord(Path(work))
                flags += record.flags(words=True)
                texts, cost = ocr(pdf, system, language, True, flags)
                pages_read = {page.page: page for page in record.pages()}
                for number, (n, text) in enumerate(zip(run, texts, strict=True), 1):
                    facts = pages_read.get(number, PageRecord(page=number)).model_dump()
                    told = {key: facts[key] for key in ("tables", "review", "findings")}
                    result = PageRun(text, cost.cpu / len(run), words=record.words(number), **told)
                    write_text(kept[n], json.dumps(asdict(result)))
    return [PageRun(**json.loads(path.read_text("utf-8"))) for path in kept]
