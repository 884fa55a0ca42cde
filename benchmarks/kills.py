"""Does a batch survive kills: of its Dask workers, or of itself while it watches a folder?"""

from __future__ import annotations

import json
import subprocess
import sys
import threading
import time
from collections import defaultdict
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pypdfium2
from PIL import Image, ImageDraw

from synthetic import fonts
from synthetic.dice import Dice
from synthetic.pdfs import write_pdf

from .accuracy import Table

WORKERS = 2
PAUSES = (4, 14)  # seconds between kills
LIVES, SLOW = (10, 40), 0.15  # of a watcher, in seconds; the share of its files that come slowly
MAX_TIME = 3600  # seconds


def _text(pdf: Path) -> str:
    return str(pypdfium2.PdfDocument(pdf)[0].get_textpage().get_text_bounded())


def _scans(folder: Path, files: int) -> list[Path]:
    folder.mkdir()
    font, paths = fonts.load(fonts.families(fonts.MEASURING["latin"])[0][0], 44), []
    for number in range(1000, 1000 + files):
        page = Image.new("L", (700, 150), 255)
        ImageDraw.Draw(page).text((40, 40), f"Invoice number {number}", 0, font)
        page.info["dpi"] = (300, 300)
        paths.append(write_pdf([page], folder / f"{number}.pdf"))
    return paths


def _arrive(scans: list[Path], folder: Path, dice: Dice) -> None:
    """Some come in two halves, and are closed in between, as over a network."""
    for scan in scans:
        data = scan.read_bytes()
        if dice.chance(SLOW):
            (folder / scan.name).write_bytes(data[: len(data) // 2])
            threading.Timer(dice.between(*PAUSES), (folder / scan.name).write_bytes, [data]).start()
        else:
            (folder / scan.name).write_bytes(data)
        time.sleep(dice.between(0, 1))


def watched_kills(work: Path, files: int) -> Table:
    inputs, outputs, dice = work / "watched-in", work / "watched-out", Dice("watched")
    inputs.mkdir()
    scans = _scans(work / "watched-scans", files)
    threading.Thread(target=_arrive, args=(scans, inputs, Dice("arrivals")), daemon=True).start()
    command = [sys.executable, "-m", "ocrmypdf_lineclean", "batch", inputs, outputs, "--watch"]
    versions, kills, deadline = defaultdict(set), 0, time.monotonic() + MAX_TIME
    while len(versions) < files and time.monotonic() < deadline:
        watcher = subprocess.Popen(
            [*command, "--", "--output-type", "pdf"],
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
        )
        end = time.monotonic() + dice.between(*LIVES)
        while time.monotonic() < end and len(versions) < files:
            time.sleep(0.1)
            for path in outputs.glob("*.pdf"):
                versions[path].add(path.stat().st_mtime_ns)
        watcher.kill()
        watcher.wait()
        kills += 1
    whole = sum(_text(path).count(path.stem) == 1 for path in outputs.glob("*.pdf"))
    twice = sum(len(times) > 1 for times in versions.values())
    return [["Files", "Kills", "Whole", "Written twice"], [*map(str, (files, kills, whole, twice))]]


def random_kills(work: Path, files: int) -> Table:
    inputs, outputs, dice = work / "kills-in", work / "kills-out", Dice("kills")
    _scans(inputs, files)

    with ExitStack() as stack:

        def start(*arguments: str | Path) -> subprocess.Popen[bytes]:
            quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
            process = subprocess.Popen([sys.executable, "-m", *arguments], **quiet)
            stack.callback(process.kill)
            return process

        local = ("--scheduler-file", work / "scheduler.json", "--host", "127.0.0.1")
        local += ("--no-dashboard", "--dashboard-address", "127.0.0.1:0")
        worker = ("dask", "worker", "--nthreads", "1", "--no-nanny", *local)
        start("dask", "scheduler", "--port", "0", *local)
        workers, address = [start(*worker) for _ in range(WORKERS)], None
        deadline = time.monotonic() + MAX_TIME
        while not address and time.monotonic() < deadline:
            time.sleep(0.5)
            with suppress(OSError, ValueError):
                address = json.loads(local[1].read_text())["address"]
        batch = start("ocrmypdf_lineclean", "batch", inputs, outputs, "--scheduler", address)
        versions, kills, next_kill = defaultdict(set), 0, time.monotonic() + PAUSES[1]
        while batch.poll() is None and time.monotonic() < deadline:
            time.sleep(0.1)
            for path in outputs.glob("*.pdf"):
                versions[path].add(path.stat().st_mtime_ns)
            if time.monotonic() > next_kill:
                workers.pop(dice.whole(0, WORKERS - 1)).kill()
                workers.append(start(*worker))
                kills, next_kill = kills + 1, time.monotonic() + dice.between(*PAUSES)
    running = [
        process
        for process in psutil.process_iter(["cmdline"])
        if any(part.startswith(str(inputs)) for part in process.info["cmdline"] or ())
    ]
    whole = sum(_text(path).count(path.stem) == 1 for path in outputs.glob("*.pdf"))
    twice = sum(len(times) > 1 for times in versions.values())
    return [
        ["Files", "Workers killed", "Exit code", "Whole", "Written twice", "Left running"],
        [*map(str, (files, kills, batch.returncode, whole, twice, len(running)))],
    ]
