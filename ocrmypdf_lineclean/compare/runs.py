"""OCR one document twice, without and with the plugin."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pytesseract
from ocrmypdf import OcrElement
from ocrmypdf.pdfinfo import PdfInfo

from ..core.command import PLUGIN, run_ocrmypdf
from ..report.record import RECORD_NAME
from ..text.hocr import read_hocr

_SKIPPED = re.compile(r"\[OCR skipped on page\(s\) (\d+)(?:-(\d+))?\]")
_MODE = re.compile(r"-[fsm]\w*$|--(force|skip-t|redo|mode)")


@dataclass(frozen=True)
class Run:
    texts: dict[int, str]  # by page number, for the pages that were OCRed
    work: Path  # holds OCRmyPDF's work folder, if that was kept
    warnings: list[str]

    def _file(self, page: int, name: str) -> Path | None:
        return next(self.work.glob(f"*/{page:06d}_{name}"), None)

    def record(self, page: int) -> Path | None:
        return self._file(page, RECORD_NAME)

    def words(self, page: int) -> list[OcrElement]:
        """The engine's words; none if it gave no hOCR, or the work folder was not kept."""
        hocr = self._file(page, "ocr_hocr.hocr")
        return read_hocr(hocr.read_bytes()).words if hocr and hocr.stat().st_size else []

    def image(self, page: int) -> Path | None:
        """What the engine was given."""
        return self._file(page, "ocr.png")

    def confidences(self, page: int, language: str) -> list[float]:
        """The engine's confidence in each word, from 0 to 1."""
        image = self.image(page)
        if image is None or self._file(page, "ocr_hocr.hocr"):
            words = (word for word in self.words(page) if word.text.strip())
            return [word.confidence for word in words if word.confidence is not None]
        # The sandwich renderer leaves no hOCR.
        data = pytesseract.image_to_data(str(image), language, output_type=pytesseract.Output.DICT)
        pairs = zip(data.get("text", ()), data.get("conf", ()), strict=True)
        return [max(0.0, float(sure)) / 100 for text, sure in pairs if str(text).strip()]


def split_sidecar(sidecar: str) -> dict[int, str]:
    texts, page = {}, 1
    for part in sidecar.split("\f"):
        if skipped := _SKIPPED.fullmatch(part):
            page = int(skipped[2] or skipped[1])
        else:
            texts[page] = part
        page += 1
    return texts


def needs_force(pdf: Path, flags: Sequence[str]) -> bool:
    """Whether OCRmyPDF would refuse `pdf` for the text that it already has."""
    if any(_MODE.match(flag) for flag in flags):
        return False
    info = PdfInfo(pdf, max_workers=1)
    return info.is_tagged or any(page and page.has_text for page in info.pages)


def _without_plugin_flags(flags: Sequence[str]) -> list[str]:
    kept, remaining = [], iter(flags)
    for flag in remaining:
        if not flag.startswith("--lineclean"):
            kept.append(flag)
        elif "=" not in flag:
            next(remaining, None)
    return kept


def run(pdf: Path, flags: Sequence[str], work: Path, cleaned: bool, keep: bool) -> Run:
    """The plugin's records stay in the work folder. So do a plain run's files, with `keep`."""
    work.mkdir()
    sidecar = work / "sidecar.txt"
    # The PDF is thrown away, so it is made the cheapest way; that changes no text.
    own = ["--output-type", "pdf", "--optimize", "0", "--invalidate-digital-signatures"]
    own += ["--keep-temporary-files"] * (keep or cleaned)
    if cleaned:
        own += [*PLUGIN, "--lineclean-report", str(work), *flags]
    else:
        own += _without_plugin_flags(flags)
    log = run_ocrmypdf(pdf, work / "out.pdf", [*own, "--sidecar", str(sidecar)], work)
    (work / "out.pdf").unlink(missing_ok=True)
    warnings = re.findall(
        r"lineclean: (page \d+ (?:is OCRed uncleaned|keeps its first reading).*)", log
    )
    return Run(split_sidecar(sidecar.read_text("utf-8")), work, warnings)
