"""Run the `ocrmypdf` command in a process of its own."""

import contextlib
import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from ocrmypdf import ExitCode

from .errors import LinecleanError

PLUGIN = ("--plugin", "ocrmypdf_lineclean")

_running: set[subprocess.Popen[str]] = set()
_HINTS = {
    ExitCode.already_done_ocr: "it already has text; add `-- --skip-text` or `-- --redo-ocr`",
    ExitCode.encrypted_pdf: "the PDF is encrypted; decrypt it first, as with `qpdf --decrypt`",
}


def _kill(process: subprocess.Popen[str]) -> None:
    """Stop OCRmyPDF together with its Tesseract and Ghostscript children."""
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(process.pid, signal.SIGKILL)


def kill_running() -> None:
    for process in list(_running):
        _kill(process)


def check_flags(flags: Sequence[str]) -> None:
    """Refuse flags that OCRmyPDF does not know, once, and not for every file."""
    parse = "import sys, ocrmypdf.cli as cli; cli.get_options_and_plugins(sys.argv[1:])"
    command = [sys.executable, "-P", "-c", parse, "in.pdf", "out.pdf", *PLUGIN, *flags]
    if flags and (result := subprocess.run(command, capture_output=True, text=True)).returncode:
        raise LinecleanError(_cause(result.returncode, result.stderr))


def run_ocrmypdf(
    source: Path,
    target: Path,
    flags: Sequence[str],
    scratch: Path,
    timeout: float | None = None,
    folder: Path | None = None,
) -> str:
    """Return OCRmyPDF's log, or raise LinecleanError with the cause in one line.

    Its temporary files go to `scratch`, and paths in `flags` are relative to `folder`.
    """
    # -P keeps the current folder out of the module path. An absolute path has no leading dash.
    command = [
        sys.executable,
        "-P",
        "-m",
        "ocrmypdf",
        str(source.absolute()),
        str(target.absolute()),
        *flags,
    ]
    with subprocess.Popen(
        command,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.PIPE,
        text=True,
        errors="replace",
        cwd=folder,
        env={**os.environ, "TMPDIR": str(scratch)},
        start_new_session=True,
    ) as process:
        _running.add(process)
        try:
            log = process.communicate(timeout=timeout)[1]
        except subprocess.TimeoutExpired:
            raise LinecleanError(f"timed out after {timeout:g} s; see --timeout") from None
        finally:
            _running.discard(process)
            if process.returncode != 0:
                _kill(process)
    if process.returncode:
        raise LinecleanError(_cause(process.returncode, log))
    return log


def _cause(code: int, log: str) -> str:
    if code < 0:
        return f"OCRmyPDF was killed by {signal.Signals(-code).name}"
    if code in _HINTS:
        return _HINTS[ExitCode(code)]
    lines = [
        line.strip() for line in log.splitlines() if line.strip() and "lineclean: page" not in line
    ]
    errors = [line for line in lines if "error" in line.lower()]
    return f"OCRmyPDF failed with exit code {code}: {(errors[-1:] or lines or ['no message'])[0]}"
