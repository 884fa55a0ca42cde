import multiprocessing
import re
import subprocess
import sys

import img2pdf
import numpy as np
import ocrmypdf as api
import pytest

from ..helpers import (
    FALLBACK,
    PLUGINS,
    Page,
    f1,
    ocrmypdf,
    pdf_of,
    rendered,
    text_layer,
    underlined,
)

PAGE = underlined()
TRUTH = PAGE.sheet.text


@pytest.fixture
def source(tmp_path):
    return pdf_of(tmp_path, PAGE.image())


def test_the_text_improves_and_the_visible_page_does_not_change(source):
    before, after = ocrmypdf(source, plugin=False), ocrmypdf(source, fresh=True)
    assert f1(TRUTH, before.text) < 0.8 < 0.95 < f1(TRUTH, after.text)
    assert np.array_equal(rendered(source)[0], rendered(after.output)[0])
    assert len(re.findall(r"lineclean: page 1: rules removed: 5\b", after.stderr)) == 1


@pytest.mark.parametrize(
    "flags",
    [
        "--force-ocr",
        "--redo-ocr",
        "--skip-text",
        "--clean --deskew --rotate-pages",
        "--oversample 450",
        "--tesseract-downsample-large-images --tesseract-downsample-above 1000",
        "--pdf-renderer sandwich",
        "--pdf-renderer fpdf2 --output-type pdfa",
    ],
)
def test_it_works_with(source, flags):
    result = ocrmypdf(source, *flags.split())
    assert f1(TRUTH, result.text) > 0.93
    assert f1(TRUTH, text_layer(result.output)) > 0.93


@pytest.mark.parametrize(
    ("mode", "suffix"), [("1", "png"), ("P", "png"), ("RGB", "jpg"), ("CMYK", "jpg")]
)
def test_every_kind_of_page_image_works(tmp_path, mode, suffix):
    PAGE.image(mode).save(picture := tmp_path / f"page.{suffix}", dpi=(300, 300))
    (source := tmp_path / "in.pdf").write_bytes(img2pdf.convert(picture))
    assert f1(TRUTH, ocrmypdf(source).text) > 0.93


def test_enlargement_respects_the_downsampling_limit(tmp_path, monkeypatch):
    from PIL import Image

    monkeypatch.setenv("TMPDIR", str(tmp_path))
    source = pdf_of(tmp_path, Page(500, 200, size=13).prose((20, 20, 480, 180)).image(dpi=90))
    ocrmypdf(
        source, "-k", "--tesseract-downsample-large-images", "--tesseract-downsample-above", "800"
    )
    assert 500 < Image.open(next(tmp_path.glob("*/000001_ocr.png"))).width <= 800


@pytest.mark.parametrize("first", [True, False])
def test_another_plugins_filter_still_runs(source, first):
    plugins = [["--plugin", PLUGINS / "blank_top.py"], ["--plugin", "ocrmypdf_lineclean"]]
    text = ocrmypdf(source, *sum(plugins[:: 1 if first else -1], []), plugin=False).text
    assert "regional" not in text
    assert TRUTH.splitlines()[3] in text


def test_output_is_the_same_with_one_job_or_many_in_threads_or_processes(tmp_path):
    source = pdf_of(tmp_path, PAGE.image(), PAGE.image().rotate(4, fillcolor=255), PAGE.image("1"))
    outputs = set()
    for flags in ("-j1", "-j3 --use-threads", "-j3 --no-use-threads"):
        result = ocrmypdf(source, *flags.split())
        boxes = subprocess.run(
            ["pdftotext", "-bbox", result.output, "-"], capture_output=True
        ).stdout
        outputs.add((result.text, boxes.partition(b"<body>")[2]))
    assert len(outputs) == 1


def test_a_page_that_cannot_be_cleaned_is_read_uncleaned_with_a_warning(tmp_path):
    plain = Page(1499, 300).prose((100, 60, 1400, 260))
    plain.line((100, 285), (1400, 285))
    source = pdf_of(tmp_path, PAGE.image(), plain.image())
    result = ocrmypdf(
        source, "--plugin", PLUGINS / "break_cleaning.py", "--use-threads", faults=True
    )
    assert "page 2 is OCRed uncleaned: the ink ran out" in result.stderr
    assert "lineclean: page 1: " in result.stderr
    assert "lineclean: page 2: " not in result.stderr
    assert f1(TRUTH + " " + plain.sheet.text, result.text) > 0.95


def test_blank_pages_and_an_engine_that_times_out_are_no_error(tmp_path):
    source = pdf_of(tmp_path, Page().image(), PAGE.image().rotate(4, fillcolor=255))
    result = ocrmypdf(source, "--tesseract-timeout", "0.001")
    assert "uncleaned" not in result.stderr
    assert len(rendered(result.output)) == 2


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--lineclean-skip rule", "unknown stage 'rule'; choose from prepare, rules"),
        ("--lineclean-visible rules", "add --force-ocr"),
        (
            "--force-ocr --lineclean-visible rules --lineclean-skip rules",
            "both skipped and visible",
        ),
    ],
)
def test_a_wrong_flag_is_refused_before_any_page(source, flags, message):
    result = ocrmypdf(source, *flags.split(), check=False)
    assert result.returncode == api.ExitCode.bad_args
    assert message in result.stderr
    assert not result.output.exists()


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"lineclean_skip": "rule"}, "unknown stage"),
        ({"lineclean_skip": True}, "expected stage names"),
        ({"lineclean_skipp": "rules"}, "skipp: no such option"),
        ({"line_clean_skip": "rules"}, "no such option"),
        ({"lineclean_report": 7}, "report"),
    ],
)
def test_a_wrong_keyword_is_refused_through_the_api(source, tmp_path, keywords, message):
    with pytest.raises(api.BadArgsError, match=message):
        api.ocr(source, tmp_path / "out.pdf", plugins=["ocrmypdf_lineclean"], **keywords)
    assert not (tmp_path / "out.pdf").exists()


def paperless_worker(source, folder):
    api.ocr(
        input_file_or_options=source,
        output_file=folder / "out.pdf",
        sidecar=folder / "out.txt",
        use_threads=True,
        jobs=2,
        language="eng",
        output_type="pdf",  # OCRmyPDF refuses Debian 12's Ghostscript for PDF/A with skip_text
        progress_bar=False,
        skip_text=True,
        clean=True,
        deskew=True,
        rotate_pages=True,
        rotate_pages_threshold=12.0,
        plugins=["ocrmypdf_lineclean"],
    )


def test_it_runs_as_paperless_ngx_calls_it_from_a_daemonic_worker(source, tmp_path):
    worker = multiprocessing.get_context("spawn").Process(
        target=paperless_worker, args=(source, tmp_path), daemon=True
    )
    worker.start()
    worker.join(200)
    assert worker.exitcode == 0
    assert f1(TRUTH, (tmp_path / "out.txt").read_text()) > 0.93


def test_api_options_reach_worker_processes(tmp_path):
    source = pdf_of(tmp_path, PAGE.image(), PAGE.image())
    script = (
        "import ocrmypdf, sys; ocrmypdf.ocr(sys.argv[1], 'out.pdf', sidecar='out.txt', jobs=2,"
        "use_threads=False, plugins=['ocrmypdf_lineclean'], lineclean_skip={'rules', 'marks'})"
    )
    run = subprocess.run([sys.executable, "-c", script, source], cwd=tmp_path, capture_output=True)
    assert (run.returncode, FALLBACK.search(run.stderr.decode())) == (0, None)
    assert f1(TRUTH + " " + TRUTH, (tmp_path / "out.txt").read_text()) < 0.9


def test_loading_the_plugin_loads_no_image_library():
    script = "import sys, ocrmypdf_lineclean; print({'cv2', 'onnxruntime'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == "set()"
