"""Limit OpenCV and BLAS to one thread while a page runs, as OCRmyPDF uses all cores already."""

import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import cache

import cv2
from threadpoolctl import ThreadpoolController

_lock, _restore, _pages = threading.Lock(), ExitStack(), 0


@cache
def _pools() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def one_thread() -> Iterator[None]:
    """Hold the process to one thread. The first page sets the limit, and the last lifts it."""
    global _pages
    with _lock:
        if not _pages:
            _restore.callback(cv2.setNumThreads, cv2.getNumThreads())
            cv2.setNumThreads(1)
            _restore.enter_context(_pools().limit(limits=1, user_api="blas"))
        _pages += 1
    try:
        yield
    finally:
        with _lock:
            _pages -= 1
            if not _pages:
                _restore.close()
