"""Run batch jobs on Dask distributed. Dask repeats the jobs of a worker that dies."""

import logging
from collections.abc import Generator, Sequence
from typing import Any

from ..core.errors import LinecleanError
from .jobs import Job, Outcome, run_job

log = logging.getLogger(__name__)

CONNECT_TIMEOUT = 15  # seconds


def run_on_cluster(jobs: Sequence[Job], address: str) -> Generator[Outcome, None, None]:
    try:
        import distributed
    except ImportError:
        raise LinecleanError(
            "--scheduler needs Dask: install this package with its [cluster] extra"
        ) from None
    dask: Any = distributed
    try:
        client = dask.Client(address, timeout=CONNECT_TIMEOUT)
    except (OSError, ValueError) as error:
        raise LinecleanError(f"no Dask scheduler at {address}: {error}") from None
    with client:
        if not client.nthreads():
            log.warning("the scheduler has no workers yet; waiting for one")
        futures = {client.submit(run_job, job, pure=False): job for job in jobs}
        for future in dask.as_completed(futures):
            try:
                yield future.result()
            except Exception as error:
                yield Outcome(futures[future].name, "failed", f"{type(error).__name__}: {error}")
