import signal
import sys

import psutil
import pytest


@pytest.fixture
def start():
    """Starts Python modules, and stops them and their children when the test ends."""
    started = []
    # A shell's background job ignores Ctrl-C, and its children would inherit that.
    before = signal.signal(signal.SIGINT, signal.default_int_handler)

    def run(*arguments, **options):
        started.append(
            psutil.Popen([sys.executable, "-m", *map(str, arguments)], text=True, **options)
        )
        return started[-1]

    yield run
    signal.signal(signal.SIGINT, before)
    for process in started:
        if process.poll() is None:
            for member in [*process.children(recursive=True), process]:
                member.kill()
        process.wait()


@pytest.fixture
def scratch(tmp_path, monkeypatch):
    """The temporary folder of the commands that a test starts."""
    (folder := tmp_path / "scratch").mkdir()
    monkeypatch.setenv("TMPDIR", str(folder))
    return folder
