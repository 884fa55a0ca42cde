"""Have Tesseract read each picture once. Many cases differ only in what is done with a reading.

A reading is kept under a digest of the picture, the options and Tesseract's version, so it is what
Tesseract would give. Runs that are `fresh` do not come here.
"""

import hashlib
import json
import logging
import subprocess
from pathlib import Path

from ocrmypdf._exec import tesseract

from ocrmypdf_lineclean.core.files import write_text

FOLDER = Path(__file__).parent.parent / "build" / "readings"
VERSION = subprocess.check_output(["tesseract", "--version"])

_generate_hocr = tesseract.generate_hocr


def _read_once(*, input_file, output_hocr, output_text, omp_thread_limit=None, **options):
    configs = [Path(name).read_text() for name in options["tessconfig"] if Path(name).is_file()]
    key = hashlib.sha256(VERSION + input_file.read_bytes() + repr((options, configs)).encode())
    kept, outputs = FOLDER / key.hexdigest(), (output_hocr, output_text)
    handlers = logging.getLogger("ocrmypdf").handlers
    is_verbose = any(handler.level <= logging.DEBUG for handler in handlers)
    if kept.exists() and not is_verbose:  # such a log says how Tesseract was called
        for path, text in zip(outputs, json.loads(kept.read_text()), strict=True):
            path.write_text(text, "utf-8")
        return
    _generate_hocr(
        input_file=input_file, output_hocr=output_hocr, output_text=output_text, **options
    )
    if output_hocr.stat().st_size:
        write_text(kept, json.dumps([path.read_text("utf-8") for path in outputs]))


def keep_readings():
    tesseract.generate_hocr = _read_once
