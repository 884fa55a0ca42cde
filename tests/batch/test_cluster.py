import subprocess
from pathlib import Path

import distributed
import pytest

from ..helpers import text_layer
from .helpers import HANGING, QUICK, outputs, scan, wait_for, working_on


@pytest.fixture
def cluster(tmp_path, start, scratch):
    """A scheduler, its two workers, and the start of a batch's command."""
    shared = ("--scheduler-file", tmp_path / "scheduler.json", "--host", "127.0.0.1")
    shared += ("--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    scheduler = start("dask", "scheduler", "--port", "0", *shared)
    workers = [start("dask", "worker", "--nthreads", "1", "--no-nanny", *shared) for _ in range(2)]
    with distributed.Client(scheduler_file=str(shared[1]), timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
        address = client.scheduler.address
    folders = (tmp_path / "in", tmp_path / "out")
    return scheduler, workers, ("ocrmypdf_lineclean", "batch", *folders, "--scheduler", address)


def test_a_cluster_loses_and_doubles_nothing_when_a_worker_is_killed(
    tmp_path, start, cluster, scratch
):
    _, workers, command = cluster
    words = ["Alpha", "Bravo", "Charlie", "Delta"]
    names = [scan(tmp_path / "in" / f"{word}.pdf", word).name for word in words]
    running = start(*command, *QUICK, stdout=subprocess.PIPE)
    wait_for(lambda: any("ocrmypdf" in child.cmdline() for child in workers[0].children()))
    workers[0].kill()
    assert running.communicate(timeout=240)[0] == "4 done, 0 up to date, 0 failed\n"
    assert outputs(tmp_path / "out") == names
    assert all(text_layer(tmp_path / "out" / f"{word}.pdf").count(word) == 1 for word in words)
    assert not list(Path(tmp_path, "out", ".lineclean").glob(".lineclean-partial*"))
    assert not list(scratch.glob("lineclean*"))


def test_workers_stop_when_the_batch_or_the_scheduler_is_lost(tmp_path, start, cluster, scratch):
    scheduler, _, command = cluster
    sources = [scan(tmp_path / "in" / f"{n}-hang.pdf") for n in range(2)]

    def started():
        running = start(*command, "-j1", *HANGING, stderr=subprocess.PIPE)
        wait_for(lambda: list(scratch.glob("lineclean*/ocrmypdf*")))
        assert [len(working_on(source)) for source in sources] == [1, 0]
        return running

    def stopped():
        return not working_on(sources[0]) and not list(scratch.glob("lineclean*"))

    started().kill()
    wait_for(stopped, 20)
    running = started()
    scheduler.kill()
    complaint = running.communicate(timeout=120)[1]
    assert (running.returncode, complaint.count("\n")) == (2, 1), complaint
    assert "lost the Dask scheduler" in complaint
    wait_for(stopped, 20)
