"""Run the `ocrmypdf` command in a process of its own, which never outlives its caller."""

import contextlib
import errno
import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from ocrmypdf import ExitCode

from .errors import LinecleanError, PassingError
from .watchdog import guarded, kill_group

PLUGIN = ("--plugin", "ocrmypdf_lineclean")
POLL = 0.3  # seconds between checks that a run is still wanted

# -P keeps the current folder out of the module path.
_PYTHON = (sys.executable, "-P")
_HINTS = {
    ExitCode.already_done_ocr: "it already has text; add `-- --skip-text` or `-- --redo-ocr`",
    ExitCode.encrypted_pdf: "the PDF is encrypted; decrypt it first, as with `qpdf --decrypt`",
}
# A full disk shows as nearly any other failure, of OCRmyPDF or of a program that it starts.
_FAULTS_OF_THE_FILE = (ExitCode.input_file, *_HINTS)


class ExtraOutputs(NamedTuple):
    """The further outputs that the flags ask for; each is a path, or empty."""

    sidecar: str
    report: str


def check_platform(command: str) -> None:
    if sys.platform == "win32":
        raise LinecleanError(
            f"{command} needs the process groups and file locks of Linux or macOS. On Windows, "
            "run it in WSL; `ocrmypdf --plugin ocrmypdf_lineclean` needs neither"
        )


def check_flags(flags: Sequence[str], folder: Path | None = None) -> ExtraOutputs:
    """Return the outputs that `flags` ask for. Raises for a wrong flag or a missing language."""
    command = [*_PYTHON, "-m", f"{__package__}.flag_check", "in.pdf", "out.pdf", *PLUGIN, *flags]
    result = subprocess.run(command, capture_output=True, text=True, errors="replace", cwd=folder)
    if result.returncode:
        raise LinecleanError(" ".join(result.stderr.rpartition(": error: ")[2].split()))
    _, checked, asked = ("\n" + result.stdout).rpartition("\nasked ")
    if not checked:
        raise LinecleanError(f"with these flags OCRmyPDF reads no file: {' '.join(flags)}")
    return ExtraOutputs(*json.loads(asked))


def run_ocrmypdf(
    source: Path,
    target: Path,
    flags: Sequence[str],
    scratch: Path,
    timeout: float | None = None,
    folder: Path | None = None,
    wanted: Callable[[], bool] = lambda: True,
) -> str:
    """Return OCRmyPDF's log, or raise LinecleanError with the cause in one line.

    Its temporary files go to `scratch`, and paths in `flags` are relative to `folder`. It is
    stopped, with its Tesseract and Ghostscript children, as soon as `wanted` says no.
    """
    started, environment = time.monotonic(), {**os.environ, "TMPDIR": str(scratch)}
    # Dask's workers set this. With it, glibc gets every large array anew from the kernel.
    environment.pop("MALLOC_TRIM_THRESHOLD_", None)
    with (
        subprocess.Popen(
            # An absolute path has no leading dash.
            [*_PYTHON, "-m", "ocrmypdf", str(source.absolute()), str(target.absolute()), *flags],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            cwd=folder,
            env=environment,
            start_new_session=True,
        ) as process,
        guarded(process.pid),
    ):
        log = None
        try:
            while log is None:
                if not wanted():
                    raise LinecleanError("the run was stopped")
                if timeout and time.monotonic() - started > timeout:
                    raise LinecleanError(f"timed out after {timeout:g} s; see --timeout")
                if process.poll():  # its children would keep the log open
                    kill_group(process.pid)
                with contextlib.suppress(subprocess.TimeoutExpired):
                    log = process.communicate(timeout=POLL)[1]
        finally:
            if process.returncode != 0:
                kill_group(process.pid)
    if process.returncode:
        no_room = any(os.strerror(number) in log for number in (errno.ENOSPC, errno.EDQUOT))
        lasting = process.returncode in _FAULTS_OF_THE_FILE and not no_room
        raise (LinecleanError if lasting else PassingError)(_cause(process.returncode, log))
    return log


def _cause(code: int, log: str) -> str:
    """Return in one line why OCRmyPDF ended with that exit code."""
    if code < 0:
        return f"OCRmyPDF was killed by {signal.Signals(-code).name}"
    if code in _HINTS:
        return _HINTS[ExitCode(code)]
    lines = [line for line in log.splitlines() if line.strip() and "lineclean: " not in line]
    # A message may run over several lines, from the last that names an error.
    start = max((n for n, line in enumerate(lines) if "error" in line.lower()), default=0)
    message = " ".join(" ".join(lines[start:]).split()) or "no message"
    return f"OCRmyPDF failed with exit code {code}: {message}"
