import os
import shutil
import signal
import sys
import threading
from pathlib import Path

import pytest

from ..helpers import PLUGINS, lineclean, text_layer
from .helpers import HANGING, NO_OCR, QUICK, batch, outputs, scan, wait_for, working_on


def test_a_tree_is_mirrored_and_a_second_run_does_only_what_is_needed(tmp_path):
    names = ["-dash.pdf", "sub folder/reçu $x.PDF", "plain.pdf"]
    inputs = {name: scan(tmp_path / name).read_bytes() for name in names}
    out = tmp_path / "out"  # inside the input folder
    summary = lineclean("batch", tmp_path, out, *QUICK, fresh=True).stdout
    assert summary == "3 done, 0 up to date, 0 failed\n"
    assert outputs(out) == sorted(names)
    assert all("Invoice" in text_layer(out / name) for name in names)
    assert all((tmp_path / name).read_bytes() == data for name, data in inputs.items())
    scan(tmp_path / names[0], "Receipt")
    (out / names[1]).unlink()
    summary = lineclean("batch", tmp_path, out, *QUICK).stdout
    assert summary.startswith("2 done, 1 up to date, 0 failed\n")
    assert "Receipt" in text_layer(out / names[0])


def test_a_bad_or_hanging_file_is_named_and_stops_no_other(tmp_path):
    for name in ("good.pdf", "hang.pdf"):
        scan(tmp_path / "in" / name)
    (tmp_path / "in" / "bad.pdf").write_text("no PDF")
    flags = ("--timeout", "25", *QUICK, "--plugin", PLUGINS / "hang.py")
    result = lineclean("batch", tmp_path / "in", tmp_path / "out", *flags, fresh=True)
    assert result.returncode == 1
    assert "bad.pdf: the PDF is truncated or damaged" in result.stderr
    assert "hang.pdf: timed out after 25 s" in result.stderr
    assert outputs(tmp_path / "out") == ["good.pdf"]


def test_a_killed_run_is_finished_by_the_next(tmp_path, start):
    names = [scan(tmp_path / "in" / f"{n}.pdf").name for n in range(3)]
    arguments = ("batch", tmp_path / "in", tmp_path / "out", "-j1", *NO_OCR)
    first = start("ocrmypdf_lineclean", *arguments)
    wait_for(lambda: list(tmp_path.glob("out/*.pdf")))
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


def test_a_missing_language_is_named_once_before_any_file(tmp_path):
    scan(tmp_path / "in" / "a.pdf"), scan(tmp_path / "in" / "b.pdf")
    for arguments in (("batch", tmp_path / "in", tmp_path / "out"), ("compare", tmp_path / "in")):
        result = lineclean(*arguments, "-l", "xyz")
        assert (result.returncode, result.stderr.count("\n")) == (2, 1)
        assert "requested languages: xyz" in result.stderr
    assert not (tmp_path / "out").exists()


def test_one_sidecar_for_all_files_is_refused(tmp_path):
    scan(tmp_path / "in" / "a.pdf")
    result = batch(tmp_path, "--", "--sidecar", tmp_path / "all.txt")
    assert (result.returncode, "every file would overwrite" in result.stderr) == (2, True)


def test_files_that_are_not_the_batchs_own_stay_until_overwrite_is_given(tmp_path):
    for name in ("annotated", "corrected", "deleted", "foreign"):
        scan(tmp_path / "in" / f"{name}.pdf")
    (out := tmp_path / "out").mkdir()
    (out / "foreign.pdf").write_text("a contract")
    flags = (*NO_OCR, "--sidecar")
    assert "foreign.pdf was not written by a batch" in batch(tmp_path, *flags).stderr
    annotated = (out / "annotated.pdf").read_bytes().replace(b"OCRmyPDF", b"Reviewed")  # same size
    (out / "annotated.pdf").write_bytes(annotated)
    (out / "corrected.pdf.txt").write_text("typed by hand")
    (out / "deleted.pdf.txt").unlink()
    scan(tmp_path / "in" / "corrected.pdf", "Receipt")

    result = batch(tmp_path, *flags)
    assert (result.returncode, result.stdout) == (1, "1 done, 0 up to date, 3 failed\n")
    assert "annotated.pdf has changed since" in result.stderr
    assert "corrected.pdf.txt has changed since" in result.stderr
    assert (out / "annotated.pdf").read_bytes() == annotated
    assert (out / "foreign.pdf").read_text() == "a contract"
    assert (out / "corrected.pdf.txt").read_text() == "typed by hand"
    assert (out / "deleted.pdf.txt").exists()
    assert batch(tmp_path, "--overwrite", *flags).stdout == "3 done, 1 up to date, 0 failed\n"


def test_a_run_that_died_between_its_receipt_and_its_output_is_finished(tmp_path):
    scan(tmp_path / "in" / "a.pdf")
    batch(tmp_path, *NO_OCR)
    first = (output := tmp_path / "out" / "a.pdf").read_bytes()
    scan(tmp_path / "in" / "a.pdf", "Receipt")
    batch(tmp_path, *NO_OCR)
    output.write_bytes(first)
    assert batch(tmp_path, *NO_OCR).stdout.startswith("1 done, 0 up to date, 0 failed\n")
    assert output.read_bytes() != first


def test_receipts_of_schema_1_still_count(tmp_path):
    shutil.copytree(Path(__file__).with_name("schema-1"), tmp_path, dirs_exist_ok=True)
    flags = ("--", "--output-type", "pdf", "--sidecar")
    assert batch(tmp_path, *flags).stdout == "0 done, 2 up to date, 0 failed\n"
    with (tmp_path / "out" / "a.pdf").open("ab") as file:
        file.write(b"% a note")
    (tmp_path / "out" / "sub" / "b.pdf.txt").unlink()
    assert batch(tmp_path, *flags).stdout == "1 done, 0 up to date, 1 failed\n"
    assert (tmp_path / "out" / "a.pdf").read_bytes().endswith(b"% a note")
    assert "Receipt" in (tmp_path / "out" / "sub" / "b.pdf.txt").read_text()


def test_an_earlier_output_folder_is_named_and_not_read_as_input(tmp_path):
    shutil.copytree(Path(__file__).with_name("schema-1") / "out", tmp_path / "in" / "old")
    (tmp_path / "in" / "notes.docx").touch()
    result = batch(tmp_path)
    assert result.stdout == "0 done, 0 up to date, 0 failed, 1 of other types skipped\n"
    assert "old: left out, because it is the output folder" in result.stderr


def test_a_file_that_is_still_being_written_waits_for_the_next_run(tmp_path):
    data = scan(growing := tmp_path / "in" / "growing.pdf").read_bytes()
    stop = threading.Event()

    def grow():
        while not stop.wait(0.2):
            growing.write_bytes(growing.read_bytes() + b"\n")

    (writer := threading.Thread(target=grow)).start()
    with (tmp_path / "in" / "stalled.pdf").open("wb", buffering=0) as stalled:
        stalled.write(data[:500])
        result = batch(tmp_path, *NO_OCR)
        stop.set(), writer.join(), stalled.write(data[500:])
    if sys.platform == "linux":
        assert result.stdout == "0 done, 0 up to date, 0 failed, 2 still being written\n"
    assert "growing.pdf: it is still being written" in result.stderr
    assert batch(tmp_path, *NO_OCR).stdout == "2 done, 0 up to date, 0 failed\n"


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_nothing_runs_on_or_stays_behind_after_a_stop(tmp_path, start, scratch, how):
    source = scan(tmp_path / "in" / "hang.pdf")
    running = start("ocrmypdf_lineclean", "batch", tmp_path / "in", tmp_path / "out", *HANGING)
    wait_for(lambda: list(scratch.glob("*/ocrmypdf*")))
    assert working_on(source)
    running.send_signal(how)
    wait_for(lambda: not working_on(source) and not list(scratch.iterdir()), 20)
    wait_for(lambda: not list(tmp_path.glob("out/.lineclean/.lineclean-partial*")), 20)


def test_an_empty_home_folder_stays_empty(tmp_path):
    scan(tmp_path / "in" / "a.pdf")
    (home := tmp_path / "home").mkdir()
    # ONNX Runtime is quiet by itself where it sees the variables of a CI service.
    environment = {"PATH": os.environ["PATH"], "HOME": str(home)}
    result = lineclean("batch", tmp_path / "in", tmp_path / "out", env=environment)
    assert (result.stdout, list(home.iterdir())) == ("1 done, 0 up to date, 0 failed\n", [])
