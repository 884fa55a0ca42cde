"""The working images that OCRmyPDF and the engine are given. They are read once and thrown away."""

import io
import os
import shutil
import sys
from pathlib import Path

from PIL import Image
from PIL.PngImagePlugin import PngImageFile

from ..core.errors import LinecleanError


def file_of(image: Image.Image) -> Path | None:
    """Return the file of an image whose pixels were never decoded, and so are still the file's."""
    undecoded = isinstance(image, PngImageFile) and image.tile and image.filename
    return Path(os.fsdecode(undecoded)) if undecoded else None


def set_compression(image: Image.Image, folder: Path) -> None:
    """Have `image` saved quickly in `folder`, or tightly if room is short. Raises if that fails."""
    if (room := _room(folder)) > 2 * image.width * image.height * len(image.getbands()):
        image.encoderinfo = {"compress_level": 1}
        return
    image.save(packed := io.BytesIO(), "PNG", dpi=image.info["dpi"])
    if packed.tell() >= room:
        raise LinecleanError(f"there is no room for a working image in {folder}")


def _room(folder: Path) -> float:
    """Return the bytes that one file in `folder` can take."""
    room: float = shutil.disk_usage(folder).free
    if sys.platform != "win32":
        import resource

        limit = resource.getrlimit(resource.RLIMIT_FSIZE)[0]
        room = room if limit == resource.RLIM_INFINITY else min(room, limit)
    return room
