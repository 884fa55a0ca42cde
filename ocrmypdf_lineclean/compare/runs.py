"""OCR one document twice, without and with the plugin."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import pytesseract
from ocrmypdf.pdfinfo import PdfInfo

from ..core.command import PLUGIN, run_ocrmypdf
from ..report.record import RECORD_NAME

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

    def confidences(self, page: int, language: str) -> list[float]:
        """Tesseract's confidence, from 0 to 1, in each word of the image that OCR was given."""
        image = self._file(page, "ocr.png")
        if image is None:
            return []
        data = pytesseract.image_to_data(str(image), language, output_type=pytesseract.Output.DICT)
        words = zip(data.get("text", ()), data.get("conf", ()), strict=True)
        return [
            max(0.0, float(confidence)) / 100 for text, confidence in words if str(text).strip()
        ]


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


def run(pdf: Path, flags: Sequence[str], work: Path, cleaned: bool, views: bool, keep: bool) -> Run:
    """With `views`, the plugin records its findings; with `keep`, the OCR images stay."""
    work.mkdir()
    sidecar = work / "sidecar.txt"
    # The PDF is thrown away, so it is made the cheapest way; that changes no text.
    own = ["--output-type", "pdf", "--optimize", "0", "--invalidate-digital-signatures"]
    own += ["--keep-temporary-files"] * (keep or (cleaned and views))
    if cleaned:
        own += [*PLUGIN, *(["--lineclean-report", str(work)] if views else []), *flags]
    else:
        own += _without_plugin_flags(flags)
    log = run_ocrmypdf(pdf, work / "out.pdf", [*own, "--sidecar", str(sidecar)], work)
    (work / "out.pdf").unlink(missing_ok=True)
    warnings = re.findall(r"lineclean: (page \d+ is OCRed uncleaned.*)", log)
    return Run(split_sidecar(sidecar.read_text("utf-8")), work, warnings)
