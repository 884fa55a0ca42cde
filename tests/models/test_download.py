"""`lineclean models`, against a hub of our own on this machine."""

import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest
import yaml

from benchmarks.recogniser import models_folder
from ocrmypdf_lineclean import cli
from ocrmypdf_lineclean.models import folder as models
from ocrmypdf_lineclean.reocr.readers.model import load_model


@pytest.fixture(scope="module")
def makers_files():
    """As the makers have them: a network with no characters in its metadata, and their list."""
    network = (models_folder() / models.SELF_CONTAINED).read_bytes()
    assert network.count(b"\n\tcharacter") == 1
    listed = {"PostProcess": {"character_dict": load_model(models_folder()).characters}}
    return {
        "NETWORK": network.replace(b"\n\tcharacter", b"\n\tforgotten"),
        "CHARACTERS": yaml.safe_dump(listed, allow_unicode=True).encode(),
    }


@pytest.fixture
def hub(tmp_path, monkeypatch, makers_files):
    """The folder whose files the hub serves. They are pinned in place of the makers'."""
    served = tmp_path / "hub" / models.REPOSITORY / "resolve" / models.REVISION
    served.mkdir(parents=True)
    for key, data in makers_files.items():
        name = getattr(models, key).name
        (served / name).write_bytes(data)
        pinned = models.PinnedFile(name, len(data), hashlib.sha256(data).hexdigest())
        monkeypatch.setattr(models, key, pinned)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "hub")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("HF_ENDPOINT", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setattr(models, "cache_folder", lambda: tmp_path / "cache")
        monkeypatch.setattr(cli.signal, "signal", lambda *_: None)
        monkeypatch.delenv("LINECLEAN_MODELS")
        yield served
        server.shutdown()


def test_it_downloads_once_and_says_what_is_installed(hub, tmp_path, capsys):
    assert cli.main(["models", "--list"]) == 1
    assert "is not installed" in capsys.readouterr().out
    assert cli.main(["models"]) == 0
    assert f"is installed: {tmp_path / 'cache' / 'inference.onnx'}" in capsys.readouterr().out
    assert load_model(tmp_path / "cache").characters == load_model(models_folder()).characters
    assert cli.main(["models"]) == 0
    assert "Downloading" not in capsys.readouterr().out


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_bytes(path.read_bytes()[::-1]), "wrong checksum"),
        (lambda path: path.write_bytes(path.read_bytes()[:999]), "ended after 999"),
        (lambda path: path.unlink(), "404"),
    ],
)
def test_a_bad_download_installs_nothing(hub, tmp_path, capsys, spoil, message):
    spoil(hub / "inference.onnx")
    assert cli.main(["models"]) == 2
    assert message in capsys.readouterr().err
    assert [path.name for path in (tmp_path / "cache").iterdir()] == ["inference.yml"]


def test_a_damaged_file_is_replaced_in_the_cache_but_not_in_the_users_folder(hub, tmp_path, capsys):
    for name in ("cache", "own"):
        (tmp_path / name).mkdir()
        (tmp_path / name / "inference.onnx").write_text("something else")
    assert cli.main(["models"]) == 0
    assert cli.main(["models", "--folder", str(tmp_path / "own")]) == 2
    assert "remove it" in capsys.readouterr().err
    assert (tmp_path / "own" / "inference.onnx").read_text() == "something else"
