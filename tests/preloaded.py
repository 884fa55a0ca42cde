"""What the process that `forked` forks from has done already."""

from functools import cache
from importlib import import_module
from pathlib import Path

from ocrmypdf._exec import tesseract

import ocrmypdf_lineclean
from benchmarks.recogniser import models_folder
from ocrmypdf_lineclean.core import networks
from ocrmypdf_lineclean.reocr.lexicon import Lexicon
from ocrmypdf_lineclean.reocr.readers.model import load_model

from .readings import keep_readings

for name in ("__main__", "fpdf_renderer"):
    import_module(f"ocrmypdf.{name}")
for name in ("plugin.page", "plugin.lending", "batch.watch", "compare.presentation", "cli"):
    import_module(f"ocrmypdf_lineclean.{name}")
for weights in Path(ocrmypdf_lineclean.__file__).parent.rglob("*.onnx"):
    networks._session(weights)
load_model(models_folder()), Lexicon(["eng"])

keep_readings()
tesseract.version, tesseract.get_languages = (
    cache(tesseract.version),
    cache(tesseract.get_languages),
)
tesseract.version(), tesseract.get_languages()
