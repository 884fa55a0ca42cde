"""Run OCRmyPDF in each of the set-ups that are compared, and measure what it cost."""

from __future__ import annotations

import compileall
import functools
import os
import subprocess
import sys
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ocrmypdf_lineclean.core.command import PLUGIN
from ocrmypdf_lineclean.core.settings import STAGES

from .recogniser import models_folder
from .release import ROOT, release_folder

# Whatever the page's language: this selects the bundled model, which reads Latin script too.
RAPIDOCR = ("--plugin", "ocrmypdf_rapidocr", "-l", "chi_sim")
SYSTEMS: dict[str, tuple[str, ...]] = {
    "plain": (),
    "clean-deskew": ("--clean", "--deskew", "--tesseract-thresholding", "sauvola"),
    "opening": ("--plugin", "benchmarks.rivals"),
    "release": PLUGIN,  # the last one
    "plugin": PLUGIN,  # without the recogniser, as are all others but the next two
    "recogniser": PLUGIN,
    "release-recogniser": PLUGIN,
    "harmful": (*PLUGIN, "--plugin", "benchmarks.harmful", "--lineclean-second-look", "off"),
    "no-second-look": (*PLUGIN, "--lineclean-second-look", "off"),
    **{f"no-{stage}": (*PLUGIN, "--lineclean-skip", stage) for stage in STAGES},
    "ceiling": (),  # plain, on the undamaged page
    "rapidocr": RAPIDOCR,
    "rapidocr-plugin": (*RAPIDOCR, *PLUGIN),
}
RELEASED = {"plugin": "release", "recogniser": "release-recogniser"}  # each with the released code
# Their results owe nothing to the code in this tree.
UNCHANGING = ("plain", "clean-deskew", "ceiling", "rapidocr")


@dataclass(frozen=True)
class Cost:
    cpu: float  # seconds, children included
    peak: float  # MB, of the largest process
    wall: float  # seconds


@functools.cache
def _compiled(folder: Path) -> Path:
    """`folder`, with its package compiled as installing does, so that no run pays for that."""
    compileall.compile_dir(folder / "ocrmypdf_lineclean", quiet=2)
    return folder


def measured(command: Sequence[str | Path], system: str = "plugin") -> Cost:
    """Run `command` with the code and the models of `system`."""
    code = _compiled(release_folder() if system in RELEASED.values() else ROOT)
    environment = {
        **os.environ,
        "OMP_THREAD_LIMIT": "1",
        "PYTHONPATH": os.pathsep.join(filter(None, [str(code), os.environ.get("PYTHONPATH")])),
        "PYTHONSAFEPATH": "1",  # or the working directory's code would come first
        "LINECLEAN_MODELS": str(models_folder()) if system.endswith("recogniser") else "none",
    }
    # A child's peak starts at its parent's size, so the command is started from a small process.
    meter = (
        "import resource as r, subprocess as s, sys;"
        "s.run(sys.argv[1:], check=True, stdout=s.DEVNULL);"
        "u = r.getrusage(r.RUSAGE_CHILDREN); print(u.ru_utime + u.ru_stime, u.ru_maxrss)"
    )
    started = time.monotonic()
    result = subprocess.run(
        [sys.executable, "-c", meter, *command], env=environment, capture_output=True, text=True
    )
    if result.returncode:
        raise RuntimeError(f"{' '.join(map(str, command))} failed:\n{result.stderr}")
    cpu, peak = map(float, result.stdout.split())
    return Cost(
        cpu, peak / (2**20 if sys.platform == "darwin" else 2**10), time.monotonic() - started
    )


def baseline(system: str) -> str:
    """The system with the same engine and no cleaning."""
    return "rapidocr" if system.startswith("rapidocr") else "plain"


def ocr(
    pdf: Path,
    system: str,
    language: str = "eng",
    text_only: bool = False,
    flags: Sequence[str] = (),
) -> tuple[list[str], Cost]:
    """Each page's text, and the cost of the whole run. The output lies beside `pdf`."""
    output, sidecar = pdf.with_suffix(f".{system}.pdf"), pdf.with_suffix(f".{system}.txt")
    flags = ["-q", "-j1", "--sidecar", str(sidecar), *SYSTEMS[system], *flags]
    flags += [] if "-l" in flags else ["-l", language]
    files = ["--output-type", "none", pdf, "-"] if text_only else [pdf, output]
    cost = measured([sys.executable, "-m", "ocrmypdf", *flags, *files], system)
    return sidecar.read_text("utf-8").split("\f"), cost
