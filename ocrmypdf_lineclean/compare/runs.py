"""OCR one document twice, without and with the plugin."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ocrmypdf.pdfinfo import PdfInfo

from ..core.command import PLUGIN, run_ocrmypdf
from ..core.pdfs import count_pages, image_to_pdf, open_pdf
from ..core.watchdog import scratch_folder
from ..report.run_record import RunRecord

_SKIPPED = re.compile(r"\[OCR skipped on page\(s\) (\d+)(?:-(\d+))?\]")
_MODE = re.compile(r"-[fsm]\w*$|--(force|skip-t|redo|mode)")


@dataclass(frozen=True)
class Run:
    texts: dict[int, str]  # by page number, for the pages that were OCRed
    record: RunRecord


def as_pdf(source: Path, target: Path) -> None:
    """A copy with no owner's password, as OCRmyPDF makes one too."""
    if source.suffix.lower() != ".pdf":
        image_to_pdf(source, target)
        return
    count_pages(source)
    with open_pdf(source) as pdf:
        pdf.save(target) if pdf.is_encrypted else target.symlink_to(source.absolute())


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


def run(pdf: Path, flags: Sequence[str], work: Path, cleaned: bool, views: bool) -> Run:
    """OCR the PDF with or without cleaning, and leave the run's record in `work`."""
    work.mkdir()
    record = RunRecord(work)
    # The PDF is thrown away, so it is made the cheapest way; that changes no text.
    arguments = ["--output-type", "pdf", "--optimize", "0", "--invalidate-digital-signatures"]
    if cleaned:
        arguments += [*PLUGIN, *["--lineclean-report", str(work)] * views, *flags]
    else:
        arguments += _without_plugin_flags(flags)
    with scratch_folder() as scratch:
        arguments += [
            *record.flags(words=True),
            "--sidecar",
            str(sidecar := scratch / "sidecar.txt"),
        ]
        run_ocrmypdf(pdf, scratch / "out.pdf", arguments, scratch)
        return Run(split_sidecar(sidecar.read_text("utf-8")), record)
