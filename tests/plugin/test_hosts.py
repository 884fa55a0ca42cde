"""What a program that embeds OCRmyPDF can count on."""

import json
import subprocess
import sys

import pytest

from ..helpers import PLUGINS, ocrmypdf, pdf_of, underlined

HOST = """
import json, logging, logging.handlers, sys
import cv2, numpy, ocrmypdf, threadpoolctl

if __name__ == "__main__":
    kept = {}
    for name in ("ocrmypdf", "ocrmypdf_lineclean", ""):
        kept[name] = logging.handlers.BufferingHandler(999)
        logging.getLogger(name).addHandler(kept[name])
        logging.getLogger(name).setLevel(logging.INFO)
    cv2.setNumThreads(3)
    cv2.resize(numpy.zeros((2000, 2000), "uint8"), (3000, 3000))  # this starts OpenCV's threads
    threadpoolctl.threadpool_limits(2, "blas")
    pools = threadpoolctl.threadpool_info
    threads = lambda: [cv2.getNumThreads(), *(pool["num_threads"] for pool in pools())]
    before = threads()
    ocrmypdf.ocr("in.pdf", "out.pdf", plugins=["ocrmypdf_lineclean"],
                 jobs=2, output_type="pdf", use_threads=sys.argv[1] == "threads")
    said = [sum("rules removed" in r.getMessage() for r in h.buffer) for h in kept.values()]
    print(json.dumps([said, threads()[: len(before)] == before]))
"""


@pytest.fixture
def source(tmp_path):
    return pdf_of(tmp_path, underlined().image())


@pytest.mark.parametrize("workers", ["threads", "processes"])
def test_each_logger_hears_of_each_page_once_and_thread_limits_are_lifted(tmp_path, workers):
    pdf_of(tmp_path, *[underlined().image()] * 2)
    (tmp_path / "host.py").write_text(HOST)
    command = [sys.executable, "host.py", workers]
    output = subprocess.check_output(command, cwd=tmp_path, timeout=300)
    assert json.loads(output) == [[2, 2, 2], True]


def test_the_report_is_written_when_no_pdf_is(source, tmp_path):
    command = [sys.executable, "-m", "ocrmypdf", "--plugin", "ocrmypdf_lineclean", source, "-"]
    command += ["--output-type", "none", "--sidecar", "a.txt", "--lineclean-report", "report"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True)
    report = json.loads((tmp_path / "report" / "in.json").read_text())
    assert [entry["kind"] for entry in report["pages"][0]["findings"]].count("rule") == 5


def test_the_report_is_written_once_when_the_pdf_is_finished_twice(source, tmp_path):
    twice = ("--plugin", PLUGINS / "optimise_twice.py")
    ocrmypdf(source, *twice, "--ocr-engine", "none", "--lineclean-report", tmp_path / "report")
    assert sorted(path.name for path in tmp_path.glob("report/*")) == [
        "in.html",
        "in.json",
        "in.md",
    ]


@pytest.mark.parametrize("off", ["--ocr-engine none", "--tesseract-timeout 0"])
def test_without_ocr_a_page_is_cleaned_only_for_a_copy_or_a_report(source, off):
    assert "rules removed" not in ocrmypdf(source, *off.split()).stderr
    visible = ("--force-ocr", "--lineclean-visible", "rules")
    assert "rules removed" in ocrmypdf(source, *off.split(), *visible).stderr
