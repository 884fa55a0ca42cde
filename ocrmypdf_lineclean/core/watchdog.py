"""Ends process groups and removes folders that a killed program would leave behind.

This file is also the watchdog's program. It learns of the death when its standard input closes,
and it imports only the standard library, to start at once.
"""

import contextlib
import json
import os
import shutil
import signal
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from pathlib import Path

DYING_TIME = 0.3  # seconds in which a killed process may still write a file

_lock = threading.Lock()
_guarded: set[int | str] = set()
_watchdog: subprocess.Popen[bytes] | None = None


def kill_group(group: int) -> None:
    with contextlib.suppress(ProcessLookupError, PermissionError):
        os.killpg(group, signal.SIGKILL)


def _tell() -> None:
    global _watchdog
    if _watchdog is None or _watchdog.poll() is not None:
        _watchdog = subprocess.Popen(
            [sys.executable, "-I", "-S", __file__],
            bufsize=0,
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            start_new_session=True,  # out of reach of what is sent to the terminal's group
        )
    if _watchdog.stdin:
        with contextlib.suppress(BrokenPipeError):
            _watchdog.stdin.write(json.dumps([*_guarded]).encode() + b"\n")


@contextlib.contextmanager
def guarded(item: int | str) -> Iterator[None]:
    """If this process dies meanwhile, end the process group or remove the folder `item`."""
    with _lock:
        _guarded.add(item)
        _tell()
    try:
        yield
    finally:
        with _lock:
            _guarded.discard(item)
            _tell()


@contextlib.contextmanager
def scratch_folder(prefix: str = "lineclean-", parent: Path | None = None) -> Iterator[Path]:
    """Yield a temporary folder that goes even if this process is killed."""
    folder = Path(parent or tempfile.gettempdir(), prefix + os.urandom(8).hex()).absolute()
    with guarded(str(folder)):
        folder.mkdir(mode=0o700)
        try:
            yield folder
        finally:
            shutil.rmtree(folder, ignore_errors=True)


def _watch() -> None:
    items: list[int | str] = []
    for line in sys.stdin:
        items = json.loads(line) if line.endswith("\n") else items
    for group in (item for item in items if isinstance(item, int)):
        kill_group(group)
    time.sleep(DYING_TIME if items else 0)
    for folder in (item for item in items if isinstance(item, str)):
        shutil.rmtree(folder, ignore_errors=True)


if __name__ == "__main__":
    _watch()
