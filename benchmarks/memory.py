"""Peak memory, and how time and memory grow with a page's size and a document's length."""

from __future__ import annotations

import sys
from pathlib import Path

import cv2
import numpy as np
from PIL import Image, ImageOps

from ocrmypdf_lineclean.core.command import PLUGIN
from synthetic import corpus, kinds
from synthetic.hands import Hands
from synthetic.pdfs import write_pdf

from .accuracy import Table
from .cost import COMPARED, whole_run
from .systems import measured
from .tables import filled_page

A4 = (2480, 3508)  # pixels at 300 dpi
MARKED = ("pen-colour", "table", "stamp")
TENFOLD = 949  # dpi; ten times the pixels
_CLEAN = (
    "import sys, cv2, ocrmypdf_lineclean as lc; from PIL import Image; cv2.setNumThreads(1);"
    "import threadpoolctl; threadpoolctl.threadpool_limits(1);"
    "Image.MAX_IMAGE_PIXELS = None; r = lc.clean_page(Image.open(sys.argv[1])); r.image; r.layout()"
)


def _sheet(hands: Hands, dpi: int) -> Image.Image:
    """An A4 colour page made of generated ones."""
    sheet = Image.new("RGB", A4, (245, 240, 228))
    for index, kind in enumerate(MARKED):
        page = kinds.generate(kind, index, hands).image
        part = page.convert("RGB").crop((100, 100, 1900, 1230))
        sheet.paste(part, (340, 60 + 1130 * index))
    sheet = sheet.resize((A4[0] * dpi // 300, A4[1] * dpi // 300), Image.Resampling.LANCZOS)
    sheet.info["dpi"] = (dpi, dpi)
    return sheet


def _thousand_cells() -> dict[int, Image.Image]:
    """By the size of their type. The smaller it is, the more a page is enlarged for cleaning."""
    pages = {8: filled_page(16, 63, False, (146, 52)), 5: filled_page(14, 72, False)}
    return {points: ImageOps.pad(page, A4, color=255) for points, page in pages.items()}


def one_page(folder: Path | None, work: Path) -> Table:
    """Of the command's largest process, which may be Tesseract."""
    pages = {"A real letter, one-bit": corpus.half(folder, "letters", False)[0]} if folder else {}
    for dpi in (300, TENFOLD):
        pages[f"Generated A4 in colour, {dpi} dpi"] = path = work / f"{dpi}.jpg"
        _sheet(Hands(folder), dpi).save(path, dpi=(dpi, dpi), quality=85)
    flags = {}
    for points, cells in _thousand_cells().items():
        name = f"A thousand cells in {points}-point type at A4, with a report"
        pages[name], flags[name] = work / f"{points}.png", ("--lineclean-report", str(work))
        cells.save(pages[name], dpi=(300, 300))
    table = [["One page", *(f"{system}: MB, CPU" for system in COMPARED)]]
    for name, path in pages.items():
        pdf = write_pdf([path], work / "page.pdf")
        costs = (whole_run(pdf, s, *flags.get(name, ()) * (s != "plain")) for s in COMPARED)
        table.append([name, *(f"{cost.peak:.0f}, {cost.cpu:.0f} s" for cost in costs)])
    return table


def growth(folder: Path | None, work: Path) -> Table:
    page = np.asarray(_sheet(Hands(folder), 300))
    specks, lines = np.full((2, 2 * A4[1], 2 * A4[0]), 255, np.uint8)
    specks[tuple(np.random.default_rng(0).integers(0, specks.shape, (1_000_000, 2)).T)] = 0
    lines[::7][:1000] = 0
    cases = {
        "A4 colour, 300 dpi": page,
        "ten of those in one image": np.tile(page, (2, 5, 1)),
        "a million specks": specks,
        "a thousand lines": lines,
    }
    table, first = [["`clean_page`", "Megapixels", "CPU a pixel, to A4", "Peak MB"]], None
    for name, pixels in cases.items():
        cv2.imwrite(str(work / "growth.png"), pixels)
        cost, size = (
            measured([sys.executable, "-c", _CLEAN, work / "growth.png"]),
            pixels.shape[0] * pixels.shape[1],
        )
        first = first or cost.cpu / size
        table.append(
            [name, f"{size / 1e6:.0f}", f"{cost.cpu / size / first:.2f}", f"{cost.peak:.0f}"]
        )
    return table


def long_document(work: Path, pages: int) -> Table:
    """Small pages and no engine, so that the plugin's own memory shows; a report makes it clean."""
    samples = [
        kinds.generate("underline", seed).image.crop((100, 100, 700 + 40 * seed, 400))
        for seed in range(10)
    ]
    table = [["Long document", "Peak MB, plain", "Peak MB"]]
    for count in (pages // 10, pages):
        pdf = write_pdf([samples[index % 10] for index in range(count)], work / "long.pdf")
        command = [sys.executable, "-m", "ocrmypdf", pdf, work / "long-out.pdf", "-q", "-j1"]
        command += ["--ocr-engine", "none", "--output-type", "pdf", "-O0"]
        plugin = (*PLUGIN, "--lineclean-report", work / "report")
        peaks = (measured([*command, *flags]).peak for flags in ((), plugin))
        table.append([f"{count} pages", *(f"{peak:.0f}" for peak in peaks)])
    return table
