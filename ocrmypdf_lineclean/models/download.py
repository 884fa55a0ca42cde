"""Fetch the recogniser from its makers' hub. Only `lineclean models` calls this."""

import hashlib
import http.client
import os
import urllib.error
import urllib.request
from collections.abc import Callable
from pathlib import Path

from ..core.errors import LinecleanError
from ..core.files import atomic
from .folder import REPOSITORY, REVISION, VARIABLE, PinnedFile

HUB = "https://huggingface.co"
TIMEOUT = 60  # seconds without an answer
CHUNK = 2**16  # bytes


def address(file: PinnedFile) -> str:
    """HF_ENDPOINT names a mirror, as for the hub's own tools."""
    hub = (os.environ.get("HF_ENDPOINT") or HUB).rstrip("/")
    return f"{hub}/{REPOSITORY}/resolve/{REVISION}/{file.name}"


def is_whole(file: PinnedFile, folder: Path) -> bool:
    path = folder / file.name
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == file.sha256


def download(file: PinnedFile, folder: Path, advance: Callable[[int], None]) -> None:
    """The file appears only once its checksum is right. `advance` is told of each chunk's size."""
    url, digest, size = address(file), hashlib.sha256(), 0
    with atomic(folder / file.name) as partial, partial.open("wb") as target:
        try:
            with urllib.request.urlopen(url, timeout=TIMEOUT) as answer:
                while size <= file.size and (chunk := answer.read(CHUNK)):
                    target.write(chunk)
                    digest.update(chunk)
                    size += len(chunk)
                    advance(len(chunk))
        except (OSError, ValueError, http.client.HTTPException) as error:
            refused = isinstance(error, urllib.error.HTTPError)
            cause = error if refused else getattr(error, "reason", error)
            raise LinecleanError(
                f"cannot download {url}: {cause}. Try again, or fetch the model elsewhere and "
                f"name its folder in {VARIABLE}"
            ) from None
        if size < file.size:
            raise LinecleanError(f"{url} ended after {size} of {file.size} bytes; try again")
        if digest.hexdigest() != file.sha256:
            raise LinecleanError(f"{url} has the wrong checksum, so it was not installed")
