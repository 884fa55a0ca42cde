"""A batch destroys no document, and opens none to more people."""

import os
import shutil
import stat

import pytest

from ..helpers import lineclean, ocrmypdf, text_layer, underlined
from .helpers import INDEX, NO_OCR, QUICK, batch, outputs, scan


@pytest.fixture(autouse=True)
def usual_umask():
    before = os.umask(0o022)
    yield
    os.umask(before)


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def thumbnails(folder):
    return [*folder.glob("out/.lineclean/thumbnails/*/*.jpg")]


def test_the_output_of_an_earlier_scan_of_the_same_name_is_kept(tmp_path):
    flags, out = (*QUICK, "--sidecar"), tmp_path / "out"
    for word in ("Invoice", "Receipt", "Payment"):
        scan(tmp_path / "in" / "a.pdf", word)
        summary = batch(tmp_path, *flags).stdout
    assert "a.pdf: the PDF of an earlier scan of this name is kept as a.earlier-2.pdf" in summary
    names = {"a.earlier-1.pdf": "Invoice", "a.earlier-2.pdf": "Receipt", "a.pdf": "Payment"}
    for name, word in names.items():
        assert word in text_layer(out / name)
        assert word in (out / f"{name}.txt").read_text()
        assert name in (out / INDEX).read_text()

    # Neither other flags nor --overwrite leave one more.
    before = outputs(out)
    assert batch(tmp_path, *NO_OCR, "--sidecar").stdout == "1 done, 0 up to date, 0 failed\n"
    scan(tmp_path / "in" / "a.pdf", "Account")
    batch(tmp_path, "--overwrite", *flags)
    assert outputs(out) == before
    assert "Account" in text_layer(out / "a.pdf")


def test_all_that_a_batch_writes_of_a_private_scan_is_private(tmp_path):
    scan(tmp_path / "in" / "a.pdf").chmod(0o600)
    batch(tmp_path, *QUICK, "--sidecar", "--lineclean-report", tmp_path / "out" / "reports")
    written = [path for path in (tmp_path / "out").rglob("*") if path.is_file()]
    with_content = [path for path in written if path.stat().st_size]
    assert {path.suffix for path in with_content} == {
        ".pdf",
        ".txt",
        ".json",
        ".html",
        ".md",
        ".jpg",
    }
    assert {mode(path) for path in with_content} == {0o600}

    assert len(thumbnails(tmp_path)) == 1
    shutil.move(tmp_path / "out" / "a.pdf", tmp_path)
    (tmp_path / "in" / "a.pdf").unlink()
    batch(tmp_path, *NO_OCR)
    assert not thumbnails(tmp_path)


def test_an_output_that_is_redone_keeps_its_mode(tmp_path):
    scan(tmp_path / "in" / "a.pdf")
    batch(tmp_path, *NO_OCR)
    assert mode(output := tmp_path / "out" / "a.pdf") == 0o644
    output.chmod(0o600)
    assert batch(tmp_path, *NO_OCR, "--title", "Again").stdout.startswith("1 done")
    assert mode(output) == 0o600


def test_a_report_is_as_private_as_its_input(tmp_path):
    (source := scan(tmp_path / "a.pdf")).chmod(0o640)
    ocrmypdf(source, "--lineclean-report", tmp_path / "reports")
    assert [mode(path) for path in (tmp_path / "reports").iterdir()] == [0o640] * 3


def test_a_cleaned_image_is_as_private_as_its_scan_and_goes_through_a_link(tmp_path):
    underlined().image().save(source := tmp_path / "in.png")
    source.chmod(0o600)
    (link := tmp_path / "link.png").symlink_to(target := tmp_path / "target.png")
    assert lineclean("clean", source, "-o", link).returncode == 0
    assert link.is_symlink()
    assert mode(target) == 0o600
