"""What one hook leaves for a later one. Hooks may run in other threads or processes, so it is
kept in the run's private work folder, under the page's own prefix.
"""

import pickle
from pathlib import Path
from typing import Any

REVISER = "reviser"
SCAN_DPI = "dpi"
RETOUCH = "retouch"


def beside(page_file: Path, name: str) -> Path:
    """Another work file of the page that `page_file` belongs to."""
    return page_file.with_name(f"{page_file.name.partition('_')[0]}_{name}")


def _path(page_file: Path, name: str) -> Path:
    return beside(page_file, f"lineclean_{name}.pickle")


def leave(page_file: Path, name: str, value: object) -> None:
    """Store `value` for the page that the work file `page_file` belongs to."""
    with _path(page_file, name).open("wb") as file:
        pickle.dump(value, file, pickle.HIGHEST_PROTOCOL)


def take(page_file: Path, name: str) -> Any:
    """Return and remove what was left; None if nothing was."""
    path = _path(page_file, name)
    if not path.exists():
        return None
    with path.open("rb") as file:
        value = pickle.load(file)
    path.unlink()
    return value
