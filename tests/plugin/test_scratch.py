"""Working images are saved quickly, and nothing else is."""

import io

import pikepdf
import pytest
from PIL import Image

import ocrmypdf_lineclean
from ocrmypdf_lineclean.plugin import hooks, scratch

from ..helpers import Page, ocrmypdf, pdf_of


def saved(image, **options):
    image.save(file := io.BytesIO(), "PNG", **options)
    return file


@pytest.mark.parametrize("mode", ["1", "L", "RGB"])
def test_a_working_image_is_packed_lightly_and_keeps_its_pixels_and_its_dpi(mode, tmp_path):
    image = Page(700, 200).prose((20, 20, 680, 180)).image(mode)
    usual = saved(image, dpi=(204.5, 98))
    scratch.set_compression(image, tmp_path)
    quick = saved(image, dpi=(204.5, 98))
    assert quick.tell() > usual.tell()
    assert Image.open(quick).info == Image.open(usual).info
    assert Image.open(quick).tobytes() == image.tobytes()
    assert type(image) is Image.Image


def test_a_page_that_is_rebuilt_is_packed_as_without_the_plugin(tmp_path):
    source = pdf_of(tmp_path, Page(700, 200).prose((20, 20, 680, 180)).image())

    def stream(plugin):
        with pikepdf.open(ocrmypdf(source, "--force-ocr", plugin=plugin).output) as pdf:
            images = (o for o in pdf.objects if isinstance(o, pikepdf.Stream) and "/Width" in o)
            return [image.read_raw_bytes() for image in images]

    assert stream(True) == stream(False) != []


def test_ocrmypdf_finds_every_hook():
    declared = {name for name, value in vars(hooks).items() if hasattr(value, "ocrmypdf_impl")}
    assert "filter_ocr_image" in declared
    assert declared <= set(vars(ocrmypdf_lineclean))


def test_an_image_stands_for_its_file_only_until_it_is_decoded(tmp_path):
    Image.new("L", (9, 9)).save(path := tmp_path / "page.png")
    image = Image.open(path)
    assert scratch.file_of(image) == path
    image.putpixel((0, 0), 255)
    assert scratch.file_of(image) is None
    assert scratch.file_of(Image.open(saved(image))) is None


def test_an_ordinary_page_reaches_the_engine_as_it_does_without_the_plugin(tmp_path, monkeypatch):
    source = pdf_of(tmp_path, Page(1500, 400).prose((60, 40, 1440, 360)).image("1"))

    def given_to_engine(plugin):
        (work := tmp_path / str(plugin)).mkdir()
        monkeypatch.setenv("TMPDIR", str(work))
        ocrmypdf(source, "--keep-temporary-files", plugin=plugin)
        return next(work.glob("*/000001_ocr.png")).read_bytes()

    assert given_to_engine(True) == given_to_engine(False)
