"""Turn a folder of scans into jobs."""

import os
from collections.abc import Set
from pathlib import Path

from ..core.errors import LinecleanError
from .jobs import Batch, Job, Outcome
from .scans import Survey, name_outputs
from .writers import still_being_written


def check_folders(inputs: Path, outputs: Path) -> None:
    if not inputs.is_dir():
        raise LinecleanError(f"{inputs}: no such folder")
    if inputs.resolve() == outputs.resolve():
        raise LinecleanError("the output folder is the input folder; inputs are never overwritten")


def plan(
    batch: Batch, found: Survey, only: Set[Path] | None = None
) -> tuple[list[Job], list[Outcome]]:
    """Return the jobs to run, and the outcomes that are known without running any."""
    outcomes = [Outcome(path, "failed", cause) for path, cause in found.unreadable.items()]
    sources = [batch.inputs / scan for scan in found.scans]
    only = {*found.scans} if only is None else only
    unfinished = still_being_written([batch.inputs / scan for scan in only])
    linked = {*map(os.path.realpath, sources)}
    jobs = []
    for scan, output in name_outputs(found.scans, batch.outputs).items():
        if scan not in only:
            continue
        job = Job(scan, output, batch)
        place = job.targets[0].parent.resolve() / output.name
        inside = batch.outputs.is_relative_to(batch.inputs) and place.is_relative_to(batch.outputs)
        if (place.is_relative_to(batch.inputs) and not inside) or str(place) in linked:
            cause = "its output would overwrite an input; choose another output folder"
            outcomes.append(Outcome(scan, "failed", cause))
        elif job.source in unfinished:
            outcomes.append(Outcome.waiting(scan))
        else:
            jobs.append(job)
    return jobs, outcomes
