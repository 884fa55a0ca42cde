"""Run batch jobs on Dask distributed. Dask repeats the jobs of a worker that dies."""

import logging
import time
from collections import Counter, deque
from collections.abc import Generator, Iterable, Sequence
from contextlib import suppress
from typing import Any

from ..core.command import ExtraOutputs
from ..core.errors import LinecleanError
from ..core.log import log
from . import local
from .jobs import Batch, Job, Outcome, run_job

CONNECT_TIMEOUT = 10  # seconds
POLL = 0.1  # seconds
MAX_SUBMITTED = 5000  # jobs at a time, so that a huge batch does not swamp the scheduler
# Dask gives a job up when three workers have died under it, which may be none of its doing.
MAX_SUBMISSIONS = 3


def _run_on_worker(job: Job) -> Outcome:
    """Return the job's outcome. Dask cannot stop a task, so it stops itself when cancelled."""
    import distributed

    worker: Any = distributed.get_worker()
    key = worker.get_current_task()

    def wanted() -> bool:
        task = worker.state.tasks.get(key)
        working = worker.status.name in ("running", "paused", "closing_gracefully")
        return bool(working and task and task.state != "cancelled")

    return run_job(job, wanted)


class Cluster:
    def __init__(self, address: str, at_once: int | None) -> None:
        try:
            import distributed
        except ImportError:
            raise LinecleanError(
                "--scheduler needs Dask: install this package with its [cluster] extra"
            ) from None
        # They answer a lost connection with tracebacks; it is reported here, in one line.
        for name in ("distributed", "distributed.client", "tornado", "asyncio"):
            logging.getLogger(name).setLevel(logging.CRITICAL + 1)
        dask: Any = distributed
        self._address, self._at_once = address, at_once or MAX_SUBMITTED
        try:
            self._client = dask.Client(address, timeout=CONNECT_TIMEOUT)
            if not self._client.nthreads():
                log.warning("lineclean: the scheduler has no workers yet; waiting for one")
        except (OSError, ValueError) as error:
            raise LinecleanError(f"no Dask scheduler at {address}: {error}") from None

    def check(self, batch: Batch) -> ExtraOutputs:
        """Check the flags on a worker, since this machine need not have Tesseract."""
        future = self._submit(local.check, batch)
        self._finished([future])
        try:
            return ExtraOutputs(*future.result())
        except LinecleanError:
            raise
        except Exception as error:
            raise LinecleanError(f"a Dask worker cannot run the batch: {error}") from None

    def run(self, jobs: Sequence[Job]) -> Generator[Outcome, None, None]:
        waiting, running, tries = deque(jobs), dict[Any, Job](), Counter[Job]()
        while waiting or running:
            while waiting and len(running) < self._at_once:
                tries[job := waiting.popleft()] += 1
                running[self._submit(_run_on_worker, job)] = job
            for future in self._finished(running):
                job = running.pop(future)
                try:
                    outcome = future.result()
                except Exception as error:
                    self._check_connection()
                    if tries[job] < MAX_SUBMISSIONS:
                        waiting.append(job)
                        continue
                    outcome = Outcome(job.name, "failed", f"{type(error).__name__}: {error}", True)
                yield outcome

    def close(self) -> None:
        with suppress(Exception):
            self._client.close(timeout=2)

    def _submit(self, *call: object) -> Any:
        self._check_connection()
        return self._client.submit(*call, pure=False)

    def _finished(self, futures: Iterable[Any]) -> list[Any]:
        while not (done := [future for future in futures if future.done()]):
            self._check_connection()
            time.sleep(POLL)
        if any(future.cancelled() for future in done):
            self._check_connection()
        return done

    def _check_connection(self) -> None:
        if self._client.status != "running":
            raise LinecleanError(
                f"lost the Dask scheduler at {self._address}; run the batch again to finish it"
            )
