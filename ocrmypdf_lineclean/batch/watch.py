"""Keep an output folder up to date with a folder that scans arrive in.

The folder is polled, since a network share sends no events.
"""

import json
import time
from collections.abc import Callable, Generator, Iterable, Sequence
from contextlib import closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NoReturn

from ..core.errors import LinecleanError
from ..core.files import write_text
from ..core.version import VERSION
from .claim import Claim
from .index import write_index
from .jobs import Batch, Job, Outcome
from .planning import plan
from .receipts import STATE, finished_outputs
from .records import prune_thumbnails
from .scans import survey
from .summary import other_types_note

POLL = 2.0  # seconds
# A file must look the same for this long. Its time stamp is no guide, as clocks differ.
SETTLE = 5.0  # seconds
# A fault that may not be the file's is tried again after the first, doubling up to the second.
RETRY, MAX_RETRY = 30.0, 3600.0  # seconds
# Listing a huge folder, or writing its index, takes at most this share of the time.
OVERHEAD = 0.1

Stamp = list[int]  # changes with a file's content, and with who may read it
Run = Callable[[Sequence[Job]], Generator[Outcome, None, None]]


@dataclass
class _Scan:
    stamp: Stamp
    due: float | None  # when to try it; None if it is done with
    outcome: Outcome | None = None
    retry: float = 0.0  # seconds that it was last put off by


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return []
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


class Watcher:
    def __init__(
        self,
        batch: Batch,
        claim: Claim,
        run: Run,
        tell: Callable[[Outcome], None],
        warn: Callable[[str], None],
    ) -> None:
        self._batch, self._claim, self._run = batch, claim, run
        self._tell, self._warn = tell, warn
        self._other_files: dict[Path, float | None] = {}  # when to mention each, if not done
        self._indexed: list[Path] = []
        self._scans: dict[Path, _Scan] = {}
        self._unreadable: dict[Path, str] = {}
        self._index_due, self._index_stale = 0.0, True
        # With other flags or another version, a file may well succeed.
        self._terms = [VERSION, *batch.flags, batch.overwrite, batch.timeout]
        self._failures = batch.outputs / STATE / "failures"
        with suppress(OSError, ValueError, KeyError, TypeError):
            stored = json.loads(self._failures.read_bytes())
            for name, stamp, cause in stored["files"] if stored["terms"] == self._terms else ():
                self._scans[Path(name)] = _Scan(stamp, None, Outcome(Path(name), "failed", cause))

    def watch(self) -> NoReturn:
        trouble = ""
        while True:
            try:
                pause, trouble = self.poll() / OVERHEAD, ""
            except (OSError, LinecleanError) as error:  # a share that is away will be back
                if str(error) != trouble:
                    self._warn(trouble := str(error))
                pause = RETRY
            time.sleep(max(POLL, pause))

    def poll(self) -> float:
        """Run the jobs that are due. Return the seconds that listing the folder took."""
        started, found = time.monotonic(), survey(self._batch.inputs, self._batch.outputs)
        for name, cause in found.unreadable.items() - self._unreadable.items():
            self._tell(Outcome(name, "failed", cause))
        known, self._unreadable = self._scans, found.unreadable
        self._scans = dict(known) if found.unreadable else {}
        self._index_stale |= not known.keys() <= {*found.scans, *self._scans}
        for name in found.scans:
            stamp, old = _stamp(self._batch.inputs / name), known.get(name)
            self._scans[name] = (
                old if old and old.stamp == stamp else _Scan(stamp, started + SETTLE)
            )
        self._mention(found.other_files, started)
        self._index_stale |= not all(path.exists() for path in self._indexed)
        looked = time.monotonic() - started
        due = {n for n, scan in self._scans.items() if scan.due is not None and scan.due < started}
        if not self._claim.is_held:
            # Whoever moved the folder away may be about to make it anew.
            if not (due or self._batch.outputs.is_dir()):
                return looked
            self._claim.renew()
            self._index_stale = True
        if due:
            jobs, outcomes = plan(self._batch, replace(found, unreadable={}), due)
            self._note(outcomes)
            with closing(self._run(jobs)) as running:
                self._note(running)
        self._update_index(idle=True)
        return looked

    def _mention(self, other_files: list[Path], now: float) -> None:
        """Log each ignored file once it has settled, which a temporary one never does."""
        times = {name: self._other_files.get(name, now + SETTLE) for name in other_files}
        settled = [name for name, due in times.items() if due is not None and due < now]
        self._other_files = times | dict.fromkeys(settled)
        if settled:
            self._warn(other_types_note(settled))

    def _note(self, outcomes: Iterable[Outcome]) -> None:
        for outcome in outcomes:
            if outcome.status == "waiting":
                continue
            scan = self._scans[outcome.name]
            scan.outcome, scan.due, self._index_stale = outcome, None, True
            if outcome.passing:
                scan.retry = min(MAX_RETRY, max(RETRY, 2 * scan.retry))
                scan.due = time.monotonic() + scan.retry
            elif outcome.status == "failed":
                self._keep_failures()
            self._tell(outcome)
            self._update_index()

    def _keep_failures(self) -> None:
        files = [
            (str(name), scan.stamp, scan.outcome.cause)
            for name, scan in self._scans.items()
            if scan.outcome and scan.outcome.status == "failed" and scan.due is None
        ]
        write_text(self._failures, json.dumps({"terms": self._terms, "files": files}))

    def _update_index(self, idle: bool = False) -> None:
        """Thumbnails are pruned only while no job runs, so the index stays stale until then."""
        started = time.monotonic()
        if self._index_stale and started >= self._index_due and self._claim.is_held:
            outputs, finished = self._batch.outputs, finished_outputs(self._batch.outputs)
            outcomes = [scan.outcome for scan in self._scans.values() if scan.outcome]
            write_index(self._batch, finished, outcomes)
            if idle:
                prune_thumbnails(outputs, finished)
            self._indexed = [outputs / output for output in finished]
            self._index_due = started + (time.monotonic() - started) / OVERHEAD
            self._index_stale = not idle
