"""Clean scanned pages before OCR: `ocrmypdf --plugin ocrmypdf_lineclean in.pdf out.pdf`.

Importing this package loads neither OpenCV nor the model; the first page to be cleaned does.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from .core.errors import LinecleanError, PageTooLargeError
from .core.settings import STAGES, Settings
from .core.version import VERSION
from .plugin.hooks import (
    add_options,
    check_options,
    filter_ocr_image,
    filter_page_image,
    get_executor,
    get_ocr_engine,
    optimize_pdf,
    register_options,
)

if TYPE_CHECKING:
    from .cleaning.pipeline import clean_page
    from .cleaning.result import CleanResult
    from .core.findings import Finding
    from .core.geometry import CoordinateMap

__version__ = VERSION
__all__ = [
    "STAGES",
    "CleanResult",
    "CoordinateMap",
    "Finding",
    "LinecleanError",
    "PageTooLargeError",
    "Settings",
    "add_options",
    "check_options",
    "clean_page",
    "filter_ocr_image",
    "filter_page_image",
    "get_executor",
    "get_ocr_engine",
    "optimize_pdf",
    "register_options",
]

_LAZY = {
    "clean_page": ".cleaning.pipeline",
    "CleanResult": ".cleaning.result",
    "CoordinateMap": ".core.geometry",
    "Finding": ".core.findings",
}


def __getattr__(name: str) -> object:
    if name not in _LAZY:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(_LAZY[name], __name__), name)
