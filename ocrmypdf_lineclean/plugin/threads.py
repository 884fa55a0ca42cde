"""Keep a page to one thread, as OCRmyPDF runs one on each core, and leave the host as found."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager

import cv2
from threadpoolctl import threadpool_limits

_lock, _restore, _pages = threading.Lock(), ExitStack(), 0


@contextmanager
def one_thread() -> Iterator[None]:
    """The limits are the whole process's: the first page sets them and the last lifts them."""
    global _pages
    with _lock:
        if not _pages:
            _restore.callback(cv2.setNumThreads, cv2.getNumThreads())
            cv2.setNumThreads(1)
            _restore.enter_context(threadpool_limits(1, "blas"))
        _pages += 1
    try:
        yield
    finally:
        with _lock:
            _pages -= 1
            if not _pages:
                _restore.close()
