"""Run a command's `main` in a fork of a process that has made its imports already.

Those imports take longer than reading a small page does.
"""

import io
import multiprocessing
import os
import subprocess
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from importlib import import_module
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import patch

from ocrmypdf_lineclean import LinecleanError, cli
from ocrmypdf_lineclean.core import command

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


def ocrmypdf(*arguments):
    from ocrmypdf.__main__ import run

    sys.argv = [*arguments]
    return run(sys.argv[1:])


def _module(name, *arguments):
    sys.argv = [name, *arguments]
    return import_module(name).main() or 0


def _check(arguments, **_):
    """In the place of `subprocess.run`, for `python -P -m MODULE ...`."""
    return call(_module, *arguments[3:])


def _run_ocrmypdf(source, target, flags, *_):
    result = call(ocrmypdf, "ocrmypdf", str(source), str(target), *flags)
    if result.returncode:
        raise LinecleanError(command._cause(result.returncode, result.stderr))
    return result.stderr


def lineclean(*arguments):
    """In this process, with forks for the programs that it would start."""
    with (
        patch.object(command, "subprocess", SimpleNamespace(run=_check)),
        patch("ocrmypdf_lineclean.batch.jobs.run_ocrmypdf", _run_ocrmypdf),
        patch("ocrmypdf_lineclean.compare.runs.run_ocrmypdf", _run_ocrmypdf),
        patch("signal.signal"),
        redirect_stdout(io.StringIO()) as out,
        redirect_stderr(io.StringIO()) as err,
    ):
        try:
            code = cli.main([*arguments])
        except SystemExit as ended:
            code = ended.code
    return subprocess.CompletedProcess(arguments, code, out.getvalue(), err.getvalue())
