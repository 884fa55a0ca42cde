"""Read the plugin's settings out of OCRmyPDF's options."""

import os

from ocrmypdf import BadArgsError, OcrOptions, PageContext

from ..core.errors import LinecleanError
from ..core.settings import Settings
from ..models.folder import models_folder

PREFIX = "lineclean_"
FLAG_PREFIX = "--lineclean-"


def settings_of(options: OcrOptions) -> Settings:
    """Return the checked settings. Through its API, OCRmyPDF passes any keyword on unchecked."""
    given = {
        key.removeprefix(PREFIX): value
        for key, value in options.extra_attrs.items()
        if key.startswith(PREFIX) and value is not None
    }
    try:
        return Settings.checked(given, FLAG_PREFIX)
    except LinecleanError as error:
        raise BadArgsError(str(error)) from None


def check(options: OcrOptions) -> Settings:
    """Refuse what cannot work, before any page is processed."""
    for key in options.extra_attrs:
        if key.lower().replace("_", "").replace("-", "").startswith(
            "lineclean"
        ) and not key.startswith(PREFIX):
            raise BadArgsError(f"{key}: no such option; the plugin's keywords start with {PREFIX}")
    settings = settings_of(options)
    if settings.visible and options.lossless_reconstruction:
        raise BadArgsError(
            f"{FLAG_PREFIX}visible needs OCRmyPDF to rebuild each page: add --force-ocr "
            "(--deskew and --clean-final do that too)"
        )
    if settings.report:
        try:
            settings.report.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise BadArgsError(
                f"{FLAG_PREFIX}report: cannot make {settings.report}: {error.strerror}"
            ) from None
        if not os.access(settings.report, os.W_OK):
            raise BadArgsError(f"{FLAG_PREFIX}report: cannot write to {settings.report}")
    if settings.models and (folder := models_folder(settings.models)) and not folder.is_dir():
        raise BadArgsError(f"{FLAG_PREFIX}models: {folder} is no folder; name one, or none")
    # Worker processes receive the options as JSON, which has no sets.
    for name in ("skip", "visible"):
        if PREFIX + name in options.extra_attrs:
            options.extra_attrs[PREFIX + name] = ",".join(getattr(settings, name))
    return settings


def maps_words(options: OcrOptions) -> bool:
    """Whether the engine's word boxes pass through the plugin on their way to the PDF."""
    return bool(options.pdf_renderer != "sandwich")


def uses_tesseract(page: PageContext) -> bool:
    engine = page.plugin_manager.get_ocr_engine(options=page.options)
    return bool(getattr(engine, "is_tesseract", False))


def reads(page: PageContext) -> bool:
    """Whether any engine will read the page."""
    options = page.options
    return options.ocr_engine != "none" and (
        options.tesseract.timeout != 0 or not uses_tesseract(page)
    )
