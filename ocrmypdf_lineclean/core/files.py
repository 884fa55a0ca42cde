"""Write a file so that it appears whole or not at all."""

import os
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from .errors import LinecleanError

PARTIAL_PREFIX = ".lineclean-partial-"


@contextmanager
def atomic(path: Path) -> Iterator[Path]:
    """Yield a path beside `path` to write to; it takes `path`'s place if no error occurs."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(PARTIAL_PREFIX + uuid.uuid4().hex)
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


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
