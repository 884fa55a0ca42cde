"""A batch is never silently incomplete."""

import errno
import io
import shutil
import struct
import sys
from contextlib import suppress
from pathlib import Path

import pikepdf
import pytest
from PIL import Image, ImageFilter

from ocrmypdf_lineclean.batch import jobs, watch, writers
from ocrmypdf_lineclean.batch.claim import Claim
from ocrmypdf_lineclean.batch.local import ThisMachine
from ocrmypdf_lineclean.batch.scans import survey
from ocrmypdf_lineclean.core.errors import LinecleanError, TruncatedError
from ocrmypdf_lineclean.core.image_files import read_frames

from ..helpers import Page, pdf_of, text_layer
from .helpers import NO_OCR, QUICK, batch, scan
from .test_images import page


def exif_with(tag, kind, value):
    """One tag, stored as the TIFF type `kind` whatever its own is."""
    entry = struct.pack("<HHI4s", tag, kind, len(value), value)
    turned = struct.pack("<HHIHH", 0x0112, 3, 1, 3, 0)
    return b"Exif\0\0II*\0\x08\0\0\0\x02\0" + turned + entry + bytes(4)


def test_photos_are_read_whatever_their_exif_tags_and_in_heic(tmp_path):
    (folder := tmp_path / "in").mkdir()
    page("Resolution").rotate(180).save(folder / "a.jpg", exif=exif_with(0x011A, 2, b"300\0"))
    page("Software").rotate(180).save(folder / "b.jpg", exif=exif_with(0x0131, 1, b"\x07"))
    page("Phone", "RGB").save(folder / "c.HEIC", quality=90)
    assert batch(tmp_path, *QUICK).stdout == "3 done, 0 up to date, 0 failed\n"
    for name, word in {"a": "Resolution", "b": "Software", "c": "Phone"}.items():
        assert word in text_layer(tmp_path / "out" / f"{name}.pdf")


@pytest.mark.parametrize("compression", ["group4", "raw"])
def test_a_tiff_that_is_cut_anywhere_is_refused_or_whole(tmp_path, compression):
    first, *others = (Image.new("1", (64, 16), n % 2) for n in range(3))
    options = {"compression": compression, "save_all": True, "append_images": others}
    first.save(whole := io.BytesIO(), "TIFF", **options)
    for length in range(0, whole.tell(), 3):
        (path := tmp_path / "cut.tif").write_bytes(whole.getvalue()[:length])
        with suppress(TruncatedError):
            assert len([*read_frames(path)]) == 3


def with_text(path, text):
    with pikepdf.open(path, allow_overwriting_input=True) as pdf:
        font = pikepdf.Object.parse(b"<< /Type /Font /Subtype /Type1 /BaseFont /Helvetica >>")
        name = pdf.pages[0].add_resource(font, pikepdf.Name.Font)
        pdf.pages[0].contents_add(f"BT {name} 6 Tf 5 5 Td ({text}) Tj ET".encode())
        pdf.save(path)


def test_a_page_that_a_search_will_not_find_needs_a_look(tmp_path):
    (folder := tmp_path / "in").mkdir()
    blurred = Page().prose((100, 60, 1400, 520)).image().filter(ImageFilter.GaussianBlur(9))
    pdf_of(folder, blurred, name="blurred.pdf")
    pdf_of(folder, Page().image(), name="blank.pdf")
    with_text(scan(folder / "stamped.pdf"), "Case 12 Document 3")
    with pikepdf.new() as pdf:
        pdf.add_blank_page()
        pdf.save(folder / "digital.pdf")
    with_text(folder / "digital.pdf", "Thank you")
    summary = batch(tmp_path, *QUICK, "--skip-text").stdout
    assert "blurred.pdf, page 1: " in summary
    assert "there is ink, but no word was read" in summary
    assert "stamped.pdf, page 1: a scan was passed over" in summary
    assert "blank.pdf" not in summary
    assert "digital.pdf" not in summary


@pytest.mark.parametrize("name", ["@eaDir", "#recycle", ".snapshot", ".stversions", ".Trash-1000"])
def test_the_folders_of_a_nas_are_not_read(tmp_path, name):
    for folder in (tmp_path / "letters", tmp_path / "letters" / name):
        folder.mkdir()
        (folder / "a.pdf").touch()
    assert survey(tmp_path, tmp_path / "out").scans == [Path("letters/a.pdf")]


@pytest.mark.skipif(sys.platform != "linux", reason="leases are Linux's")
def test_a_writer_is_seen_even_if_its_process_is_hidden(tmp_path, monkeypatch):
    monkeypatch.setattr(writers, "QUIET_TIME", 0)
    monkeypatch.setattr(writers, "_open_in_visible_processes", set)
    with (path := tmp_path / "a.pdf").open("wb"):
        assert writers.still_being_written([path]) == {path}
    with path.open("rb"):
        assert not writers.still_being_written([path])


def test_a_lock_that_a_share_refuses_is_another_batchs(tmp_path, monkeypatch):
    def refused(*_):
        raise OSError(errno.EACCES, "Permission denied")

    monkeypatch.setattr("fcntl.flock", refused)
    with pytest.raises(LinecleanError, match="another batch is writing"):
        Claim(tmp_path).renew()


class Watched:
    """A watcher that is polled by hand, and never has to wait."""

    def __init__(self, folder, claim):
        self.told, self.warned = [], []
        flags = NO_OCR[1:]
        settings = jobs.Batch(folder / "in", folder / "out", flags, 100, False, folder, "token")
        run = ThisMachine(1).run
        self._watcher = watch.Watcher(settings, claim, run, self.told.append, self.warned.append)

    def poll(self):
        self.told.clear()
        self._watcher.poll(), self._watcher.poll()
        return [(str(outcome.name), outcome.status) for outcome in self.told]


@pytest.fixture
def claim(tmp_path, monkeypatch):
    monkeypatch.setattr(watch, "SETTLE", 0)
    monkeypatch.setattr(writers, "QUIET_TIME", 0)
    scan(tmp_path / "in" / "a.pdf")
    with Claim(tmp_path / "out") as held:
        yield held


def test_a_scan_that_met_a_full_disk_is_tried_again_after_a_restart(tmp_path, claim, monkeypatch):
    complaint = "import sys; sys.exit('OSError: [Errno 28] No space left on device')"
    with monkeypatch.context() as full:
        full.setattr("ocrmypdf_lineclean.core.command._PYTHON", (sys.executable, "-c", complaint))
        assert Watched(tmp_path, claim).poll() == [("a.pdf", "failed")]
    assert Watched(tmp_path, claim).poll() == [("a.pdf", "done")]


def test_a_watcher_goes_on_in_a_new_output_folder_and_names_other_files(tmp_path, claim):
    watcher = Watched(tmp_path, claim)
    assert watcher.poll() == [("a.pdf", "done")]
    shutil.move(tmp_path / "out", tmp_path / "archive")
    (tmp_path / "out").mkdir()
    scan(tmp_path / "in" / "b.pdf")
    (tmp_path / "in" / "notes.docx").touch()
    assert watcher.poll() == [("b.pdf", "done")]
    assert (tmp_path / "out" / "b.pdf").exists()
    assert watcher.poll() == []
    assert watcher.warned == ["skipped, as neither PDF nor image: notes.docx"]
