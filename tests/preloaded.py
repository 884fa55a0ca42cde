"""What the process that `forked` forks from has done already."""

import gc
from functools import cache
from importlib import import_module
from pathlib import Path

from ocrmypdf._exec import tesseract
from ocrmypdf.builtin_plugins import pypdfium

import ocrmypdf_lineclean
from benchmarks.recogniser import models_folder
from ocrmypdf_lineclean.core import networks
from ocrmypdf_lineclean.reocr.lexicon import Lexicon
from ocrmypdf_lineclean.reocr.readers.model import load_model

from .readings import keep_readings

for name in ("numpy.ma", "numpy.polynomial", "numpy.random"):
    import_module(name)
for name in ("__main__", "fpdf_renderer", "optimize"):
    import_module(f"ocrmypdf.{name}")
for name in ("plugin.page", "plugin.lending", "batch.watch", "compare.html", "cli"):
    import_module(f"ocrmypdf_lineclean.{name}")
for weights in Path(ocrmypdf_lineclean.__file__).parent.rglob("*.onnx"):
    networks._session(weights)
load_model(models_folder()), Lexicon(["eng"])


def _save_raster(image, path, format_name):
    """OCRmyPDF's pixels, without the compression that is a tenth of a run on noisy paper."""
    image.save(path, format_name, dpi=image.info["dpi"], compress_level=0)


pypdfium._save_image = _save_raster
keep_readings()
tesseract.version, tesseract.get_languages = (
    cache(tesseract.version),
    cache(tesseract.get_languages),
)
tesseract.version(), tesseract.get_languages()
gc.freeze()  # or each fork's collector would touch, and so copy, all of this
