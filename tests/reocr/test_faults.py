"""Whatever fails after the first reading, that reading stands, on its ink, with a warning."""

import json
import resource
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from benchmarks.text_layer import placed_words

from ..cleaning.test_tables import invoice
from ..helpers import PLUGINS, Page, f1, ocrmypdf, pdf_of


@pytest.mark.parametrize("step", ["assign_words", "second_look", "region_tree"])
def test_a_broken_step_leaves_the_engines_words_on_their_ink(tmp_path, monkeypatch, step):
    monkeypatch.setenv("FAILING_STEP", step)
    page, entries = invoice()
    flags = ("--plugin", PLUGINS / "failing_step.py", "--lineclean-report", tmp_path)
    result = ocrmypdf(pdf_of(tmp_path, page.image()), *flags, faults=True)
    assert "page 1 keeps its first reading; the second look failed: the step broke" in result.stderr
    assert f1(page.sheet.text, result.text) > 0.9
    entry = next(entry for entry in entries if entry.text == "315.90")
    placed = placed_words(result.output, page.sheet.width)
    assert entry.left < next(x for text, x, _ in placed if text == entry.text) < entry.right
    (record,) = json.loads((tmp_path / "in.json").read_text())["pages"]
    assert record["review"] == ["the second look failed: the step broke"]


def test_the_tests_own_runs_fail_on_that_warning(tmp_path, monkeypatch):
    monkeypatch.setenv("FAILING_STEP", "second_look")
    source = pdf_of(tmp_path, Page(700, 200).prose((20, 20, 680, 180)).image())
    with pytest.raises(AssertionError, match="keeps its first reading"):
        ocrmypdf(source, "--plugin", PLUGINS / "failing_step.py")


@pytest.mark.parametrize(("size", "kilobytes"), [(42, 1000), (16, 250)])
def test_a_limit_on_files_that_the_plain_run_meets_ends_no_run(tmp_path, size, kilobytes):
    """Small print is enlarged for OCR, and so its working image is larger than the scan."""
    page = Page(40 * size, 30 * size, size).prose((size, size, 39 * size, 29 * size))
    grain = np.random.default_rng(0).integers(0, 3, page.sheet.image.shape[:2], np.uint8)
    image = Image.fromarray(np.asarray(page.image()) // 2 + 100 + grain)
    image.info["dpi"] = (7 * size, 7 * size)
    command = [sys.executable, "-m", "ocrmypdf", pdf_of(tmp_path, image), tmp_path / "out.pdf"]
    command += ["--output-type", "pdf", "-O0", "--sidecar", tmp_path / "out.txt"]
    for flags in ([], ["--plugin", "ocrmypdf_lineclean", "--lineclean-report", tmp_path]):
        result = subprocess.run(
            [*command, *flags],
            preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (1024 * kilobytes,) * 2),
            capture_output=True,
            text=True,
        )
        assert result.returncode == 0, result.stderr
        assert f1(page.sheet.text, (tmp_path / "out.txt").read_text()) > 0.9
