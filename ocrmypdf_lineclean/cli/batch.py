"""`lineclean batch`"""

import argparse
import uuid
from collections import Counter
from contextlib import closing
from dataclasses import replace
from pathlib import Path

from ..core.errors import LinecleanError
from .common import FAILED, OK, add_language, complain, progress_bar

HELP = "OCR a tree of PDFs and images into a mirror of it"
DESCRIPTION = """Make a searchable PDF of each PDF, TIFF, JPEG and PNG under a folder.
Run it again at any time: it does only what is new, changed or failed."""
EXAMPLES = """examples (flags after -- go to OCRmyPDF):
  lineclean batch scans/ searchable/
  lineclean batch scans/ searchable/ -l deu -- --skip-text --sidecar"""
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
        help="replace files in OUT_FOLDER that no batch wrote, or that have changed since",
    )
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
    from ..batch.cluster import Cluster
    from ..batch.jobs import Batch
    from ..batch.local import ThisMachine
    from ..batch.planning import check_folders, claimed, plan
    from ..batch.scans import survey

    check_folders(given.inputs, given.outputs)
    flags = ["-l", given.language, *flags] if given.language else flags
    folders, cores = (given.inputs.resolve(), given.outputs.resolve()), int(given.jobs or 0)
    batch = Batch(
        *folders, tuple(flags), given.timeout, given.overwrite, Path.cwd(), uuid.uuid4().hex
    )
    runner = Cluster(given.scheduler, cores) if given.scheduler else ThisMachine(cores)
    with closing(runner):
        if (sidecar := runner.check(batch)) not in ("", "out.pdf.txt"):
            raise LinecleanError(
                f"every file would overwrite {sidecar}; a bare --sidecar writes one beside each PDF"
            )
        with claimed(batch.outputs):
            found = survey(*folders)
            jobs, outcomes = plan(replace(batch, sidecar=bool(sidecar)), found)
            with closing(runner.run(jobs)) as running, progress_bar() as progress:
                outcomes += progress.track(running, len(jobs), description="Files")
    for folder, reason in found.passed_over.items():
        complain(f"{folder}: left out, because {reason}")
    for outcome in sorted(outcomes, key=lambda outcome: outcome.name):
        if outcome.cause:
            complain(f"{outcome.name}: {outcome.cause}")
    counts = Counter(outcome.status for outcome in outcomes)
    parts = [f"{counts[status]} {status}" for status in ("done", "up to date", "failed")]
    parts += [f"{counts['waiting']} still being written"] * bool(counts["waiting"])
    parts += [f"{found.other_files} of other types skipped"] * bool(found.other_files)
    print(", ".join(parts))
    return FAILED if counts["failed"] else OK
