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

from ..core.files import write_text
from ..core.version import VERSION
from .index import write_index
from .jobs import Batch, Job, Outcome
from .planning import plan
from .receipts import STATE, finished_outputs
from .scans import survey

POLL = 2.0  # seconds
# A file must look the same for this long. Its own time stamp is not asked: clocks differ.
SETTLE = 5.0  # seconds
RETRY = 30.0  # seconds until a fault that is not the file's is tried again; it doubles each time
# Listing a huge folder, or writing its index, takes at most this share of the time.
OVERHEAD = 0.1

Stamp = list[int]  # changes with a file's content, and with who may read it
Run = Callable[[Sequence[Job]], Generator[Outcome, None, None]]


@dataclass
class _Scan:
    stamp: Stamp
    due: float | None  # when to try it; None if it is done with
    outcome: Outcome | None = None
    faults: int = 0


def _stamp(path: Path) -> Stamp:
    try:
        status = path.stat()
    except OSError:
        return []
    return [status.st_size, status.st_mtime_ns, status.st_ctime_ns]


class Watcher:
    def __init__(self, batch: Batch, run: Run, tell: Callable[[Outcome], None]) -> None:
        self._batch, self._run, self._tell = batch, run, tell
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
            except OSError as error:  # a share that is away will be back
                if str(error) != trouble:
                    self._tell(Outcome(self._batch.outputs, "failed", trouble := str(error)))
                pause = RETRY
            time.sleep(max(POLL, pause))

    def poll(self) -> float:
        """Do what is due. Returns the seconds that it took to look."""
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
        looked = time.monotonic() - started
        if due := {
            n for n, own in self._scans.items() if own.due is not None and own.due < started
        }:
            jobs, outcomes = plan(self._batch, replace(found, unreadable={}), due)
            self._note(outcomes)
            with closing(self._run(jobs)) as running:
                self._note(running)
        self._update_index()
        return looked

    def _note(self, outcomes: Iterable[Outcome]) -> None:
        for outcome in outcomes:
            if outcome.status == "waiting":
                continue
            scan = self._scans[outcome.name]
            scan.outcome, scan.due, self._index_stale = outcome, None, True
            if outcome.passing:
                scan.due, scan.faults = time.monotonic() + RETRY * 2**scan.faults, scan.faults + 1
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

    def _update_index(self) -> None:
        if self._index_stale and (started := time.monotonic()) >= self._index_due:
            outputs = self._batch.outputs
            outcomes = [scan.outcome for scan in self._scans.values() if scan.outcome]
            write_index(outputs, finished_outputs(outputs), outcomes)
            self._index_due = started + (time.monotonic() - started) / OVERHEAD
            self._index_stale = False
