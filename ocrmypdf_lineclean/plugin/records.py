"""Where the pages' records go, and what is made of them when the last page is done."""

from pathlib import Path

from ocrmypdf import OcrOptions

from ..report.provenance import Provenance
from ..report.run_record import RunRecord
from .options import settings_of


def record_file(options: OcrOptions, work: Path, page: int) -> Path | None:
    """None if nobody asked for records."""
    folder = options.extra_attrs.get("recorder_folder") or (settings_of(options).report and work)
    return RunRecord(Path(folder)).page_file(page) if folder else None


def close_records(options: OcrOptions, work: Path, pdf: Path) -> None:
    """`batch` and `compare`, which load the recorder, write their own reports."""
    settings = settings_of(options)
    if folder := options.extra_attrs.get("recorder_folder"):
        RunRecord(Path(folder)).add_provenance(Provenance.of(settings, work))
    elif settings.report:
        from ..report.writing import write_report_once

        made_by = Provenance.of(settings, work)
        write_report_once(options.input_file, RunRecord(work), made_by, pdf, settings.report)
