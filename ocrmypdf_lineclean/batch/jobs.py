"""OCR one scan of a batch, unless that is done or would replace a file that is not the batch's."""

import os
import shutil
import stat
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Literal

from filelock import FileLock

from ..core.command import PLUGIN, run_ocrmypdf
from ..core.errors import LinecleanError, PassingError, TruncatedError
from ..core.files import PARTIAL_PREFIX, atomic, narrow_mode, set_mode, shared_mode
from ..core.log import cause_of
from ..core.pdfs import count_pages, image_to_pdf
from ..core.watchdog import scratch_folder
from ..report.run_record import RunRecord
from .earlier import set_aside
from .receipts import Receipt, digest, receipt_path, sidecar_of
from .records import note_pages, stage_report
from .scans import is_pdf
from .writers import may_have_stalled, signature


@dataclass(frozen=True)
class Batch:
    """What all the jobs of one run share."""

    inputs: Path
    outputs: Path
    flags: tuple[str, ...]
    timeout: float
    overwrite: bool
    folder: Path  # that paths in `flags` are relative to
    token: str  # tells this run from others
    sidecar: bool = False  # whether `flags` ask for one
    cores: int = 1  # for each job
    reports: Path | None = None  # the folder that `flags` name for them
    redo_older: bool = False

    def mode_of(self, name: Path) -> int:
        """Return a scan's permissions, less those of whoever cannot enter its subfolder."""
        mode = shared_mode([self.inputs / name])
        for folder in (self.inputs / parent for parent in name.parents[:-1]):
            entry = folder.stat().st_mode if folder.is_dir() else ~0
            mode &= ~0 if entry & stat.S_IXGRP else ~stat.S_IRWXG
            mode &= ~0 if entry & stat.S_IXOTH else ~stat.S_IRWXO
        return mode

    @property
    def workplace(self) -> Path | None:
        """Return `folder` if it exists here; a cluster's workers need not have it."""
        return self.folder if self.folder.is_dir() else None


@dataclass(frozen=True)
class Job:
    name: Path  # relative to the input folder
    output: Path  # relative to the output folder
    batch: Batch

    @property
    def source(self) -> Path:
        return self.batch.inputs / self.name

    @property
    def targets(self) -> list[Path]:
        """The PDF, and its sidecar if one is asked for."""
        pdf = self.batch.outputs / self.output
        return [pdf, sidecar_of(pdf)][: 1 + self.batch.sidecar]

    @property
    def receipt(self) -> Path:
        return receipt_path(self.batch.outputs, self.output)


@dataclass(frozen=True)
class Outcome:
    name: Path
    status: Literal["done", "up to date", "failed", "waiting"]
    cause: str = ""
    passing: bool = False  # whether the cause lies outside the file, and may go by itself
    receipt: Receipt | None = None
    kept: Path | None = None  # the new name of the output that an earlier scan had left

    @classmethod
    def waiting(cls, name: Path) -> "Outcome":
        return cls(name, "waiting", "it is still being written, and waits for the next run")


def run_job(job: Job, wanted: Callable[[], bool]) -> Outcome:
    """Return the job's outcome. It stops as soon as `wanted` returns False.

    It is safe to repeat, on any machine that sees both folders.
    """
    before = signature(job.source)
    try:
        if not job.source.is_file():
            raise LinecleanError("not a readable file; do all machines see this folder?")
        # A worker that was given up for dead may still be at this file.
        with FileLock(job.receipt.with_suffix(".lock")):
            return _run(job, lambda: wanted() and signature(job.source) == before)
    except Exception as error:  # whatever a decoder makes of one file, the others go on
        stalled = isinstance(error, TruncatedError) and may_have_stalled(job.source)
        if stalled or signature(job.source) not in (before, None):
            return Outcome.waiting(job.name)
        cause = str(error) if isinstance(error, LinecleanError | OSError) else cause_of(error)
        passing = isinstance(error, PassingError | OSError | MemoryError)
        return Outcome(job.name, "failed", cause.removeprefix(f"{job.source}: "), passing)


def _run(job: Job, wanted: Callable[[], bool]) -> Outcome:
    """Return the outcome of a job whose lock is held. Raises if the job fails."""
    batch, (pdf, *sidecar) = job.batch, job.targets
    old, content = Receipt.read(job.receipt), digest(job.source)
    asked = (str(job.name), content, [*batch.flags])
    same = (
        old
        and (old.name, old.sha256, old.flags) == asked
        and not (batch.redo_older and old.is_older)
    )
    if old and same and old.is_output(pdf) and all(map(old.is_sidecar, sidecar)):
        return Outcome(job.name, "done" if old.batch == batch.token else "up to date", receipt=old)
    _replaceable(job, old)
    with scratch_folder(PARTIAL_PREFIX, job.receipt.parent) as staging, scratch_folder() as scratch:
        made = [staging / "output", staging / "output.txt"][: len(job.targets)]
        _ocr(job, made[0], run := RunRecord(scratch), wanted)
        if not wanted():
            raise LinecleanError("the run was stopped")
        replaces = _replaceable(job, old)  # again, since OCR takes a while
        is_other_scan = old is None or old.sha256 != content
        _set_modes(job, made, is_other_scan)
        kept = None
        if old and is_other_scan and pdf.exists() and not batch.overwrite:
            kept, old = set_aside(batch.outputs, job.output, old, batch.reports), None
        receipt = _deliver(job, made, run, content, replaces, old)
    return Outcome(job.name, "done", receipt=receipt, kept=kept)


def _set_modes(job: Job, made: list[Path], is_other_scan: bool) -> None:
    """Set the new files' permissions. Another scan's are never more open than that scan."""
    mode = job.batch.mode_of(job.name)
    for new, target in zip(made, job.targets, strict=True):
        set_mode(new, mode, replaced=target)
        if is_other_scan:
            narrow_mode(new, mode)
        mode &= made[0].stat().st_mode


def _deliver(
    job: Job,
    made: list[Path],
    run: RunRecord,
    content: str,
    replaces: list[str],
    old: Receipt | None,
) -> Receipt:
    """Write the receipt, and then move the reports, the sidecar and the PDF into their places."""
    batch, (pdf, *sidecar) = job.batch, made
    mode = batch.mode_of(job.name) & shared_mode([pdf])
    report_modes = {Path(name): shared_mode([Path(name)]) for name, _ in old.reports} if old else {}
    report = stage_report(run, pdf, job.output, batch.reports, old) if batch.reports else {}
    receipt = Receipt(
        name=str(job.name),
        sha256=content,
        flags=[*batch.flags],
        output_size=pdf.stat().st_size,
        output_sha256=digest(pdf),
        # One that an earlier run left is still the batch's own.
        sidecar_sha256=digest(*sidecar) if sidecar else old.sidecar_sha256 if old else None,
        replaces=replaces,
        batch=batch.token,
        made_by=run.provenance(),
        pages=note_pages(run, batch.outputs, job.output, mode),
        warnings=run.warnings(),
        reports=[(str(target), digest(new)) for new, target in report.items()],
    )
    receipt.write(job.receipt, mode)
    for new, target in report.items():
        with atomic(target, mode & report_modes.get(target, mode)) as partial:
            shutil.copyfile(new, partial)
    job.targets[0].parent.mkdir(parents=True, exist_ok=True)
    for new, target in reversed([*zip(made, job.targets, strict=True)]):
        new.replace(target)
    return receipt


def _replaceable(job: Job, old: Receipt | None) -> list[str]:
    """Return the digests of the job's files that exist. Raises if one of them must stay."""
    digests, faults = [], []
    for path in filter(os.path.lexists, job.targets):
        digests.append(digest(path) if path.is_file() else "")
        if old is None:
            faults.append(f"{path} was not written by a batch")
        elif not (_unchanged(path, job, old) or digests[-1] in old.replaces):
            faults.append(f"{path} has changed since a batch wrote it")
    if faults and not job.batch.overwrite:
        raise LinecleanError(f"{' and '.join(faults)}; it stays, unless you add --overwrite")
    return [*filter(None, digests)]


def _unchanged(path: Path, job: Job, old: Receipt) -> bool:
    if path == job.targets[0]:
        return old.is_output(path)
    if old.version == 1:  # it says nothing of the sidecar, but was written after it
        asked = any(flag.startswith("--sid") for flag in old.flags)
        return asked and path.lstat().st_mtime <= job.receipt.stat().st_mtime
    return old.is_sidecar(path)


def _ocr(job: Job, target: Path, run: RunRecord, wanted: Callable[[], bool]) -> None:
    batch, source = job.batch, job.source
    flags = [*PLUGIN, "--jobs", str(batch.cores), *run.flags()]
    with scratch_folder() as scratch:
        if is_pdf(source):
            count_pages(source)
        else:
            source = scratch / "image.pdf"
            if not image_to_pdf(job.source, source):
                # Left to itself, Ghostscript makes a JPEG of a grey or colour page.
                flags += ["--pdfa-image-compression", "lossless"]
        flags += batch.flags
        run_ocrmypdf(source, target, flags, scratch, batch.timeout, batch.workplace, wanted)
