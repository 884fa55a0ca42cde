"""Find the truth files of a document in a folder."""

import re
from pathlib import Path

from ...core.errors import LinecleanError

# In the order in which they are preferred.
_TEXT = (".gt.txt", ".txt", ".hocr", ".html", ".alto.xml", ".page.xml", ".xml")
SUFFIXES = (*_TEXT, ".docx", ".odt", ".ods", ".rtf", ".csv", ".tsv", ".gt.pdf", ".pdf")


def find_truth(folder: Path, name: Path, document: Path, alone: bool) -> list[Path]:
    """One file for the whole of `document`, or one for each of its pages.

    `name` is its path within the input folder. If it is `alone`, all of `folder` may be its pages.
    """
    parents = [*dict.fromkeys((folder / name.parent, folder))]
    for parent in parents:
        files = {path.name.lower(): path for path in _files(parent, document)}
        for wanted in (stem + suffix for suffix in SUFFIXES for stem in (name.stem, name.name)):
            if path := files.get(wanted.lower()):
                exact = parent / wanted
                return [exact if exact in _files(parent, document) else path]
    own = [parent / stem for parent in parents for stem in (name.stem, name.name)]
    for parent in own + [folder] * alone:
        files_there = _files(parent, document)
        numbered = re.compile(re.escape(name.stem) + r"[\W_]\D*\d", re.IGNORECASE)
        for suffix in SUFFIXES:
            pages = [path for path in files_there if path.name.lower().endswith(suffix)]
            pages = [path for path in pages if numbered.match(path.name)] or pages
            # A file without a number is a note, or the truth of another document.
            if pages := [path for path in pages if re.search(r"\d", path.name)]:
                return sorted(pages, key=_natural)
    raise LinecleanError(f"{name}: no truth in {folder}; expected {name.stem}.gt.txt")


def _files(folder: Path, document: Path) -> list[Path]:
    """Without the document itself, hidden files, and Word's lock files."""
    paths = (path for path in folder.glob("*") if not path.name.startswith((".", "~$")))
    return [path for path in paths if path.is_file() and not path.samefile(document)]


def _natural(path: Path) -> list[tuple[str, int]]:
    """So that page2 comes before page10."""
    return [(a.lower(), int(b or 0)) for a, b in re.findall(r"(\D*)(\d*)", path.name)]
