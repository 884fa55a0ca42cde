"""Run OCRmyPDF's command line in a fork of a process that has made its imports already.

Those imports take longer than reading a small page does.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload(
    [
        __name__,
        "ocrmypdf.__main__",
        "ocrmypdf.fpdf_renderer",
        "ocrmypdf_lineclean.plugin.page",
        "ocrmypdf_lineclean.plugin.lending",
    ]
)


def _main(command, environment, streams):
    from ocrmypdf.__main__ import run

    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir, sys.argv = None, command
    for number, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), number)
    sys.exit(int(run(command[1:])))


def run(command):
    with tempfile.TemporaryDirectory() as folder:
        streams = Path(folder, "out"), Path(folder, "err")
        process = _context.Process(target=_main, args=(command, dict(os.environ), streams))
        process.start()
        process.join()
        return subprocess.CompletedProcess(command, process.exitcode, *map(Path.read_text, streams))
