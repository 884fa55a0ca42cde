"""`lineclean models`"""

import argparse
from pathlib import Path

from ..core.errors import LinecleanError
from ..models import folder as models
from .common import FAILED, OK, say

HELP = "download the recogniser that corrects Tesseract, and say what is installed"
DESCRIPTION = f"""Download {models.NAME} (PaddleOCR, Apache-2.0, 21 MB) from its makers' hub,
unless it is installed. The plugin then reads doubtful words with it. An OCR run never downloads."""
EXAMPLES = f"""examples:
  lineclean models
  lineclean models --list
  lineclean models --folder /srv/models    # then set {models.VARIABLE}=/srv/models"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--list", action="store_true", help="only say what is installed")
    parser.add_argument(
        "--folder",
        type=Path,
        metavar="DIR",
        help=f"where the model lies (default: {models.VARIABLE}, or else your cache folder)",
    )


def run(given: argparse.Namespace, flags: list[str]) -> int:
    from ..reocr.readers.model import load_model

    used = models.models_folder(None)
    folder = given.folder or used or models.cache_folder()
    network = models.network_in(folder)
    if not given.list and not (network and network.name == models.SELF_CONTAINED):
        _complete(folder)
    if load_model(folder) is None:
        say(f"{models.NAME} is not installed in {folder}; `lineclean models` downloads it")
        return FAILED
    say(f"{models.NAME} is installed: {models.network_in(folder)}")
    if used is None or used.resolve() != folder.resolve():
        say(f"To use it, set {models.VARIABLE}={folder} or add --lineclean-models {folder}")
    return OK


def _complete(folder: Path) -> None:
    """Download what is missing. A wrong file is replaced only in our own cache."""
    from ..models.download import download, is_whole

    missing = [file for file in (models.CHARACTERS, models.NETWORK) if not is_whole(file, folder)]
    for path in (folder / file.name for file in missing):
        if path.exists() and folder != models.cache_folder():
            raise LinecleanError(
                f"{path} is not the file of {models.NAME}, or is damaged; remove it, and try again"
            )
    for file in missing:
        say(f"Downloading {file.name} of {models.REPOSITORY} ({file.size / 1e6:.1f} MB)")
        download(file, folder)
