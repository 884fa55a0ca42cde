"""`lineclean models`, against a hub of our own on this machine."""

import hashlib
import os
import subprocess
import sys
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import pytest
import yaml

from benchmarks.recogniser import models_folder
from ocrmypdf_lineclean.models import folder as models
from ocrmypdf_lineclean.reocr.readers.model import load_model

from .. import forked


class Hub(BaseHTTPRequestHandler):
    """Serves its server's `files`, after it has met the network's requests with its `faults`."""

    def do_HEAD(self):
        if models.REPOSITORY in self.path:
            self.server.tokens.add(self.headers["Authorization"])
        name = self.path.rpartition(f"{models.REPOSITORY}/resolve/{models.REVISION}/")[2]
        faulty = self.command == "GET" and name == "inference.onnx" and self.server.faults
        fault = self.server.faults.pop(0) if faulty else None
        if name not in self.server.files or fault == "busy":
            return self.send_error(429 if fault else 404)
        start = int(self.headers.get("Range", "bytes=0-").removeprefix("bytes=").rstrip("-"))
        data = self.server.files[name][start:]
        self.server.starts.append(start)
        self.send_response(206 if start else 200)
        facts = {"Content-Length": len(data), "X-Repo-Commit": models.REVISION}
        facts["ETag"] = hashlib.sha256(self.server.files[name]).hexdigest()
        for key, value in facts.items():
            self.send_header(key, str(value))
        self.end_headers()
        return data[: 11 * 2**20] if fault == "cut" else data

    def do_GET(self):
        self.wfile.write(self.do_HEAD() or b"")

    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def makers_files():
    """As the makers have them: a network with no characters in its metadata, and their list."""
    network = (models_folder() / models.SELF_CONTAINED).read_bytes()
    assert network.count(b"\n\tcharacter") == 1
    listed = {"PostProcess": {"character_dict": load_model(models_folder()).characters}}
    return {
        "inference.onnx": network.replace(b"\n\tcharacter", b"\n\tforgotten"),
        "inference.yml": yaml.safe_dump(listed, allow_unicode=True).encode(),
    }


def with_other_files(cache, checksums, *arguments):
    """The command, with this hub's files pinned in place of the makers'."""
    from ocrmypdf_lineclean.cli import main

    models.NETWORK, models.CHARACTERS = (models.PinnedFile(n, 1, c) for n, c in checksums.items())
    models.cache_folder = lambda: cache
    return main(["models", *map(str, arguments)])


@pytest.fixture
def hub(tmp_path, monkeypatch, makers_files):
    """Its `command` runs `lineclean models` in a process of its own, which reads HF_ENDPOINT."""
    checksums = {name: hashlib.sha256(data).hexdigest() for name, data in makers_files.items()}
    for name in [name for name in os.environ if name.startswith("HF_")] + ["LINECLEAN_MODELS"]:
        monkeypatch.delenv(name)
    with ThreadingHTTPServer(("127.0.0.1", 0), Hub) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("HF_HOME", str(tmp_path / "home"))
        server.files, server.faults, server.starts, server.tokens = {**makers_files}, [], [], set()
        server.command = lambda *flags: forked.call(
            with_other_files, tmp_path / "cache", checksums, *flags
        )
        yield server
        server.shutdown()


def test_it_downloads_once_and_says_what_is_installed(hub, tmp_path):
    listing = hub.command("--list")
    assert (listing.returncode, "is not installed" in listing.stdout) == (1, True)
    assert f"is installed: {tmp_path / 'cache' / 'inference.onnx'}" in hub.command().stdout
    assert load_model(tmp_path / "cache").characters == load_model(models_folder()).characters
    again = hub.command()
    assert (again.returncode, "Downloading" in again.stdout) == (0, False)


def test_it_waits_for_a_busy_hub_resumes_and_sends_the_users_token(hub, monkeypatch):
    monkeypatch.setenv("HF_TOKEN", "a-test-token")
    hub.faults += ["busy", "cut"]
    assert hub.command().returncode == 0
    assert max(hub.starts) > 0
    assert hub.tokens == {"Bearer a-test-token"}


def test_offline_nothing_is_asked_for(hub, monkeypatch):
    monkeypatch.setenv("HF_HUB_OFFLINE", "1")
    result = hub.command()
    assert (result.returncode, hub.tokens) == (2, set())
    assert "HF_HUB_OFFLINE" in result.stderr


@pytest.mark.parametrize(("served", "message"), [(b"other", "wrong checksum"), (None, "404")])
def test_a_bad_download_installs_nothing(hub, tmp_path, served, message):
    del hub.files["inference.onnx"]
    hub.files |= {"inference.onnx": served} if served else {}
    result = hub.command()
    assert (result.returncode, message in result.stderr) == (2, True)
    assert [path.name for path in (tmp_path / "cache").iterdir()] == ["inference.yml"]


def test_a_damaged_file_is_replaced_in_the_cache_but_not_in_the_users_folder(hub, tmp_path):
    for name in ("cache", "own"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "inference.onnx").write_text("something else")
    assert hub.command().returncode == 0
    result = hub.command("--folder", tmp_path / "own")
    assert (result.returncode, "remove it" in result.stderr) == (2, True)
    assert (tmp_path / "own" / "inference.onnx").read_text() == "something else"


def test_an_ocr_run_does_not_import_the_hubs_client():
    code = "import ocrmypdf_lineclean.plugin.page, sys; sys.exit('huggingface_hub' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0
