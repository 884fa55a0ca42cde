"""OCR a tree of PDFs into a mirror of it, doing only what is missing, failed or changed."""

import fcntl
import hashlib
import json
import os
import shutil
import tempfile
from collections.abc import Generator, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from ocrmypdf.helpers import available_cpu_count

from ..core.command import PLUGIN, kill_running, run_ocrmypdf
from ..core.errors import LinecleanError
from ..core.files import PARTIAL_PREFIX, write_text
from ..core.pdfs import count_pages

STATE = ".lineclean"  # the folder in OUT that holds receipts and unfinished files
RECEIPT_SCHEMA = 1


@dataclass(frozen=True)
class Job:
    name: Path  # relative to both folders
    inputs: Path
    outputs: Path
    flags: tuple[str, ...]
    timeout: float
    folder: Path  # that paths in `flags` are relative to
    cores: int = 1

    @property
    def receipt(self) -> Path:
        return self.outputs / STATE / f"{hashlib.sha256(os.fsencode(self.name)).hexdigest()}.json"


@dataclass(frozen=True)
class Outcome:
    name: Path
    status: Literal["done", "up to date", "failed"]
    cause: str = ""


def plan(
    inputs: Path, outputs: Path, flags: Sequence[str], timeout: float
) -> tuple[list[Job], list[Outcome]]:
    """A job for each PDF under `inputs`, and a failure for each folder that cannot be listed."""
    if not inputs.is_dir():
        raise LinecleanError(f"{inputs}: no such folder")
    inputs, outputs = inputs.resolve(), outputs.resolve()
    if inputs == outputs:
        raise LinecleanError("the output folder is the input folder; inputs are never overwritten")
    jobs: list[Job] = []
    unreadable: list[OSError] = []
    for folder, folders, files in os.walk(inputs, onerror=unreadable.append):
        folders[:] = sorted(name for name in folders if Path(folder, name) != outputs)
        # "._" files are macOS's metadata, not PDFs.
        names = (
            name for name in sorted(files) if name.lower().endswith(".pdf") and name[:2] != "._"
        )
        jobs += [
            Job(
                Path(folder, n).relative_to(inputs),
                inputs,
                outputs,
                tuple(flags),
                timeout,
                Path.cwd(),
            )
            for n in names
        ]
    return jobs, [
        Outcome(Path(error.filename), "failed", str(error.strerror)) for error in unreadable
    ]


@contextmanager
def claimed(outputs: Path) -> Iterator[None]:
    """Keep other runs out of `outputs`, and clear what killed runs and workers left unfinished."""
    state = outputs / STATE
    state.mkdir(parents=True, exist_ok=True)

    def sweep() -> None:
        for path in state.glob(f"{PARTIAL_PREFIX}*"):
            shutil.rmtree(path, ignore_errors=True) if path.is_dir() else path.unlink(
                missing_ok=True
            )

    with (state / "lock").open("w") as lock:
        try:
            fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise LinecleanError(f"{outputs}: another batch is writing to this folder") from None
        sweep()
        try:
            yield
        finally:
            sweep()


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def run_job(job: Job) -> Outcome:
    """Safe to repeat, on any machine that sees both folders."""
    source, target = job.inputs / job.name, job.outputs / job.name
    try:
        place = target.parent.resolve() / target.name
        among_inputs = place.is_relative_to(job.inputs) and not (
            job.outputs.is_relative_to(job.inputs) and place.is_relative_to(job.outputs)
        )
        if among_inputs or place == source.resolve():
            raise LinecleanError(
                "its output would overwrite an input; choose another output folder"
            )
        if not source.is_file():
            raise LinecleanError("not a readable file; do all machines see this folder?")
        wanted = {
            "schema": RECEIPT_SCHEMA,
            "name": str(job.name),
            "sha256": _digest(source),
            "flags": list(job.flags),
        }
        if target.is_file() and _read_receipt(job) == {
            **wanted,
            "output_size": target.stat().st_size,
        }:
            return Outcome(job.name, "up to date")
        count_pages(source)
        _produce(job, source, target)
        write_text(job.receipt, json.dumps({**wanted, "output_size": target.stat().st_size}))
    except (LinecleanError, OSError) as error:
        return Outcome(job.name, "failed", str(error))
    return Outcome(job.name, "done")


def _read_receipt(job: Job) -> object:
    try:
        return json.loads(job.receipt.read_bytes())
    except (OSError, ValueError):
        return None


def _produce(job: Job, source: Path, target: Path) -> None:
    with (
        tempfile.TemporaryDirectory(prefix=PARTIAL_PREFIX, dir=job.receipt.parent) as staging,
        tempfile.TemporaryDirectory(prefix="lineclean-", ignore_cleanup_errors=True) as scratch,
    ):
        partial = Path(staging, "output")
        flags = [*PLUGIN, "--jobs", str(job.cores), *job.flags]
        folder = job.folder if job.folder.is_dir() else None
        run_ocrmypdf(source, partial, flags, Path(scratch), job.timeout, folder)
        target.parent.mkdir(parents=True, exist_ok=True)
        job.receipt.unlink(missing_ok=True)
        if (sidecar := partial.with_suffix(".txt")).exists():  # from a bare --sidecar
            sidecar.replace(target.with_name(target.name + ".txt"))
        partial.replace(target)


def run_here(jobs: Sequence[Job], cores: int | None = None) -> Generator[Outcome, None, None]:
    """Run jobs side by side on this machine; with fewer files than cores, each gets several."""
    cores = cores or available_cpu_count()
    workers = max(1, min(cores, len(jobs)))
    pool = ThreadPoolExecutor(workers)
    try:
        futures = [pool.submit(run_job, replace(job, cores=cores // workers)) for job in jobs]
        yield from (future.result() for future in as_completed(futures))
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        kill_running()
