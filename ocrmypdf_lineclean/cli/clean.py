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
    from ..core.files import check_writable, shared_mode
    from ..core.image_files import format_of, read_frames, write_frames

    if flags:
        raise LinecleanError("clean does not run OCRmyPDF, so it takes no flags after --")
    settings = Settings.checked({"skip": given.skip})
    if given.flat:
        settings = Settings(skip=(*settings.skip, "rules", "marks", "handwriting", "restore"))
    check_writable(given.output, spare=[given.image])
    _refuse_pdf(given.image)
    if (
        format_of(given.output) != "TIFF"
        and (count := sum(1 for _ in read_frames(given.image))) > 1
    ):
        raise LinecleanError(f"{given.output}: the input has {count} pages; write them to a .tif")
    frames = enumerate(read_frames(given.image), 1)
    pages = (_cleaned(frame, number, settings, given.flat) for number, frame in frames)
    write_frames(pages, given.output, shared_mode([given.image]))
    say(f"Wrote {given.output}")
    return OK


def _cleaned(frame: Image.Image, number: int, settings: Settings, flat: bool) -> Image.Image:
    from ..cleaning.pipeline import clean_page
    from ..core.images import from_array

    result = clean_page(frame, settings)
    page = result.flat_copy([*filter(settings.runs, STAGES)]) if flat else result.render()
    print(f"Page {number}: {describe(f.kind for f in result.findings) or 'nothing to remove'}")
    return page if settings.runs("prepare") else from_array(page, like=frame)
