"""What one hook leaves for a later one. OCRmyPDF runs all of a page's hooks in one thread."""

import threading
from pathlib import Path
from typing import Any

PLAN, RETOUCH = "plan", "retouch"


class _Page(threading.local):
    def __init__(self) -> None:
        self.key: Path | None = None
        self.values: dict[str, object] = {}


class _Run(threading.local):
    folder: Path | None = None  # the work folder of the run that this thread started


_page, run = _Page(), _Run()


def beside(page_file: Path, name: str) -> Path:
    """Return another work file of the page that `page_file` belongs to."""
    return page_file.with_name(f"{page_file.name.partition('_')[0]}_{name}")


def page_number(page_file: Path) -> int:
    return int(page_file.name.partition("_")[0])


def leave(page_file: Path, name: str, value: object) -> None:
    """Keep `value` for the page that the work file `page_file` belongs to, until the next page."""
    if _page.key != beside(page_file, ""):
        _page.key, _page.values = beside(page_file, ""), {}
    _page.values[name] = value


def take(page_file: Path, name: str) -> Any:
    """Return and forget what was left; None if nothing was."""
    return _page.values.pop(name, None) if _page.key == beside(page_file, "") else None


def is_first_time(page_file: Path, name: str) -> bool:
    """Whether this is the run's first call with `name`, across threads and processes."""
    try:
        page_file.with_name(f"lineclean_{name}").touch(exist_ok=False)
    except OSError:
        return False
    return True
