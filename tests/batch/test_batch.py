import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from ..helpers import PLUGINS, Page, lineclean, pdf_of, text_layer

QUICK = ("--", "--output-type", "pdf", "-O0")


def scan(path, word="Invoice"):
    page = Page(900, 200)
    page.text(f"{word} for the month", 60, 110)
    path.parent.mkdir(parents=True, exist_ok=True)
    return pdf_of(path.parent, page.image(), name=path.name)


def outputs(folder):
    files = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return sorted(str(path) for path in files if path.parts[0] != ".lineclean")


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


@pytest.fixture
def start():
    """Starts Python modules, and stops them and their children when the test ends."""
    started = []

    def run(*arguments, **options):
        started.append(
            psutil.Popen([sys.executable, "-m", *map(str, arguments)], text=True, **options)
        )
        return started[-1]

    yield run
    for process in started:
        if process.poll() is None:
            for member in [*process.children(recursive=True), process]:
                member.kill()
        process.wait()


def test_a_tree_is_mirrored_and_a_second_run_does_only_what_is_needed(tmp_path):
    names = ["-dash.pdf", "sub folder/reçu $x.PDF", "plain.pdf"]
    inputs = {name: scan(tmp_path / name).read_bytes() for name in names}
    out = tmp_path / "out"  # inside the input folder
    assert lineclean("batch", tmp_path, out, *QUICK).stdout == "3 done, 0 up to date, 0 failed\n"
    assert outputs(out) == sorted(names)
    assert all("Invoice" in text_layer(out / name) for name in names)
    assert all((tmp_path / name).read_bytes() == data for name, data in inputs.items())
    scan(tmp_path / names[0], "Receipt")
    (out / names[1]).unlink()
    assert lineclean("batch", tmp_path, out, *QUICK).stdout == "2 done, 1 up to date, 0 failed\n"
    assert "Receipt" in text_layer(out / names[0])


def test_a_bad_or_hanging_file_is_named_and_stops_no_other(tmp_path):
    for name in ("good.pdf", "hang.pdf"):
        scan(tmp_path / "in" / name)
    (tmp_path / "in" / "bad.pdf").write_text("no PDF")
    flags = ("--timeout", "25", *QUICK, "--plugin", PLUGINS / "hang.py")
    result = lineclean("batch", tmp_path / "in", tmp_path / "out", *flags)
    assert result.returncode == 1
    assert "bad.pdf: the PDF is truncated or damaged" in result.stderr
    assert "hang.pdf: timed out after 25 s" in result.stderr
    assert outputs(tmp_path / "out") == ["good.pdf"]


def test_a_killed_run_is_finished_by_the_next(tmp_path, start):
    names = [scan(tmp_path / "in" / f"{n}.pdf").name for n in range(3)]
    arguments = ("batch", tmp_path / "in", tmp_path / "out", "-j1", *QUICK)
    first = start("ocrmypdf_lineclean", *arguments)
    wait_for(lambda: list(tmp_path.glob("out/.lineclean/*.json")))
    first.send_signal(signal.SIGKILL)
    first.wait()
    assert lineclean(*arguments).stdout == "2 done, 1 up to date, 0 failed\n"
    assert outputs(tmp_path / "out") == names


def test_inputs_are_never_overwritten(tmp_path):
    assert "never overwritten" in lineclean("batch", tmp_path, tmp_path).stderr
    source = scan(tmp_path / "in" / "in" / "a.pdf")
    (other := tmp_path / "in" / "a.pdf").write_bytes(source.read_bytes())
    assert (
        "would overwrite an input" in lineclean("batch", tmp_path / "in", tmp_path, *QUICK).stderr
    )
    assert other.read_bytes() == source.read_bytes()


def test_an_unknown_flag_is_refused_once(tmp_path):
    scan(tmp_path / "in" / "a.pdf")
    result = lineclean("batch", tmp_path / "in", tmp_path / "out", "--", "--no-such-flag")
    assert (result.returncode, result.stderr.count("--no-such-flag")) == (2, 1)


def test_a_cluster_loses_and_doubles_nothing_when_a_worker_is_killed(tmp_path, start):
    import distributed

    words = ["Alpha", "Bravo", "Charlie", "Delta"]
    names = [scan(tmp_path / "in" / f"{word}.pdf", word).name for word in words]
    shared = (
        "--scheduler-file",
        tmp_path / "scheduler.json",
        "--host",
        "127.0.0.1",
        "--no-dashboard",
        "--dashboard-address",
        "127.0.0.1:0",
    )
    start("dask", "scheduler", "--port", "0", *shared)
    workers = [start("dask", "worker", "--nthreads", "1", "--no-nanny", *shared) for _ in range(2)]
    with distributed.Client(scheduler_file=str(shared[1]), timeout=120) as client:
        client.wait_for_workers(2, timeout=120)
        address = client.scheduler.address
    arguments = ("batch", tmp_path / "in", tmp_path / "out", "--scheduler", address, *QUICK)
    batch = start("ocrmypdf_lineclean", *arguments, stdout=subprocess.PIPE)
    wait_for(lambda: any("ocrmypdf" in child.cmdline() for child in workers[0].children()))
    workers[0].kill()
    assert batch.communicate(timeout=240)[0] == "4 done, 0 up to date, 0 failed\n"
    assert outputs(tmp_path / "out") == names
    assert all(text_layer(tmp_path / "out" / f"{word}.pdf").count(word) == 1 for word in words)
    assert not list(Path(tmp_path, "out", ".lineclean").glob(".lineclean-partial*"))
