import json
import os
import shutil
import sys
from pathlib import Path

import pikepdf
import pytest

from ocrmypdf_lineclean import __version__
from ocrmypdf_lineclean.cli import main

from ..arithmetic.test_checks import invoice_page
from ..browser import find, find_all, fits_a_phone
from ..cleaning.test_marks import signed
from ..helpers import PLUGINS, Page, pdf_of, text_layer
from .helpers import INDEX, NO_OCR, QUICK, batch, outputs, scan, wait_for


def test_a_batch_says_what_to_check_also_when_it_is_resumed(tmp_path, browser):
    (folder := tmp_path / "in" / "<b>hr").mkdir(parents=True)
    signed().image().save(folder / "scan #1.tif", dpi=(300, 300))
    flags = (*QUICK, "--lineclean-report", tmp_path / "reports")
    result = batch(tmp_path, *flags)
    assert "1 of 1 page needs a look\n  1: much of the text was masked as" in result.stdout
    assert "<b>hr/scan #1.pdf, page 1: " in result.stdout

    scan(tmp_path / "in" / "<a>tax" / "scan #1.pdf")
    (tmp_path / "in" / "empty.pdf").touch()
    assert "1 of 2 pages needs a look" in batch(tmp_path, *flags).stdout
    browser.get((tmp_path / "out" / INDEX).as_uri())
    failed, flagged, *files = find_all(browser, ".entry")
    assert "the file is empty" in failed.text
    assert "masked as handwriting" in flagged.text
    assert [[link.get_property("href") for link in find_all(file, "a")] for file in files] == [
        [
            f"{(tmp_path / 'out' / name / 'scan #1.pdf').as_uri()}#page=1",
            (tmp_path / "reports" / name / "scan #1.html").as_uri(),
        ]
        for name in ("<b>hr", "<a>tax")
    ]
    find(flagged, ".card .picture").click()
    assert find(browser, "#large .chosen").is_displayed()
    assert wait_for(lambda: find(browser, "#large img").get_property("naturalWidth"), 20) > 1000
    assert fits_a_phone(browser)

    scan(tmp_path / "in" / "<a>tax" / "scan #1.pdf", "Receipt")
    batch(tmp_path, *flags)
    kinds = "html", "json", "md"
    reports = [f"{name}/scan #1.{kind}" for name in ("<a>tax", "<b>hr") for kind in kinds]
    earlier = [f"<a>tax/scan #1.earlier-1.{kind}" for kind in kinds]
    assert outputs(tmp_path / "reports") == earlier + reports
    for name in (earlier[1], reports[1]):
        report = json.loads((tmp_path / "reports" / name).read_text())
        assert report["input"] == name.replace(".json", ".pdf")


def test_the_warnings_of_a_files_run_are_told(tmp_path):
    (tmp_path / "in").mkdir()
    pdf_of(tmp_path / "in", Page(1499, 200).image(), name="a.pdf")
    result = batch(tmp_path, *QUICK, "--plugin", PLUGINS / "break_cleaning.py")
    assert "a.pdf: warning: page 1 is OCRed uncleaned" in result.stderr
    assert "1: not cleaned" in result.stdout


def test_general_advice_is_given_once_and_the_index_links_to_workbooks(tmp_path):
    scan(tmp_path / "in" / "a.pdf")
    pdf_of(tmp_path / "in", invoice_page().image(), name="b.pdf")
    flags = ("--lineclean-report", tmp_path / "reports")
    result = batch(tmp_path, *QUICK, *flags, "--plugin", PLUGINS / "advise.py")
    index = (tmp_path / "out" / INDEX).read_text()
    assert result.stderr.count("and 1 more: warning: Install") == index.count("Install") == 1
    assert 'href="./../reports/b.xlsx"' in index


def test_a_receipt_of_schema_3_without_marks_is_shown(tmp_path):
    scan(tmp_path / "in" / "a.pdf")
    batch(tmp_path, *QUICK)
    (path,) = (tmp_path / "out" / ".lineclean").glob("*.json")
    page = {"page": 1, "review": ["old"], "alerts": ["Old. Look."], "concern": 0.1}
    pages = [page | {"numbers": ["18 → 13"], "pictured": True}]
    path.write_text(json.dumps(json.loads(path.read_text()) | {"schema": 3, "pages": pages}))
    assert batch(tmp_path, *QUICK).stdout.startswith("0 done, 1 up to date")
    index = (tmp_path / "out" / INDEX).read_text()
    assert all(part in index for part in ("Old. Look.", "18 → 13", "/1.jpg"))


def test_older_outputs_are_counted_and_done_again_only_on_request(tmp_path):
    shutil.copytree(Path(__file__).with_name("schema-2"), tmp_path, dirs_exist_ok=True)
    result = batch(tmp_path, *QUICK)
    assert result.stdout == "0 done, 1 up to date, 0 failed\n"
    assert "an older version made: 1" in result.stderr
    assert "a.pdf" in (tmp_path / "out" / INDEX).read_text()
    for done in (1, 0):
        result = batch(tmp_path, "--redo-older", *QUICK)
        assert (result.stdout[0], result.stderr) == (str(done), "")
    (receipt,) = (tmp_path / "out" / ".lineclean").glob("*.json")
    assert json.loads(receipt.read_text())["made_by"]["version"] == __version__


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such names")
def test_a_name_that_is_not_utf_8_and_an_owners_password_are_taken(tmp_path):
    with pikepdf.open(scan(tmp_path / "a.pdf")) as pdf:
        (tmp_path / "in").mkdir()
        pdf.save(tmp_path / "in" / "owned.pdf", encryption=pikepdf.Encryption(owner="b", user=""))
    (tmp_path / "a.pdf").rename(tmp_path / "in" / (name := os.fsdecode(b"caf\xe9.pdf")))
    flags = (*QUICK, "--lineclean-report", tmp_path / "reports")
    assert batch(tmp_path, *flags, fresh=True).stdout == "2 done, 0 up to date, 0 failed\n"
    assert batch(tmp_path, *flags).stdout == "0 done, 2 up to date, 0 failed\n"
    assert outputs(tmp_path / "out") == [name, "owned.pdf"]
    assert len(outputs(tmp_path / "reports")) == 6
    assert "Invoice" in text_layer(tmp_path / "out" / "owned.pdf")
    assert 'href="./caf%E9.pdf#page=1"' in (tmp_path / "out" / INDEX).read_text()


@pytest.mark.parametrize("arguments", [["batch", "in", "out"], ["compare", "in"]])
def test_on_windows_the_commands_say_why_they_cannot_run(arguments, monkeypatch, capsys):
    monkeypatch.setattr(
        "ocrmypdf_lineclean.core.command.sys", type("sys", (), {"platform": "win32"})
    )
    monkeypatch.setattr("signal.signal", lambda *_: None)
    assert main(arguments) == 2
    assert "run it in WSL" in capsys.readouterr().err


def test_a_watched_folder_does_each_file_once_through_a_kill(tmp_path, start):
    data = scan(tmp_path / "in" / "early.pdf").read_bytes()
    (tmp_path / "in" / "slow.pdf").write_bytes(data[:500])
    log, out = tmp_path / "log", tmp_path / "out"

    def watcher():
        with log.open("a") as file:
            arguments = ("batch", tmp_path / "in", out, "--watch", *NO_OCR)
            return start("ocrmypdf_lineclean", *arguments, stdout=file, stderr=file)

    first = watcher()
    wait_for(lambda: all(line in log.read_text() for line in ("early.pdf: done", "truncated")))
    first.kill(), first.wait()
    signed().image().save(tmp_path / "in" / "meanwhile.png", dpi=(300, 300))
    watcher()
    wait_for(lambda: "meanwhile.png: done" in log.read_text())
    assert log.read_text().count("truncated") == 1
    wait_for(lambda: "truncated" in (out / INDEX).read_text())
    (tmp_path / "in" / "slow.pdf").write_bytes(data)
    wait_for(lambda: "3 files done, 0 not" in (out / INDEX).read_text())
    assert outputs(out) == ["early.pdf", "meanwhile.pdf", "slow.pdf"]
    assert log.read_text().count(": done") == 3
