"""Turn the record of a file's run into its thumbnails, its notes and its report."""

import base64
import shutil
from pathlib import Path

from ..report.run_record import RunRecord
from ..report.writing import report_names, write_report
from .receipts import PageNote, Receipt, digest, thumbnail_path


def note_pages(run: RunRecord, outputs: Path, output: Path) -> list[PageNote]:
    notes, folder = [], thumbnail_path(outputs, output, 1).parent
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True, exist_ok=True)
    for record in run.pages():
        if picture := base64.b64decode(record.thumbnail.partition(",")[2]):
            thumbnail_path(outputs, output, record.page).write_bytes(picture)
        facts = record.model_dump(include={"page", "review", "concern"})
        numbers = record.changed_numbers
        notes.append(
            PageNote(**facts, alerts=record.alerts, numbers=numbers, pictured=bool(picture))
        )
    return notes


def stage_report(
    run: RunRecord, pdf: Path, output: Path, reports: Path, old: Receipt | None
) -> dict[Path, Path]:
    """Write it beside the run's record. Returns each file with its place in `reports`.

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
    names = report_names(reports / output.parent, output.name)
    target = next(own for own in names if not (own.exists() or own.with_suffix(".html").exists()))
    write_report(str(output), run, made_by, pdf, staged := run.folder / "report" / target.name)
    files = sorted(staged.parent.iterdir(), key=staged.__eq__)  # the JSON file last
    return {path: target.with_name(path.name) for path in files}
