"""Turn a folder of scans into jobs, and keep the output folder to one run at a time."""

import fcntl
import os
import shutil
from collections.abc import Iterator, Set
from contextlib import contextmanager
from pathlib import Path

from ..core.errors import LinecleanError
from ..core.files import PARTIAL_PREFIX
from .jobs import Batch, Job, Outcome
from .receipts import STATE
from .scans import Survey, name_outputs, still_being_written


def check_folders(inputs: Path, outputs: Path) -> None:
    if not inputs.is_dir():
        raise LinecleanError(f"{inputs}: no such folder")
    if inputs.resolve() == outputs.resolve():
        raise LinecleanError("the output folder is the input folder; inputs are never overwritten")


def plan(
    batch: Batch, found: Survey, only: Set[Path] | None = None
) -> tuple[list[Job], list[Outcome]]:
    """The jobs to run, and the outcomes that are known without running any."""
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


@contextmanager
def claimed(outputs: Path) -> Iterator[None]:
    """Keep other runs out of `outputs`, and clear what killed runs and workers left unfinished."""
    state = outputs / STATE
    state.mkdir(parents=True, exist_ok=True)

    def sweep(pattern: str) -> None:
        for path in state.glob(pattern):
            if path.is_dir():
                shutil.rmtree(path, ignore_errors=True)
            else:
                path.unlink(missing_ok=True)

    with (state / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise LinecleanError(f"{outputs}: another batch is writing to this folder") from None
        except OSError as error:
            raise LinecleanError(
                f"{outputs}: its file system has no locks ({error.strerror}); mount it with them"
            ) from None
        sweep(f"{PARTIAL_PREFIX}*")
        try:
            yield
            sweep("*.lock")  # only now is it certain that no job holds one
        finally:
            sweep(f"{PARTIAL_PREFIX}*")
