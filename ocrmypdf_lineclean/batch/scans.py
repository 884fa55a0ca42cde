"""Find the scans in a tree of folders, and give each an output of its own."""

import itertools
import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from pathlib import Path

from ..core import image_files
from .receipts import STATE, Receipt, receipt_path

# Where a NAS, a sync tool or a desktop keeps its previews, old versions and deleted files.
HOUSEKEEPING = (
    *("@eadir", "#recycle", "#snapshot", "@tmp", "@sharesnap"),  # Synology
    *("@recycle", "@recently-snapshot", ".@__thumb"),  # QNAP
    *(".snapshot", ".snapshots", "~snapshot", ".zfs", ".recycle", ".appledouble", "lost+found"),
    *(".stversions", ".stfolder", ".dropbox.cache"),
    *(".trash", ".trashes", ".trash-*", "$recycle.bin", "system volume information"),
)


@dataclass
class Survey:
    """Paths are relative to the input folder."""

    scans: list[Path] = field(default_factory=list)
    other_files: list[Path] = field(default_factory=list)
    passed_over: dict[Path, str] = field(default_factory=dict)  # folders, with the reason
    unreadable: dict[Path, str] = field(default_factory=dict)


def is_pdf(path: Path) -> bool:
    return path.suffix.lower() == ".pdf"


def survey(inputs: Path, outputs: Path) -> Survey:
    """Return the scans under `inputs`, and what was left out."""
    result = Survey()

    def note(error: OSError) -> None:
        result.unreadable[Path(error.filename).relative_to(inputs)] = str(error.strerror)

    for parent, folders, files in os.walk(inputs, onerror=note):
        here, entered = Path(parent).relative_to(inputs), []
        for name in sorted(folders):
            housekeeping = any(fnmatchcase(name.lower(), pattern) for pattern in HOUSEKEEPING)
            if housekeeping or name == STATE or Path(parent, name) == outputs:
                continue
            if os.path.isdir(Path(parent, name, STATE)):
                result.passed_over[here / name] = "it is the output folder of an earlier batch"
            elif os.path.islink(Path(parent, name)):
                result.passed_over[here / name] = "it is a link to a folder"
            else:
                entered.append(name)
        folders[:] = entered
        for path in (here / name for name in sorted(files)):
            # "._" files are macOS's metadata.
            if (is_pdf(path) or path.suffix.lower() in image_files.SUFFIXES) and path.name[
                :2
            ] != "._":
                result.scans.append(path)
            else:
                result.other_files.append(path)
    return result


def _names(scan: Path) -> Iterator[Path]:
    yield scan if is_pdf(scan) else scan.with_suffix(".pdf")
    yield scan.with_name(f"{scan.name}.pdf")
    yield from (scan.with_name(f"{scan.name}-{n}.pdf") for n in itertools.count(2))


def name_outputs(scans: list[Path], outputs: Path) -> dict[Path, Path]:
    """Return each scan's output: `a.pdf` for `a.tif`, or `a.tif.pdf` if that is another's.

    An existing output keeps its name.
    """

    def owner(name: Path) -> Path | None:
        receipt = Receipt.read(receipt_path(outputs, name))
        return Path(receipt.name) if receipt and os.path.exists(outputs / name) else None

    named = {
        scan: name
        for scan in scans
        for name in itertools.islice(_names(scan), 4)
        if owner(name) == scan
    }
    # Without regard to case, as the output's file system may see it.
    taken = {str(name).casefold() for name in named.values()}
    for scan in sorted(scans, key=lambda scan: not is_pdf(scan)):
        if scan not in named:
            free = (name for name in _names(scan) if str(name).casefold() not in taken)
            named[scan] = next(name for name in free if owner(name) in (None, scan))
            taken.add(str(named[scan]).casefold())
    return named
