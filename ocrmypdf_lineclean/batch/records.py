"""Turn the record of a file's run into its thumbnails, its notes and its report."""

import base64
import io
import shutil
from collections.abc import Iterable
from pathlib import Path

from PIL import Image

from ..core.files import OPEN, atomic
from ..report.marks import marks_of
from ..report.record import PageRecord, Picture
from ..report.run_record import RunRecord
from ..report.writing import free_report_name, write_report
from .receipts import STATE, THUMBNAILS, PageNote, Receipt, digest, thumbnail_folder, thumbnail_path

THUMBNAIL_SIDE = 512  # pixels; a flagged page keeps its whole picture, to be opened large
MAX_MARKS = 60  # of a page; the most urgent


def note_pages(run: RunRecord, outputs: Path, output: Path, mode: int) -> list[PageNote]:
    """Write each page's thumbnail, and return its note for the receipt."""
    notes, folder = [], thumbnail_folder(outputs, output)
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    for record in run.pages():
        notes.append(note := _note(record))
        if record.picture:
            with atomic(thumbnail_path(outputs, output, record.page), mode) as partial:
                note.size = _write_picture(record.picture, partial, whole=bool(record.review))
    return notes


def _note(record: PageRecord) -> PageNote:
    return PageNote(
        **record.model_dump(include={"page", "review", "concern"}),
        alerts=record.alerts,
        numbers=record.changed_numbers,
        pictured=record.picture is not None,
        marks=marks_of(record)[:MAX_MARKS] if record.review else [],
    )


def _write_picture(picture: Picture, path: Path, whole: bool) -> tuple[int, int]:
    """Write the page's picture, and return its display size."""
    data = base64.b64decode(picture.uri.partition(",")[2])
    if whole:
        path.write_bytes(data)
        return picture.size
    with Image.open(io.BytesIO(data)) as image:
        image.thumbnail((THUMBNAIL_SIDE, THUMBNAIL_SIDE))
        image.save(path, "jpeg", quality=65)
        return image.size


def prune_thumbnails(outputs: Path, finished: Iterable[Path]) -> None:
    """Remove the thumbnails of deleted PDFs. No job may run, as it writes its PDF last."""
    wanted = {thumbnail_folder(outputs, output) for output in finished}
    for folder in {*(outputs / STATE).glob(f"{THUMBNAILS}/*")} - wanted:
        shutil.rmtree(folder, ignore_errors=True)


def stage_report(
    run: RunRecord, pdf: Path, output: Path, reports: Path, old: Receipt | None
) -> dict[Path, Path]:
    """Write the report beside the run's record. Returns each file with its place in `reports`.

    There it replaces the batch's earlier report on that output, and no other file.
    """
    made_by = run.provenance()
    if made_by is None:
        return {}
    for name, content in old.reports if old else ():
        if (
            (path := Path(name)).is_relative_to(reports)
            and path.is_file()
            and digest(path) == content
        ):
            path.unlink()
    target = free_report_name(reports / output.parent, output.name)
    write_report(
        str(output), run, made_by, pdf, staged := run.folder / "report" / target.name, OPEN
    )
    files = sorted(staged.parent.iterdir(), key=staged.__eq__)  # the JSON file last
    return {path: target.with_name(path.name) for path in files}
