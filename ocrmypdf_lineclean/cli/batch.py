"""`lineclean batch`"""

import argparse
import uuid
from collections import Counter
from contextlib import closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.command import check_platform
from ..core.errors import LinecleanError
from .common import FAILED, OK, add_language, complain, progress_bar, say

if TYPE_CHECKING:
    from ..batch.jobs import Batch, Outcome
    from ..batch.watch import Run

HELP = "OCR a tree of PDFs and images into a mirror of it"
DESCRIPTION = """Make a searchable PDF of each PDF, TIFF, JPEG, PNG and HEIC under a folder.
Run it again at any time: it does only what is new, changed or failed.
It says which pages to check, and lists them in OUT_FOLDER/lineclean-index.html."""
EXAMPLES = """examples (flags after -- go to OCRmyPDF):
  lineclean batch scans/ searchable/
  lineclean batch scans/ searchable/ -l deu -- --skip-text --sidecar
  lineclean batch scans/ searchable/ --watch"""
DEFAULT_TIMEOUT = 3600.0  # seconds for one file of a batch


def _positive(text: str) -> float:
    if not 0 < float(text) < float("inf"):
        raise ValueError(text)
    return float(text)


_positive.__name__ = "positive number"  # argparse's word for what was expected


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("inputs", type=Path, metavar="IN_FOLDER", help="the scans; nothing in it is changed")
    add("outputs", type=Path, metavar="OUT_FOLDER", help="gets a searchable PDF for each")
    add_language(parser, None)
    add(
        "--overwrite",
        action="store_true",
        help="replace files in OUT_FOLDER that no batch wrote or that have changed since, and "
        "discard the output of an earlier scan of the same name",
    )
    add("--watch", action="store_true", help="keep running, and do each scan that arrives")
    add("--redo-older", action="store_true", help="do again what an older version made")
    add("--scheduler", metavar="ADDRESS", help="run on this Dask scheduler: tcp://HOST:PORT")
    add(
        "-j",
        "--jobs",
        type=_positive,
        metavar="N",
        help="cores to use, here or on the cluster (default: all)",
    )
    add(
        "--timeout",
        type=_positive,
        default=DEFAULT_TIMEOUT,
        metavar="SECONDS",
        help="give up on a file after this long (default: %(default)g)",
    )


def run(given: argparse.Namespace, flags: list[str]) -> int:
    check_platform("batch")
    from ..batch.claim import Claim
    from ..batch.cluster import Cluster
    from ..batch.jobs import Batch
    from ..batch.local import ThisMachine
    from ..batch.planning import check_folders
    from ..batch.watch import Watcher

    check_folders(given.inputs, given.outputs)
    flags = ["-l", given.language, *flags] if given.language else flags
    folders, cores = (given.inputs.resolve(), given.outputs.resolve()), int(given.jobs or 0)
    batch = Batch(
        *folders, tuple(flags), given.timeout, given.overwrite, Path.cwd(), uuid.uuid4().hex
    )
    runner = Cluster(given.scheduler, cores) if given.scheduler else ThisMachine(cores)
    with closing(runner):
        sidecar, report = runner.check(batch)
        if sidecar not in ("", "out.pdf.txt"):
            raise LinecleanError(
                f"every file would overwrite {sidecar}; a bare --sidecar writes one beside each PDF"
            )
        reports = Path(report).absolute() if report else None
        batch = replace(batch, sidecar=bool(sidecar), reports=reports, redo_older=given.redo_older)
        with Claim(batch.outputs) as claim:
            if given.watch:
                say(f"Watching {given.inputs}")
                Watcher(batch, claim, runner.run, partial(_tell, warned=set()), complain).watch()
            return _run_once(batch, runner.run, given.outputs)


def _tell(outcome: "Outcome", warned: set[str]) -> None:
    """Print one file's outcome. `warned` collects the kinds of warning that have been given."""
    from ..batch.summary import is_about_a_page, kept_note, warning_kind

    if outcome.cause:
        complain(f"{outcome.name}: {outcome.cause}")
    elif outcome.status == "done" and outcome.receipt:
        pages = (page for page in outcome.receipt.pages if page.review)
        checks = "".join(f"; check page {page.page}: {page.review[0]}" for page in pages)
        say(f"{outcome.name}: done{checks}")
        if outcome.kept:
            say(kept_note(outcome))
        for warning in outcome.receipt.warnings:
            if is_about_a_page(warning) or warning_kind(warning) not in warned:
                complain(f"{outcome.name}: warning: {warning}")
            warned.add(warning_kind(warning))


def _run_once(batch: "Batch", run: "Run", outputs: Path) -> int:
    from ..batch import index, summary
    from ..batch.planning import plan
    from ..batch.receipts import finished_outputs
    from ..batch.records import prune_thumbnails
    from ..batch.scans import survey

    jobs, outcomes = plan(batch, found := survey(batch.inputs, batch.outputs))
    try:
        with closing(run(jobs)) as running, progress_bar() as progress:
            outcomes += progress.track(running, len(jobs), description="Files")
    finally:
        index.write_index(batch, finished := finished_outputs(batch.outputs), outcomes)
    prune_thumbnails(batch.outputs, finished)
    if found.other_files:
        complain(summary.other_types_note(found.other_files))
    for folder, reason in found.passed_over.items():
        complain(f"{folder}: left out, because {reason}")
    for outcome in sorted(outcomes, key=lambda outcome: outcome.name):
        if outcome.cause:
            complain(f"{outcome.name}: {outcome.cause}")
    receipts = [(outcome.status, outcome.receipt) for outcome in outcomes if outcome.receipt]
    for warning in summary.warnings([receipt for status, receipt in receipts if status == "done"]):
        complain(warning)
    if older := sum(receipt.is_older for _, receipt in receipts):
        complain(f"outputs that an older version made: {older}; --redo-older does them again")
    counts = Counter(outcome.status for outcome in outcomes)
    parts = [f"{counts[status]} {status}" for status in ("done", "up to date", "failed")]
    parts += [f"{counts['waiting']} still being written"] * bool(counts["waiting"])
    parts += [f"{len(found.other_files)} of other types skipped"] * bool(found.other_files)
    kept = sorted(summary.kept_note(outcome) for outcome in outcomes if outcome.kept)
    say("\n".join([", ".join(parts), *kept, *summary.what_to_check(finished, outputs)]))
    return FAILED if counts["failed"] else OK
