"""Whether viewers find the phrases of a bent page, and whether its words lie on their ink."""

from __future__ import annotations

import subprocess
from itertools import pairwise
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image

from synthetic import corpus, kinds
from synthetic.pdfs import write_pdf

from .accuracy import Table
from .systems import ocr
from .text_layer import share_on_their_ink

PDF_JS = Path("/usr/share/javascript/pdf/build/pdf.js")  # Debian's libjs-pdf
KINDS = ("wavy", "curl", "multiskew", "askew", "photo")


def phrases_found(pdf: Path, sidecar: str) -> dict[str, float]:
    """The share of the sidecar's two-word phrases that each program finds on the first page."""
    phrases = [" ".join(pair) for line in sidecar.splitlines() for pair in pairwise(line.split())]
    page = pypdfium2.PdfDocument(pdf)[0].get_textpage()
    found = {"pdfium": [bool(page.search(phrase).get_next()) for phrase in phrases]}
    commands: dict[str, list[str | Path]] = {
        "pdf.js": ["node", Path(__file__).with_name("pdfjs_text.js"), PDF_JS, pdf],
        "pdftotext -layout": ["pdftotext", "-layout", "-l", "1", pdf, "-"],
    }
    for name, command in commands.items():
        text = " ".join(subprocess.check_output(command, text=True).split())
        found[name] = [phrase in text for phrase in phrases]
    return {name: float(np.mean(hits)) for name, hits in found.items()}


def searches(folder: Path | None, count: int, work: Path) -> Table:
    """Real photos have no true boxes, so only their phrases are counted."""
    rows = []
    generated = {kind: [kinds.generate(kind, seed) for seed in range(count)] for kind in KINDS}
    for kind, pages in generated.items():
        shares = []
        for page in pages:
            output, text = _read(page.image, work)
            shares.append([share_on_their_ink(page, output), *phrases_found(output, text).values()])
        rows.append([kind, *(f"{share:.1%}" for share in np.mean(shares, 0))])
    if photos := corpus.half(folder, "invoices", tuning=False) if folder else []:
        shares = [[*phrases_found(*_read(photo, work)).values()] for photo in photos]
        rows.append(["invoices", "", *(f"{share:.1%}" for share in np.mean(shares, 0))])
    return [["Kind", "On their ink", "pdfium", "pdf.js", "pdftotext -layout"], *rows]


def _read(page: Path | Image.Image, work: Path) -> tuple[Path, str]:
    """Return the plugin's PDF and its text."""
    text = ocr(pdf := write_pdf([page], work / "search.pdf"), "plugin")[0][0]
    return pdf.with_suffix(".plugin.pdf"), text
