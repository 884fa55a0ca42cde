"""Keep an output under a numbered name when a new scan needs its name.

Scanners reuse names, and the PDF may be the only copy of the earlier document.
"""

import html
import itertools
import json
import os
from contextlib import suppress
from pathlib import Path
from urllib.parse import quote

import markupsafe

from ..core.files import atomic
from ..report.writing import free_report_name
from .receipts import Receipt, digest, receipt_path, sidecar_of, thumbnail_folder


def set_aside(outputs: Path, output: Path, receipt: Receipt, reports: Path | None) -> Path:
    """Rename `output` with all that belongs to it, and return its new name in `outputs`.

    The PDF moves last, so after a kill the next run finishes the same move.
    """
    pdf = outputs / output
    receipt = receipt.model_copy(
        update={"output_size": pdf.stat().st_size, "output_sha256": digest(pdf), "replaces": []}
    )
    kept = _free_name(outputs, output, receipt)
    begun = Receipt.read(receipt_path(outputs, kept))
    if begun and begun.output_sha256 == receipt.output_sha256:
        receipt = begun
    if reports:
        receipt.reports = _renamed_reports(receipt.reports, reports, output, kept)
    receipt.write(receipt_path(outputs, kept), pdf.stat().st_mode)
    with suppress(OSError):  # an older version made none
        thumbnail_folder(outputs, output).rename(thumbnail_folder(outputs, kept))
    if os.path.lexists(sidecar_of(pdf)):
        sidecar_of(pdf).rename(sidecar_of(outputs / kept))
    pdf.rename(outputs / kept)
    return kept


def _free_name(outputs: Path, output: Path, receipt: Receipt) -> Path:
    def is_free(name: Path) -> bool:
        begun = Receipt.read(receipt_path(outputs, name))
        is_begun = begun is not None and begun.output_sha256 == receipt.output_sha256
        has_sidecar = os.path.lexists(sidecar_of(outputs / name))
        return not os.path.lexists(outputs / name) and (is_begun or not has_sidecar)

    names = (output.with_stem(f"{output.stem}.earlier-{n}") for n in itertools.count(1))
    return next(filter(is_free, names))


def _renamed_reports(
    files: list[tuple[str, str]], reports: Path, output: Path, kept: Path
) -> list[tuple[str, str]]:
    """Return each file's new path and digest. The JSON and the HTML follow their tables' files."""
    paths = [Path(name) for name, _ in files]
    paths = [path for path in paths if path.is_relative_to(reports) and path.is_file()]
    if not paths or paths[-1].stem.startswith(kept.stem):
        return files
    old_stem = os.path.commonprefix([path.stem for path in paths])
    new_stem = free_report_name(reports / kept.parent, kept.name).stem
    names = {path.name: new_stem + path.name.removeprefix(old_stem) for path in paths}
    mentions = {str(output): str(kept)} | {
        old: new for old, new in names.items() if old.endswith((".csv", ".xlsx"))
    }
    renamed = []
    for path in paths:
        target = path.with_name(names[path.name])
        with atomic(target, path.stat().st_mode) as partial:
            data = path.read_bytes()
            has_names = path.suffix in (".json", ".html")
            partial.write_bytes(_renaming(data, mentions) if has_names else data)
        path.unlink()
        renamed.append((str(target), digest(target)))
    return renamed


def _renaming(data: bytes, names: dict[str, str]) -> bytes:
    """Return `data` with the new names in its JSON strings, its links and its elements' text."""
    forms = (
        json.dumps,
        lambda name: f'"./{quote(os.fsencode(name))}"',
        lambda name: f"{markupsafe.escape(name)}<",
        lambda name: f"{html.escape(name)}<",  # as reports of 0.3 spell quotation marks
    )
    for (old, new), form in itertools.product(names.items(), forms):
        data = data.replace(*(form(name).encode("utf-8", "replace") for name in (old, new)))
    return data
