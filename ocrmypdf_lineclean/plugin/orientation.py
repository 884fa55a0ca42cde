"""Tell --rotate-pages which way up a photo is. No engine can while it is crooked and badly lit."""

from pathlib import Path

from ocrmypdf import OcrEngine, OcrOptions, OrientationConfidence
from PIL import Image

from ..cleaning.pipeline import laid_flat
from ..core.log import cause_of, log
from ..document.answers import rows_of_answer
from ..document.words import mean_confidence
from ..reocr.readers.engine import BLOCK
from . import state
from .lending import LentEngine
from .options import settings_of
from .threads import one_thread

FLAT_DPI = (300, 300)  # suits the print of a flat page
MIN_WORDS, MIN_CONFIDENCE = 5, 0.62  # upside down, a page reads at about 0.4


@one_thread()
def orientation_of(preview: Path, engine: OcrEngine, options: OcrOptions) -> OrientationConfidence:
    """Return the engine's verdict on the page; on its flat sheet, if it is a photo."""
    try:
        with Image.open(preview) as image:
            flat = laid_flat(image, settings_of(options))
        if flat:
            flat.save(path := state.beside(preview, "lineclean_preview.png"), dpi=FLAT_DPI)
            return _confirmed(engine.get_orientation(path, options), flat, engine, path, options)
    except Exception as error:
        log.warning("lineclean: a page is turned as it lies in its photo: %s", cause_of(error))
    return engine.get_orientation(preview, options)


def _confirmed(
    found: OrientationConfidence,
    flat: Image.Image,
    engine: OcrEngine,
    path: Path,
    options: OcrOptions,
) -> OrientationConfidence:
    """Return the orientation. Where the engine is unsure of a turn, a trial reading decides."""
    if not found.angle or found.confidence >= options.rotate_pages_threshold:
        return found
    read = LentEngine(engine, path, options, 0 if engine.supports_generate_ocr() else None)
    for angle in (found.angle, (found.angle + 180) % 360):
        turned = flat.rotate(angle, expand=True)
        turned.info["dpi"] = FLAT_DPI
        words = [w for row in rows_of_answer(read(turned, BLOCK)) for w in row if len(w.text) > 2]
        stated = all(word.element.confidence is not None for word in words)
        if stated and len(words) >= MIN_WORDS and mean_confidence(words) >= MIN_CONFIDENCE:
            return OrientationConfidence(angle, options.rotate_pages_threshold)
    return found
