import os
import resource
import subprocess
import sys
import tempfile
from unittest import mock

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from PIL import Image

from ocrmypdf_lineclean import STAGES, LinecleanError, Settings, clean_page
from ocrmypdf_lineclean.cli import main
from ocrmypdf_lineclean.core.image_files import write_frames

from ..helpers import ink, lineclean, ocrmypdf, underlined

PAGE = underlined()
RULES = (PAGE.sheet.layers["rules"] > 200) & (PAGE.sheet.layers["print"] == 0)
PRINT = PAGE.sheet.layers["print"] > 220


def saved_as(kind, folder):
    grey, path, options = PAGE.image(), folder / "in.tif", {"dpi": (200, 200)}
    if kind == "g4":
        image, options["compression"] = PAGE.image("1"), "group4"
    elif kind == "16-bit":
        image = Image.fromarray(np.asarray(grey).astype(np.uint16) * 257)
    elif kind == "alpha":
        image, path = Image.new("RGBA", grey.size), folder / "in.png"
        image.putalpha(grey.point(lambda level: 255 - level))
    elif kind == "cmyk":
        image, path = PAGE.image("CMYK"), folder / "in.jpg"
    else:
        image, path = grey.rotate(90, expand=True), folder / f"in.{kind}"
        options["exif"] = Image.Exif()
        options["exif"][0x0112] = 6
    image.save(path, **options)
    return path


@pytest.mark.parametrize("kind", ["g4", "16-bit", "alpha", "cmyk", "jpg", "tif"])
def test_images_as_scanners_save_them_are_cleaned_at_their_size_and_dpi(tmp_path, kind):
    assert lineclean("clean", saved_as(kind, tmp_path), "-o", tmp_path / "out.png").returncode == 0
    cleaned = Image.open(tmp_path / "out.png")
    assert cleaned.info["dpi"] == pytest.approx((200, 200), abs=0.1)
    assert ink(cleaned)[RULES].mean() < 0.05
    assert ink(cleaned)[PRINT].mean() > 0.97


def test_each_page_of_a_tiff_keeps_its_own_size_and_dpi(tmp_path):
    fax, dot = PAGE.image().resize((1500, 225)), Image.new("L", (1, 1))
    fax.info["dpi"], dot.info["dpi"] = (204, 98), (300, 300)
    write_frames([fax, dot], tmp_path / "in.tif")
    assert lineclean("clean", tmp_path / "in.tif", "-o", tmp_path / "out.tif").returncode == 0
    cleaned = Image.open(tmp_path / "out.tif")
    assert (cleaned.size, cleaned.info["dpi"]) == ((1500, 225), (204, 98))
    assert ink(cleaned)[RULES[::2]].mean() < 0.1
    cleaned.seek(1)
    assert (cleaned.size, cleaned.info["dpi"]) == ((1, 1), (300, 300))
    assert "2 pages" in lineclean("clean", tmp_path / "in.tif", "-o", tmp_path / "out.png").stderr


def test_a_missing_dpi_is_not_invented(tmp_path):
    PAGE.image().save(tmp_path / "in.png")
    lineclean("clean", tmp_path / "in.png", "-o", tmp_path / "out.png")
    assert "dpi" not in Image.open(tmp_path / "out.png").info


@pytest.mark.parametrize(
    ("length", "cause"), [(0, "empty"), (5, "not an image"), (3000, "truncated")]
)
def test_a_bad_file_gets_one_line_and_the_old_output_stays(tmp_path, length, cause):
    PAGE.image().save(source := tmp_path / "in.png")
    source.write_bytes(source.read_bytes()[:length])
    (tmp_path / "out.png").write_text("old")
    result = lineclean("clean", source, "-o", tmp_path / "out.png")
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert cause in result.stderr
    assert (tmp_path / "out.png").read_text() == "old"


def test_a_full_disk_leaves_no_half_written_file(tmp_path):
    PAGE.image().save(tmp_path / "in.png")
    result = lineclean(
        "clean", tmp_path / "in.png", "-o", tmp_path / "out.png",
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
        env={**os.environ, "PYTHONDONTWRITEBYTECODE": "1"},
    )  # fmt: skip
    assert result.returncode == 2
    assert os.listdir(tmp_path) == ["in.png"]


def test_a_page_past_the_limit_is_refused_or_handed_on_uncleaned(tmp_path):
    def capped():
        resource.setrlimit(resource.RLIMIT_CPU, (60, 60))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_DATA, (2**30, 2**30))

    huge = Image.new("1", (13000, 12500), 1)
    huge.info["dpi"] = (600, 600)
    huge.save(tmp_path / "huge.png")
    result = lineclean(
        "clean", tmp_path / "huge.png", "-o", tmp_path / "out.png", preexec_fn=capped
    )
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert "limit of 160 megapixels" in result.stderr
    subprocess.run(
        [
            sys.executable,
            "-m",
            "img2pdf",
            "-s",
            "600dpi",
            "--pillow-limit-break",
            "huge.png",
            "-o",
            "in.pdf",
        ],
        cwd=tmp_path,
        check=True,
    )
    flags = ("--ocr-engine", "none", "--lineclean-report", tmp_path / "report")
    log = ocrmypdf(tmp_path / "in.pdf", *flags, faults=True).stderr
    assert "page 1 is OCRed uncleaned" in log
    assert "limit of 160 megapixels" in log


shapes = st.tuples(st.integers(1, 70), st.integers(1, 70)).flatmap(
    lambda s: st.sampled_from([s, (*s, 3), (*s, 4)])
)


@given(arrays(np.uint8, shapes), st.sets(st.sampled_from(STAGES)), st.integers(1, 4))
def test_any_small_image_is_cleaned_and_left_unchanged(pixels, skip, zoom):
    pixels = pixels.repeat(zoom, 0).repeat(zoom, 1)
    copy = pixels.copy()
    result = clean_page(pixels, Settings(skip=skip))
    assert result.image.size == result.coordinate_map.cleaned_size
    assert (
        result.render().size == result.layout().rearrange(np.asarray(result.render())).shape[1::-1]
    )
    assert {mask.shape for mask in result.masks.values()} == {pixels.shape[:2]}
    assert np.array_equal(pixels, copy)


@pytest.mark.parametrize(
    "pixels",
    [np.zeros((0, 5), np.uint8), np.zeros((5, 5)), np.zeros((5, 5, 7), np.uint8), "page.png"],
)
def test_what_is_no_image_is_refused(pixels):
    with pytest.raises(LinecleanError, match="expected"):
        clean_page(pixels)


@given(
    st.sampled_from([(1, 1), (1, 2), (2, 1), (3, 3), (1, 700), (700, 1), (5, 3000), (40, 9)]),
    st.sampled_from(["1", "L", "P", "LA", "RGB", "RGBA", "CMYK", "I;16", "F"]),
    st.sampled_from(["red", "white", "black", "noise"]),
    st.sampled_from([[], ["--flat"], *(["--skip", stage] for stage in STAGES)]),
)
@example((1, 1), "RGB", "red", [])
def test_tiny_and_extreme_images_are_cleaned_in_every_mode(size, mode, content, flags):
    noise = np.random.default_rng(0).integers(0, 256, (*size[::-1], 3), np.uint8)
    image = Image.fromarray(noise) if content == "noise" else Image.new("RGB", size, content)
    with tempfile.TemporaryDirectory() as folder, mock.patch("signal.signal"):
        image.convert("L" if mode == "I;16" else "RGB").convert(mode).save(f"{folder}/in.tif")
        assert main(["clean", f"{folder}/in.tif", "-o", f"{folder}/out.tif", *flags]) == 0
        assert Image.open(f"{folder}/out.tif").size == size
