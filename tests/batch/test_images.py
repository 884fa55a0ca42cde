import numpy as np
import pikepdf
import pytest
from PIL import Image, ImageOps

from ocrmypdf_lineclean.core.pdfs import image_to_pdf

from ..helpers import Page, rendered, text_layer
from .helpers import batch, scan


def page(word, mode="L"):
    sheet = Page(900, 200)
    sheet.text(f"{word} for the month", 60, 110)
    return sheet.image(mode)


def test_a_scanners_images_are_read_and_none_takes_anothers_name(tmp_path):
    (folder := tmp_path / "in").mkdir()
    second = [page("Second", "1")]
    page("First", "1").save(
        folder / "a.TIF", compression="group4", save_all=True, append_images=second
    )
    (exif := Image.Exif())[0x0112] = 6
    page("Turned").rotate(90, expand=True).save(folder / "phone.JPG", exif=exif, quality=95)
    (grey := page("Grey")).save(folder / "a.png")
    assert batch(tmp_path, "-l", "eng").stdout == "3 done, 0 up to date, 0 failed\n"
    out = tmp_path / "out"
    assert "First" in text_layer(out / "a.pdf")
    assert len(rendered(out / "a.pdf")) == 2
    assert "Turned" in text_layer(out / "phone.pdf")
    with pikepdf.open(out / "a.png.pdf") as pdf:
        stored = pikepdf.PdfImage(next(iter(pdf.pages[0].get_images().values()))).as_pil_image()
        assert np.array_equal(stored.convert("L"), grey)

    # The TIFF has been cleared away, and its PDF is all that is left of it.
    (folder / "a.TIF").unlink()
    scan(folder / "a.pdf", "Later")
    assert batch(tmp_path, "-l", "eng").stdout == "1 done, 2 up to date, 0 failed\n"
    assert "First" in text_layer(out / "a.pdf")
    assert "Later" in text_layer(out / "a.pdf.pdf")


@pytest.mark.parametrize("suffix", ["jpg", "tif", "png"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_a_page_is_shown_as_its_exif_data_says(tmp_path, suffix, orientation):
    picture = Image.new("L", (300, 150), 255)
    picture.paste(0, (0, 0, 100, 50))
    (exif := Image.Exif())[0x0112] = orientation
    picture.save(path := tmp_path / f"a.{suffix}", exif=exif, dpi=(150, 150))
    image_to_pdf(path, tmp_path / "a.pdf")
    picture.info["exif"] = exif.tobytes()
    wanted, shown = np.asarray(ImageOps.exif_transpose(picture)), rendered(tmp_path / "a.pdf")[0]
    assert np.abs(np.subtract(shown.shape[:2], wanted.shape)).max() <= 1
    assert np.abs(shown[: len(wanted), : wanted.shape[1], 0].astype(int) - wanted).mean() < 5


def test_a_thin_coloured_line_on_a_grey_page_keeps_its_colour(tmp_path):
    pixels = np.full((70, 70, 3), 255, np.uint8)
    pixels[3] = (255, 0, 0)
    Image.fromarray(pixels).save(tmp_path / "a.png")
    image_to_pdf(tmp_path / "a.png", tmp_path / "a.pdf")
    with pikepdf.open(tmp_path / "a.pdf") as pdf:
        stored = pikepdf.PdfImage(next(iter(pdf.pages[0].get_images().values()))).as_pil_image()
        assert np.array_equal(stored, pixels)
