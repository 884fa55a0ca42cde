"""Turn OCRmyPDF's options into what a page's two steps are given."""

import logging
from contextlib import suppress
from pathlib import Path

from ocrmypdf import OcrOptions, PageContext
from PIL import Image

from ..core.errors import LinecleanError
from ..core.log import log
from ..document.whitelist import Whitelist
from ..models.folder import NAME, cache_folder, models_folder
from ..page import Capabilities, PagePlan, Readers
from ..reocr.lexicon import Lexicon, tessdata
from ..reocr.readers.engine import Engine
from ..reocr.readers.model import built_in_model, load_model
from ..reocr.readers.recogniser import Recogniser, recogniser_for
from ..report.provenance import RECOGNISER_RAN
from . import scratch, state
from .options import maps_words, settings_of, uses_tesseract

TESSERACT_MAX_SIDE = 32767  # pixels


def capabilities_of(page: PageContext, image: Image.Image) -> Capabilities:
    """Return what the options, the engine and the renderer allow on this page."""
    options, settings, dpi = page.options, settings_of(page.options), image.info["dpi"]
    side = TESSERACT_MAX_SIDE
    if options.tesseract.downsample_large_images:
        side = min(side, options.tesseract.downsample_above)
    limit = side / max(image.size)
    if megapixels := getattr(options, "max_ocr_image_mpixels", None):
        limit = min(limit, (megapixels * 1e6 / (image.width * image.height)) ** 0.5)
    tesseract = uses_tesseract(page)
    return Capabilities(
        dpi=dpi,
        one_bit=image.mode == "1",
        tesseract=tesseract,
        maps_words=maps_words(options),
        second_look=maps_words(options) and settings.second_look,
        seen_straight="align" in settings.visible,
        min_scale=min(1.0, (options.oversample or 0) / dpi[0]),
        max_scale=max(1.0, limit),
        whitelist=Whitelist.of(map(_config_text, options.tesseract.config if tesseract else ())),
        placeholders=settings.placeholders,
        unread_scan=image if scratch.file_of(image) else None,
    )


def _config_text(name: str) -> str:
    """Return a config file's text. Tesseract looks among its own first, such as `digits`."""
    folders = [data / subfolder for subfolder in ("configs", "tessconfigs") if (data := tessdata())]
    paths = (path for folder in (*folders, Path()) if (path := folder / name).is_file())
    return next((path.read_text("utf-8", "replace") for path in paths), "")


def readers_of(plan: PagePlan, engine: Engine, page_file: Path, options: OcrOptions) -> Readers:
    """Return the readers, with each model that has the letters of all the languages."""
    if plan.evidence is None:
        return Readers(engine)
    lexicon, folder = Lexicon(options.languages), models_folder(settings_of(options).models)
    if not plan.capabilities.calibrated:
        return Readers(engine, lexicon)
    whitelist = plan.capabilities.whitelist
    found = folder and _recogniser(folder, lexicon, whitelist, "+".join(options.languages))
    built_in = recogniser_for(built_in_model(), tuple(lexicon.alphabets), whitelist)
    recognisers = [built_in] if built_in else []
    if isinstance(found, Recogniser):
        recognisers.append(found)
        with suppress(OSError):
            page_file.with_name(RECOGNISER_RAN).touch()
    elif found and state.is_first_time(page_file, "recogniser_told"):
        reader = "the built-in model" if built_in else "Tesseract"
        log.log(found[0], "lineclean: %s is the second reader, as %s", reader, found[1])
    return Readers(engine, lexicon, recognisers)


def _recogniser(
    folder: Path, lexicon: Lexicon, whitelist: Whitelist, languages: str
) -> Recogniser | tuple[int, str]:
    """Return the recogniser; or else a log level, and why there is none."""
    is_cache = folder == cache_folder()
    command = "`lineclean models`" if is_cache else f"`lineclean models --folder {folder}`"
    try:
        model = load_model(folder)
    except (LinecleanError, OSError) as error:
        return logging.WARNING, f"{error}. Remove it, and {command} downloads it again"
    if model is None and is_cache:
        return logging.INFO, f"the recogniser is not installed; {command} downloads it (21 MB)"
    if model is None:
        return logging.WARNING, f"{folder} has no recogniser; {command} downloads it"
    if not all(lexicon.alphabets) or not lexicon.alphabets:
        return logging.INFO, f"Tesseract's data for -l {languages} does not list its letters"
    found = recogniser_for(model, tuple(lexicon.alphabets), whitelist)
    return found or (logging.INFO, f"{NAME} does not have the letters of -l {languages}")
