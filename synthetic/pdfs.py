"""Bind page images into one PDF."""

from __future__ import annotations

import tempfile
from pathlib import Path

import pikepdf
from PIL import Image

from ocrmypdf_lineclean.core.pdfs import image_to_pdf


def write_pdf(pages: list[Path | Image.Image], target: Path) -> Path:
    """Of a scan that is a PDF already, the first page is taken."""
    with tempfile.TemporaryDirectory() as folder, pikepdf.new() as whole:
        parts = []
        for index, page in enumerate(pages):
            if isinstance(page, Path) and page.suffix == ".pdf":
                parts.append(pikepdf.open(page))
                whole.pages.append(parts[-1].pages[0])
                continue
            if isinstance(page, Image.Image):
                page.save(Path(folder, "page.png"), dpi=page.info["dpi"], compress_level=0)
            part = Path(folder, f"{index}.pdf")
            image_to_pdf(page if isinstance(page, Path) else Path(folder, "page.png"), part)
            parts.append(pikepdf.open(part))
            whole.pages.extend(parts[-1].pages)
        whole.save(target)
    return target
