"""How large a truth may be. Each limit is checked before the work that it bounds."""

from typing import NoReturn

from ...core.errors import LinecleanError

MAX_BYTES = 50_000_000  # of a file, and of what is read from it once unpacked
MAX_PAGE_BYTES = 5_000_000  # of one PDF page, unpacked; PDFium needs forty times as much memory
MAX_CHARACTERS = 5_000_000  # about 2,000 pages; scoring slows with the square of the length
MAX_ELEMENTS = 1_000_000  # of XML or HTML, or groups of RTF
MAX_DEPTH = 256  # of those, and of a PDF's forms; it is libxml2's limit


def check_size(size: int, when: str = "") -> None:
    if size > MAX_BYTES:
        raise LinecleanError(f"{when}it is over the limit of {MAX_BYTES // 10**6} MB for a truth")


def check_length(characters: int) -> None:
    if characters > MAX_CHARACTERS:
        raise LinecleanError(f"it is over the limit of {MAX_CHARACTERS:,} characters")


def check_elements(count: int) -> None:
    if count > MAX_ELEMENTS:
        raise LinecleanError(f"it is over the limit of {MAX_ELEMENTS:,} elements")


def check_depth(depth: int) -> None:
    if depth > MAX_DEPTH:
        refuse_depth()


def refuse_depth() -> NoReturn:
    raise LinecleanError(f"it is nested over the limit of {MAX_DEPTH} levels, or is left unclosed")
