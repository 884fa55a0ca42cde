"""Write a file so that it appears whole or not at all, and no more open than its source."""

import os
import signal
import stat
import threading
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .errors import LinecleanError

PARTIAL_PREFIX = ".lineclean-partial-"
OPEN = 0o666  # permissions, of which the umask still takes its part


def shared_mode(sources: Iterable[Path]) -> int:
    """Return the permissions that all of `sources` grant. One that has gone limits nothing."""
    mode = OPEN
    for source in sources:
        with suppress(OSError):
            mode &= source.stat().st_mode
    return mode


def set_mode(new: Path, source_mode: int, replaced: Path) -> None:
    """Set the mode as `cp` does: a replaced file keeps its own, and others take their source's."""
    mode = replaced.stat().st_mode if replaced.is_file() else new.stat().st_mode & source_mode
    with suppress(PermissionError):  # FAT and some shares have one mode for all files
        new.chmod(mode & OPEN)


def narrow_mode(path: Path, mode: int) -> None:
    """Take from `path` the permissions that `mode` lacks."""
    with suppress(PermissionError):
        path.chmod(path.stat().st_mode & mode & OPEN)


@contextmanager
def atomic(path: Path, source_mode: int = OPEN, staging: Path | None = None) -> Iterator[Path]:
    """Yield a path to write to, in `staging` or beside `path`. On success it becomes `path`."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = (staging or path.parent) / (PARTIAL_PREFIX + uuid.uuid4().hex)
    try:
        partial.touch(source_mode & shared_mode([path]) | stat.S_IRUSR | stat.S_IWUSR)
        yield partial
        set_mode(partial, source_mode, path)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


@contextmanager
def undisturbed() -> Iterator[None]:
    """Put off a SIGTERM that would end the process on the spot, until the files are written."""
    main, received = threading.current_thread() is threading.main_thread(), list[int]()
    if not main or signal.getsignal(signal.SIGTERM) != signal.SIG_DFL:
        yield
        return
    signal.signal(signal.SIGTERM, lambda number, _: received.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if received:
            signal.raise_signal(signal.SIGTERM)


def check_writable(path: Path, spare: Iterable[Path]) -> None:
    """Refuse, before any work is done, an output that cannot be written or is one of `spare`."""
    if path.is_dir():
        raise LinecleanError(f"{path}: this is a folder; name a file")
    if path.exists() and any(other.exists() and path.samefile(other) for other in spare):
        raise LinecleanError(f"{path}: this is an input; name another file")
    folder = next(parent for parent in path.resolve().parents if parent.exists())
    if not folder.is_dir() or not os.access(folder, os.W_OK):
        raise LinecleanError(f"{path}: cannot write in {folder}")


def write_text(path: Path, text: str, source_mode: int = OPEN) -> None:
    with atomic(path, source_mode) as partial:
        # A file name that is not valid Unicode must not cost the whole report.
        partial.write_text(text, encoding="utf-8", errors="replace")
