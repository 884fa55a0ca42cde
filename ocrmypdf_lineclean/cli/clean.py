"""`lineclean clean`"""

import argparse
import shlex
from pathlib import Path

from PIL import Image

from ..core.errors import LinecleanError
from ..core.findings import describe
from ..core.settings import STAGES, Settings
from .common import OK, add_skip, say

HELP = "clean an image, keeping its pixel size and DPI"
DESCRIPTION = """Remove rules, pen marks and handwriting from an image, straighten its lines,
and say what was removed. No text is read."""
EXAMPLES = """examples:
  lineclean clean scan.png -o clean.png
  lineclean clean scan.tif -o clean.tif --skip handwriting,align
  lineclean clean photo.jpg -o flat.jpg --flat"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "image", type=Path, help="a PNG, JPEG, HEIC or TIFF; a TIFF may have many pages"
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        required=True,
        metavar="IMAGE",
        help="the cleaned image; its ending chooses the format",
    )
    parser.add_argument(
        "--flat",
        action="store_true",
        help="make a photo look like a scan: level, evenly lit and cropped to its sheet, "
        "with its colours, and with nothing removed",
    )
    add_skip(parser)


def _refuse_pdf(path: Path) -> None:
    if path.is_file():
        with path.open("rb") as file:
            if file.read(5) == b"%PDF-":
                raise LinecleanError(
                    f"{path} is a PDF, and this command cleans images. For a clean copy, run: "
                    "ocrmypdf --plugin ocrmypdf_lineclean --force-ocr --lineclean-visible "
                    f"rules,marks,align {shlex.quote(str(path))} clean.pdf"
                )


def run(given: argparse.Namespace, flags: list[str]) -> int:
    from ..cleaning.pipeline import clean_page
    from ..core.files import check_writable, shared_mode
    from ..core.images import from_array, read_frames, write_frames

    if flags:
        raise LinecleanError("clean does not run OCRmyPDF, so it takes no flags after --")
    settings = Settings.checked({"skip": given.skip})
    if given.flat:
        settings = Settings(skip=(*settings.skip, "rules", "marks", "handwriting", "restore"))
    pages: list[Image.Image] = []
    check_writable(given.output, spare=[given.image])
    _refuse_pdf(given.image)
    for frame in read_frames(given.image):
        result = clean_page(frame, settings)
        page = result.flat_copy([*filter(settings.runs, STAGES)]) if given.flat else result.render()
        print(f"Page {len(pages) + 1}: {describe(result.findings) or 'nothing to remove'}")
        pages.append(page if settings.runs("prepare") else from_array(page, like=frame))
    write_frames(pages, given.output, shared_mode([given.image]))
    say(f"Wrote {given.output}")
    return OK
