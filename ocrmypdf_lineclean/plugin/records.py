"""Where the pages' records go, and what is made of them when the last page is done."""

from pathlib import Path

from ocrmypdf import OcrOptions

from ..report.provenance import Provenance
from ..report.run_record import RunRecord
from .options import settings_of


def record_file(options: OcrOptions, work: Path, page: int) -> Path | None:
    """Return the file of a page's record; None if nobody asked for records."""
    folder = options.extra_attrs.get("recorder_folder") or (settings_of(options).report and work)
    return RunRecord(Path(folder)).page_file(page) if folder else None


def close_records(options: OcrOptions, work: Path, pdf: Path) -> None:
    """Write the report, unless `batch` or `compare` records the run and writes its own."""
    settings = settings_of(options)
    if folder := options.extra_attrs.get("recorder_folder"):
        RunRecord(Path(folder)).add_provenance(Provenance.of(settings, work))
    elif settings.report:
        from ..report.writing import write_report_once

        made_by = Provenance.of(settings, work)
        write_report_once(options.input_file, RunRecord(work), made_by, pdf, settings.report)
