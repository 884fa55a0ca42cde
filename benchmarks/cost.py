"""Speed and memory, as ratios within one run."""

from __future__ import annotations

import sys
from pathlib import Path

import cv2
import numpy as np
from PIL import Image

from ocrmypdf_lineclean.core.command import PLUGIN
from synthetic import corpus, kinds
from synthetic.hands import Hands
from synthetic.pdfs import write_pdf

from .accuracy import Table
from .systems import Cost, measured, ocr

A4 = (2480, 3508)  # pixels at 300 dpi
FORMS = {
    "filled in by hand": [("plain", "form", "form"), ("form", "plain", "comb")],
    "ruled or marked all over": [("form", "pen-colour", "comb"), ("stamp", "table", "form")],
}
_CLEAN = (
    "import sys, cv2, ocrmypdf_lineclean as lc; from PIL import Image; cv2.setNumThreads(1);"
    "import threadpoolctl; threadpoolctl.threadpool_limits(1);"
    "Image.MAX_IMAGE_PIXELS = None; r = lc.clean_page(Image.open(sys.argv[1])); r.image; r.layout()"
)


def _sheet(names: tuple[str, ...], hands: Hands, dpi: int) -> Image.Image:
    """An A4 colour page made of generated ones."""
    sheet = Image.new("RGB", A4, (245, 240, 228))
    for index, kind in enumerate(names):
        part = kinds.generate(kind, index, hands).image.convert("RGB").crop((100, 100, 1900, 1230))
        sheet.paste(part, (340, 60 + 1130 * index))
    sheet = sheet.resize((A4[0] * dpi // 300, A4[1] * dpi // 300), Image.Resampling.LANCZOS)
    sheet.info["dpi"] = (dpi, dpi)
    return sheet


def whole_runs(folder: Path | None, work: Path) -> Table:
    hands, jobs = Hands(folder), []
    for name, sheets in FORMS.items():
        forms = [work / f"{'-'.join(names)}.jpg" for names in sheets]
        for path, names in zip(forms, sheets, strict=True):
            _sheet(names, hands, 200).save(path, dpi=(200, 200), quality=85)
        jobs.append((f"200 dpi colour forms, {name}", forms * 2, "eng"))
    if folder:
        large = [
            p for p in corpus.files(folder, "typescripts") if np.prod(Image.open(p).size) > 2e7
        ]
        jobs += [("one-bit book pages", corpus.files(folder, "books")[::4], "eng")]
        jobs += [("typescripts over 20 megapixels", large[:3], "fra")]
    table = [["Whole `ocrmypdf` run", "Pages", "CPU, plain", "CPU ratio"]]
    for name, paths, language in jobs:
        pdf = write_pdf(list(paths), work / "cost.pdf")
        plain, plugin = (ocr(pdf, system, language)[1].cpu for system in ("plain", "plugin"))
        table.append([name, str(len(paths)), f"{plain:.1f} s", f"{plugin / plain:.2f}"])
    return table


def growth(folder: Path | None, work: Path) -> Table:
    page = np.asarray(_sheet(("pen-colour", "table", "stamp"), Hands(folder), 300))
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
    """The engine is switched off, so that the plugin's own memory is what shows."""
    samples = [
        kinds.generate("underline", seed).image.crop((100, 100, 700 + 40 * seed, 400))
        for seed in range(10)
    ]
    table = [["Long document", "Peak MB, plain", "Peak MB"]]
    for count in (pages // 10, pages):
        pdf = write_pdf([samples[index % 10] for index in range(count)], work / "long.pdf")
        command = [sys.executable, "-m", "ocrmypdf", pdf, work / "long-out.pdf", "-q", "-j1"]
        command += ["--ocr-engine", "none", "--output-type", "pdf", "-O0"]
        peaks = (measured([*command, *flags]).peak for flags in ((), PLUGIN))
        table.append([f"{count} pages", *(f"{peak:.0f}" for peak in peaks)])
    return table


def start_up() -> Table:
    def cost(*flags: str) -> Cost:
        return measured([sys.executable, "-m", "ocrmypdf", *flags, "--help"])

    plain, plugin = np.min([(cost().cpu, cost(*PLUGIN).cpu) for _ in range(5)], 0)
    return [
        ["`ocrmypdf --help`", "CPU"],
        ["plain", f"{plain:.2f} s"],
        ["with the plugin", f"{plugin:.2f} s"],
    ]
