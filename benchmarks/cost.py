"""Speed and memory, as ratios within one run."""

from __future__ import annotations

import compileall
import json
import sys
from collections.abc import Iterator
from pathlib import Path

import cv2
import numpy as np
import pikepdf
from PIL import Image

from ocrmypdf_lineclean.core.command import PLUGIN
from ocrmypdf_lineclean.core.pdfs import count_pages
from synthetic import corpus, kinds
from synthetic.hands import Hands
from synthetic.pdfs import write_pdf

from .accuracy import Table
from .stopwatch import PARTS
from .systems import ROOT, Cost, measured

A4 = (2480, 3508)  # pixels at 300 dpi
BY_HAND = (("plain", "form", "form"), ("form", "plain", "comb"))
LARGE, FAXES = "typescripts over 20 megapixels", "generated faxes, to `--oversample 300`"
_CLEAN = (
    "import sys, cv2, ocrmypdf_lineclean as lc; from PIL import Image; cv2.setNumThreads(1);"
    "import threadpoolctl; threadpoolctl.threadpool_limits(1);"
    "Image.MAX_IMAGE_PIXELS = None; r = lc.clean_page(Image.open(sys.argv[1])); r.image; r.layout()"
)


def _sheet(names: tuple[str, ...], hands: Hands, dpi: int, seed: int = 0) -> Image.Image:
    """An A4 colour page made of generated ones."""
    sheet = Image.new("RGB", A4, (245, 240, 228))
    for index, kind in enumerate(names):
        page = kinds.generate(kind, seed + index, hands).image
        part = page.convert("RGB").crop((100, 100, 1900, 1230))
        sheet.paste(part, (340, 60 + 1130 * index))
    sheet = sheet.resize((A4[0] * dpi // 300, A4[1] * dpi // 300), Image.Resampling.LANCZOS)
    sheet.info["dpi"] = (dpi, dpi)
    return sheet


def _spread(paths: list[Path], count: int) -> list[Path]:
    return [paths[n] for n in np.unique(np.linspace(0, len(paths) - 1, count).round().astype(int))]


def _documents(
    folder: Path | None, work: Path, count: int
) -> Iterator[tuple[str, Path, list[str]]]:
    """Each set as one PDF, with the flags for both runs."""
    hands, pdf = Hands(folder), work / "cost.pdf"
    if folder:
        for name in ("letters", "legal", "books", "typescripts", "receipts"):
            paths = _spread(corpus.half(folder, name, False), count)
            yield name, write_pdf([*paths], pdf), ["-l", corpus.language(paths[0])]
        typed = corpus.files(folder, "typescripts")
        large = [path for path in typed if np.prod(Image.open(path).size) > 2e7]
        yield LARGE, write_pdf([*_spread(large, count)], pdf), ["-l", "fra"]
        with pikepdf.new() as whole:
            parts = [*map(pikepdf.open, _spread(sorted((folder / "forms").glob("*.pdf")), count))]
            whole.pages.extend(part.pages[0] for part in parts)
            whole.save(pdf)
        yield "forms", pdf, ["--force-ocr"]
    forms = [work / f"form-{seed}.jpg" for seed in range(count)]
    for seed, path in enumerate(forms):
        _sheet(BY_HAND[seed % 2], hands, 200, seed).save(path, dpi=(200, 200), quality=85)
    yield "generated 200 dpi colour forms", write_pdf([*forms], pdf), []
    faxes = [kinds.generate("fax", seed, hands).image for seed in range(count)]
    yield FAXES, write_pdf([*faxes], pdf), []


def _whole(pdf: Path, *flags: str) -> Cost:
    return measured(
        [sys.executable, "-m", "ocrmypdf", "-q", "-j2", *flags, pdf, pdf.with_suffix(".out.pdf")]
    )


def _parts(pdf: Path, *flags: str) -> dict[str, float]:
    times = pdf.with_suffix(".json")
    command = [sys.executable, "-m", "benchmarks.stopwatch", times, "-q", *flags]
    measured([*command, pdf, pdf.with_suffix(".out.pdf")])
    return {**dict.fromkeys(PARTS, 0.0), **json.loads(times.read_text())}


def whole_runs(folder: Path | None, work: Path, count: int) -> tuple[Table, Table]:
    """The ratios, and each part of a run in percent of the plain run."""
    heads = "Set|Pages|Plain CPU a page|CPU ratio|Wall time ratio"
    compileall.compile_dir(ROOT / "ocrmypdf_lineclean", quiet=2)  # as installing it does
    ratios, shares = [heads.split("|")], [["Set", *PARTS]]
    for name, pdf, flags in _documents(folder, work, count):
        rival = [*flags, *("--oversample", "300") * (name == FAXES)]
        without, added = _whole(pdf, *rival), _whole(pdf, *flags, *PLUGIN)
        pages, growth = count_pages(pdf), (added.cpu / without.cpu, added.wall / without.wall)
        ratios.append(
            [name, str(pages), f"{without.cpu / pages:.1f} s", *(f"{g:.2f}" for g in growth)]
        )
        plain, plugin = _parts(pdf, *rival), _parts(pdf, *flags, *PLUGIN)
        base = sum(plain.values())
        cells = ([f"{100 * run[part] / base:.0f}" for run in (plain, plugin)] for part in PARTS)
        shares.append([name, *(new if old == "0" else f"{new} ({old})" for old, new in cells)])
    return ratios, shares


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


def start_up() -> Table:
    def cost(*flags: str) -> Cost:
        return measured([sys.executable, "-m", "ocrmypdf", *flags, "--help"])

    plain, plugin = np.min([(cost().cpu, cost(*PLUGIN).cpu) for _ in range(5)], 0)
    return [
        ["`ocrmypdf --help`", "CPU"],
        ["plain", f"{plain:.2f} s"],
        ["with the plugin", f"{plugin:.2f} s"],
    ]
