"""Write a file so that it appears whole or not at all."""

import os
import signal
import threading
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import LinecleanError

PARTIAL_PREFIX = ".lineclean-partial-"


@contextmanager
def atomic(path: Path, staging: Path | None = None) -> Iterator[Path]:
    """Yield a path to write to, in `staging` or beside `path`. On success it becomes `path`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = (staging or path.parent) / (PARTIAL_PREFIX + uuid.uuid4().hex)
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def undisturbed() -> Iterator[None]:
    """Put off a SIGTERM that would end the process on the spot, until the files are written."""
    main, told = threading.current_thread() is threading.main_thread(), list[int]()
    if not main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, lambda number, _: told.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if told:
            signal.raise_signal(signal.SIGTERM)


def check_writable(path: Path, spare: Iterable[Path]) -> None:
    """Refuse, before any work is done, an output that cannot be written or is one of `spare`."""
    if path.is_dir():
        raise LinecleanError(f"{path}: this is a folder; name a file")
    if path.exists() and any(other.exists() and path.samefile(other) for other in spare):
        raise LinecleanError(f"{path}: this is an input; name another file")
    folder = next(parent for parent in path.absolute().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise LinecleanError(f"{path}: cannot write in {folder}")


def write_text(path: Path, text: str) -> None:
    with atomic(path) as partial:
        # A file name that is not valid Unicode must not cost the whole report.
        partial.write_text(text, encoding="utf-8", errors="replace")
