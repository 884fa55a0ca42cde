"""Run batch jobs on this machine."""

import threading
from collections.abc import Generator, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import replace

from ocrmypdf.helpers import available_cpu_count

from ..core.command import ExtraOutputs, check_flags
from .jobs import Batch, Job, Outcome, run_job


def check(batch: Batch) -> ExtraOutputs:
    """Check the flags on the machine that calls this."""
    return check_flags(batch.flags, batch.workplace)


class ThisMachine:
    def __init__(self, cores: int | None) -> None:
        self._cores = cores or available_cpu_count()

    def check(self, batch: Batch) -> ExtraOutputs:
        return check(batch)

    def run(self, jobs: Sequence[Job]) -> Generator[Outcome, None, None]:
        """Yield the jobs' outcomes as they finish. Spare cores are shared among the files."""
        workers, stopped = max(1, min(self._cores, len(jobs))), threading.Event()
        jobs = [replace(j, batch=replace(j.batch, cores=self._cores // workers)) for j in jobs]
        pool = ThreadPoolExecutor(workers)
        try:
            futures = [pool.submit(run_job, job, lambda: not stopped.is_set()) for job in jobs]
            yield from (future.result() for future in as_completed(futures))
        finally:
            stopped.set()
            pool.shutdown(cancel_futures=True)

    def close(self) -> None:
        """Do nothing, since nothing is held between runs."""
