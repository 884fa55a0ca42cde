"""Run OCRmyPDF in each of the set-ups that are compared, and measure what it cost."""

from __future__ import annotations

import os
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ocrmypdf_lineclean.command import PLUGIN
from ocrmypdf_lineclean.settings import STAGES

SYSTEMS: dict[str, tuple[str, ...]] = {
    "plain": (),
    "clean-deskew": ("--clean", "--deskew", "--tesseract-thresholding", "sauvola"),
    "opening": ("--plugin", "benchmarks.rivals"),
    "plugin": PLUGIN,
    **{f"no-{stage}": (*PLUGIN, "--lineclean-skip", stage) for stage in STAGES},
    "ceiling": (),  # plain, on the undamaged page
}
ROOT = Path(__file__).parent.parent


@dataclass(frozen=True)
class Cost:
    cpu: float  # seconds, children included
    peak: float  # MB, of the largest process


def measured(command: Sequence[str | Path]) -> Cost:
    environment = {**os.environ, "OMP_THREAD_LIMIT": "1", "PYTHONPATH": str(ROOT)}
    # A child's peak starts at its parent's size, so the command is started from a small process.
    meter = (
        "import resource as r, subprocess as s, sys;"
        "s.run(sys.argv[1:], check=True, stdout=s.DEVNULL);"
        "u = r.getrusage(r.RUSAGE_CHILDREN); print(u.ru_utime + u.ru_stime, u.ru_maxrss)"
    )
    result = subprocess.run(
        [sys.executable, "-c", meter, *command], env=environment, capture_output=True, text=True
    )
    if result.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{result.stderr}")
    cpu, peak = map(float, result.stdout.split())
    return Cost(cpu, peak / (2**20 if sys.platform == "darwin" else 2**10))


def ocr(pdf: Path, system: str, language: str = "eng") -> tuple[list[str], Cost]:
    """Each page's text, and the cost of the whole run. The output lies beside `pdf`."""
    output, sidecar = pdf.with_suffix(f".{system}.pdf"), pdf.with_suffix(f".{system}.txt")
    flags = ["-q", "-j1", "-l", language, "--sidecar", str(sidecar), *SYSTEMS[system]]
    cost = measured([sys.executable, "-m", "ocrmypdf", *flags, pdf, output])
    return sidecar.read_text("utf-8").split("\f"), cost
