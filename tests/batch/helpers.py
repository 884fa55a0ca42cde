import os
import time
from contextlib import suppress

import psutil

from ..helpers import PLUGINS, Page, lineclean, pdf_of

INDEX = "lineclean-index.html"
QUICK = ("--", "--output-type", "pdf", "-O0")
NO_OCR = (*QUICK, "--ocr-engine", "none")
HANGING = (*QUICK, "--plugin", PLUGINS / "hang.py")


def scan(path, word="Invoice"):
    page = Page(900, 200)
    page.text(f"{word} for the month", 60, 110)
    path.parent.mkdir(parents=True, exist_ok=True)
    pdf_of(path.parent, page.image(), name=path.name)
    os.utime(path, (time.time() - 10,) * 2)  # or a batch would wait to see if it grows
    return path


def outputs(folder):
    files = (path.relative_to(folder) for path in folder.rglob("*") if path.is_file())
    return sorted(str(path) for path in files if path.parts[0] not in (".lineclean", INDEX))


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return result


def batch(folder, *flags, fresh=False):
    return lineclean("batch", folder / "in", folder / "out", *flags, fresh=fresh)


def working_on(path):
    """The living processes that have `path` among their arguments."""
    found = []
    for process in psutil.process_iter():
        with suppress(psutil.Error):
            found += [process] * (str(path) in process.cmdline())
    return found
