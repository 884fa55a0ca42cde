"""Run a command's `main` in a fork of a process that has made its imports already.

Those imports take longer than reading a small page does.
"""

import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

_context = multiprocessing.get_context("forkserver")
_context.set_forkserver_preload([__name__, "tests.preloaded"])


def _main(function, arguments, environment, streams):
    os.environ.clear()
    os.environ.update(environment)
    tempfile.tempdir = None
    for number, path in enumerate(streams, 1):
        os.dup2(os.open(path, os.O_WRONLY | os.O_CREAT), number)
    sys.exit(int(function(*arguments)))


def call(function, *arguments):
    """Its result is the exit code."""
    with tempfile.TemporaryDirectory() as folder:
        streams = Path(folder, "out"), Path(folder, "err")
        process = _context.Process(
            target=_main, args=(function, arguments, dict(os.environ), streams)
        )
        process.start()
        process.join()
        texts = (path.read_text(errors="replace") for path in streams)
        return subprocess.CompletedProcess(arguments, process.exitcode, *texts)


def ocrmypdf(*command):
    from ocrmypdf.__main__ import run

    sys.argv = [*command]
    return run(sys.argv[1:])


def lineclean(*arguments):
    from ocrmypdf_lineclean.cli import main

    return main([*arguments])
