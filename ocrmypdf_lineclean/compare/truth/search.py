"""Find the truth files of documents in a folder."""

import re
from functools import cache
from pathlib import Path

from natsort import natsorted, ns

from ...core.errors import LinecleanError

# In the order in which they are preferred.
_TEXT = (".gt.txt", ".txt", ".hocr", ".html", ".alto.xml", ".page.xml", ".xml")
SUFFIXES = (*_TEXT, ".docx", ".odt", ".ods", ".rtf", ".csv", ".tsv", ".gt.pdf", ".pdf")


class TruthFolder:
    """Each of its folders is listed once, however many documents there are."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._files_in = folder, cache(_files_by_name)

    def find(self, name: Path, document: Path, alone: bool) -> list[Path]:
        """Return one file for the whole of `document`, or one for each of its pages.

        `name` is its path within the input folder. If it is `alone`, all files may be its pages.
        """
        parents, stems = (self._folder / name.parent, self._folder), (name.stem, name.name)
        for parent in parents:
            for wanted in (stem + suffix for suffix in SUFFIXES for stem in stems):
                files = self._files_in(parent).get(wanted.lower(), [])
                if files := [path for path in files if not path.samefile(document)]:
                    return [parent / wanted if parent / wanted in files else files[0]]
        subfolders = [parent / stem for parent in parents for stem in stems]
        for parent in subfolders + [self._folder] * alone:
            files = [path for paths in self._files_in(parent).values() for path in paths]
            if pages := _pages_among([p for p in files if not p.samefile(document)], name.stem):
                return pages
        raise LinecleanError(f"{name}: no truth in {self._folder}; expected {name.stem}.gt.txt")


def _files_by_name(folder: Path) -> dict[str, list[Path]]:
    """Return the files by their lower-case names, without hidden files and Word's lock files."""
    files: dict[str, list[Path]] = {}
    for path in sorted(folder.glob("*")):
        if path.is_file() and not path.name.startswith((".", "~$")):
            files.setdefault(path.name.lower(), []).append(path)
    return files


def _pages_among(files: list[Path], stem: str) -> list[Path]:
    numbered = re.compile(re.escape(stem) + r"[\W_]\D*\d", re.IGNORECASE)
    for suffix in SUFFIXES:
        pages = [path for path in files if path.name.lower().endswith(suffix)]
        pages = [path for path in pages if numbered.match(path.name)] or pages
        # A file without a number is a note, or the truth of another document.
        if pages := [path for path in pages if re.search(r"\d", path.name)]:
            return natsorted(pages, key=lambda path: path.name, alg=ns.IGNORECASE)
    return []
