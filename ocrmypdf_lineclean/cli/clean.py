"""`lineclean clean`"""

import argparse
from pathlib import Path

from ..core.errors import LinecleanError
from ..core.settings import Settings
from .common import OK, add_skip

HELP = "clean an image, keeping its pixel size and DPI"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("image", type=Path)
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="IMAGE")
    add_skip(parser)


def run(given: argparse.Namespace, flags: list[str]) -> int:
    from ..cleaning.pipeline import clean_page
    from ..core.files import check_writable
    from ..core.images import from_array, read_frames, write_frames

    if flags:
        raise LinecleanError("clean does not run OCRmyPDF, so it takes no flags after --")
    settings, pages = Settings.checked({"skip": given.skip}), []
    check_writable(given.output, spare=[given.image])
    for frame in read_frames(given.image):
        page = clean_page(frame, settings).render()
        pages.append(page if settings.runs("prepare") else from_array(page, like=frame))
    write_frames(pages, given.output)
    return OK
