"""Draw invoice.pdf, its truth and the docs' pictures: `python -m examples.make_example`.

The picture of the comparison page needs `chromium` on the PATH.
"""

import io
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import img2pdf
import numpy as np
from PIL import Image

from ocrmypdf_lineclean import clean_page
from synthetic import fonts, pens, photos, rules, wear
from synthetic.dice import Dice
from synthetic.sheet import Sheet, stroke, write

HERE = Path(__file__).parent
PROSE = (
    "Payment is due within thirty days of delivery.",
    "Please quote order 58214 when you pay, and",
    "report any damaged packages by Friday.",
)
ROWS = (
    ("Item", "Qty", "Price"),
    ("Copper wire", "3", "12.50"),
    ("Steel hinge", "4", "86.00"),
    ("Paint", "8", "40.25"),
)


def draw() -> Image.Image:
    sheet, dice = Sheet(1300, 760, em=44), Dice("example")
    font = fonts.load(fonts.families(fonts.MEASURING["latin"])[0][0], 44)
    ink, lines, pen, band = (sheet.blank() for _ in range(4))
    for index, text in enumerate(PROSE):
        write(ink, font, text, 80, 110 + 75 * index)
    xs, ys = (80, 480, 620, 860), range(350, 671, 80)
    for row, y in zip(ROWS, ys[1:], strict=True):
        for text, x in zip(row, xs, strict=False):
            write(ink, font, text, x + 12, y - 16)
    for y in ys:
        rules.line(lines, (xs[0], y), (xs[-1], y), 3)
    for x in xs:
        rules.line(lines, (x, ys[0]), (x, ys[-1]), 3)
    turn = np.linspace(0, 6.8, 80)
    stroke(pen, np.stack([490 + 85 * np.cos(turn), 172 + 30 * np.sin(turn) + turn], 1), 4)
    stroke(pen, [(x, 262 + 3 * np.sin(x / 50)) for x in range(270, 650, 5)], 4)
    stroke(band, [(480, 97), (660, 95)], 46)
    sheet.put("print", ink)
    sheet.put("rules", lines)
    sheet.put("marks", pen, pens.INKS[0])
    sheet.put(None, band, pens.HIGHLIGHTERS[1])
    stamp = pens.stamp(Dice(3), font.font_variant(size=60))[0]
    sheet.put("marks", stamp, pens.INKS[2], 930 - stamp.shape[1] / 2, 190 - stamp.shape[0] / 2)
    sheet.put("handwriting", pens.scrawl(dice, 52), pens.INKS[1], 920, 500)
    return Image.fromarray(wear.scan(sheet.image, dice, "colour", sheet.em, 0.5))


def photo_and_flat_copy(page: Image.Image) -> Image.Image:
    bend = photos.placed(dice := Dice(1), page.size, 17, 0.06)
    photo = Image.fromarray(photos.on_a_desk(np.asarray(page), bend, dice))
    flat = clean_page(photo).flat_copy()
    both = Image.new("RGB", (photo.width + flat.width + 80, photo.height), "grey")
    both.paste(photo)
    both.paste(flat, (photo.width + 40, (photo.height - flat.height) // 2))
    return both.reduce(3)


def photograph_comparison(target: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        page = Path(folder, "comparison.html")
        files = [HERE / "invoice.pdf", "--truth", HERE / "invoice.gt.txt", "--html", page]
        subprocess.run([sys.executable, "-m", "ocrmypdf_lineclean", "compare", *files], check=True)
        flags = ["--headless", "--hide-scrollbars", "--window-size=1100,1400"]
        flags += ["--disable-background-networking", "--disable-component-update"]
        flags += ["--no-sandbox"] * (hasattr(os, "geteuid") and os.geteuid() == 0)
        flags += [f"--user-data-dir={folder}/profile", f"--screenshot={target}"]
        subprocess.run(["chromium", *flags, page.as_uri()], check=True, capture_output=True)


if __name__ == "__main__":
    page, scan = draw(), io.BytesIO()
    page.save(scan, "JPEG", dpi=(300, 300), quality=88)
    (HERE / "invoice.pdf").write_bytes(img2pdf.convert(scan.getvalue(), nodate=True))
    both = Image.new("RGB", (2 * page.width + 12, page.height), "grey")
    both.paste(page)
    both.paste(clean_page(page).render(), (page.width + 12, 0))
    both.reduce(2).save(HERE.parent / "docs" / "before-after.jpg", quality=88)
    photo_and_flat_copy(page).save(HERE.parent / "docs" / "photo-flat.jpg", quality=88)
    lines = [*PROSE, "EINGANG 18 SEP", *map(" ".join, ROWS)]
    (HERE / "invoice.gt.txt").write_text("\n".join(lines) + "\n")
    photograph_comparison(HERE.parent / "docs" / "comparison.png")
