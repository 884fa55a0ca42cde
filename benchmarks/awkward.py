"""Do awkward PDFs end with the same exit code, and look the same, with the plugin as without?"""

from __future__ import annotations

import hashlib
import subprocess
import sys
from pathlib import Path

import pypdfium2
from ocrmypdf import ExitCode

from ocrmypdf_lineclean.core.command import PLUGIN

from .accuracy import Table

LONGEST_SIDE = 1500  # pixels, of the pictures that are compared


def _outcome(source: Path, target: Path, *flags: str) -> tuple[int, list[str], bool]:
    """The exit code, a digest of each visible page, and whether cleaning failed on any."""
    command = [sys.executable, "-m", "ocrmypdf", source, target, *flags]
    result = subprocess.run(command, capture_output=True, text=True)
    if result.returncode == ExitCode.already_done_ocr and "--force-ocr" not in flags:
        return _outcome(source, target, *flags, "--force-ocr")
    pages = [] if result.returncode else pypdfium2.PdfDocument(target.read_bytes())
    pictures = (page.render(LONGEST_SIDE / max(page.get_size())).to_numpy() for page in pages)
    digests = [hashlib.sha256(picture.tobytes()).hexdigest() for picture in pictures]
    return result.returncode, digests, "uncleaned" in result.stderr


def awkward_pdfs(folder: Path, work: Path) -> Table:
    paths, different, uncleaned = sorted((folder / "pdfs").glob("*.pdf")), [], []
    for path in paths:
        plain, plugin = (_outcome(path, work / "awkward.pdf", *flags) for flags in ((), PLUGIN))
        different += [path.name] * (plain[:2] != plugin[:2])
        uncleaned += [path.name] * plugin[2]
    return [
        ["PDFs", "Another exit code or visible page", "With a page handed on uncleaned"],
        [str(len(paths)), ", ".join(different) or "none", ", ".join(uncleaned) or "none"],
    ]
