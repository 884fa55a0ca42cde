"""Fetch the recogniser from its makers' hub. Only `lineclean models` imports this."""

import hashlib
from pathlib import Path

from huggingface_hub import hf_hub_download

from ..core.errors import LinecleanError
from ..core.files import PARTIAL_PREFIX
from ..core.log import cause_of
from ..core.watchdog import scratch_folder
from .folder import REPOSITORY, REVISION, VARIABLE, PinnedFile


def is_whole(file: PinnedFile, folder: Path) -> bool:
    path = folder / file.name
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == file.sha256


def download(file: PinnedFile, folder: Path) -> None:
    """The file appears only once its checksum is right."""
    folder.mkdir(parents=True, exist_ok=True)
    with scratch_folder(PARTIAL_PREFIX, folder) as staging:
        try:
            hf_hub_download(REPOSITORY, file.name, revision=REVISION, local_dir=staging)
        except Exception as error:  # the hub's own, or those of whichever HTTP client it uses
            raise LinecleanError(
                f"cannot download {file.name}: {cause_of(error.__cause__ or error)} Try again, or "
                f"fetch the model elsewhere and name its folder in {VARIABLE}"
            ) from None
        if not is_whole(file, staging):
            raise LinecleanError(f"{file.name} has the wrong checksum, so it was not installed")
        (staging / file.name).replace(folder / file.name)
