"""Read and write image files as scanners and phones save them."""

import struct
import warnings
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, BinaryIO

from PIL import Image, UnidentifiedImageError
from PIL.TiffImagePlugin import AppendingTiffWriter, TiffImageFile
from pillow_heif import register_heif_opener

from .errors import LinecleanError, PageTooLargeError, PassingError, TruncatedError
from .files import OPEN, atomic
from .images import resolution
from .settings import MAX_PIXELS, check_size

SUFFIXES = {
    ".png",
    ".jpg",
    ".jpeg",
    ".tif",
    ".tiff",
    ".bmp",
    ".gif",
    ".webp",
    ".pbm",
    ".pgm",
    ".ppm",
    ".pnm",
    ".jp2",
    ".heic",
    ".heif",
}
QUARTER_TURNS = (5, 6, 7, 8)  # EXIF orientations that swap width and height
ORIENTATION = 0x0112
# The further frames of a phone's JPEG are previews and depth maps.
PAGED_FORMATS = ("TIFF", "HEIF")
_UPRIGHT = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}

register_heif_opener()


def orientation_of(image: Image.Image) -> int:
    """Return the EXIF orientation, from 1 to 8. Some cameras store it as a byte or as text."""
    value = image.getexif().get(ORIENTATION)
    return next((n for n in _UPRIGHT if value in (n, bytes([n]), str(n))), 1)


def read_frames(path: Path) -> Iterator[Image.Image]:
    """Return the pages of an image file, turned upright as its EXIF data says."""
    try:
        # Given a path, Pillow maps an uncompressed TIFF into memory and garbles a rotated one.
        with (
            warnings.catch_warnings(action="ignore"),
            path.open("rb") as file,
            Image.open(file) as image,
        ):
            count = getattr(image, "n_frames", 1) if image.format in PAGED_FORMATS else 1
            image.seek(count - 1)
            if isinstance(image, TiffImageFile) and not _is_last_page(image, file):
                raise TruncatedError(f"{path}: the TIFF is truncated after page {count}")
            for index in range(count):
                image.seek(index)
                check_size(image.size)
                yield _upright(image)
    except Image.DecompressionBombError:
        raise LinecleanError(
            f"{path}: the image is over the limit of {MAX_PIXELS // 10**6} megapixels"
        ) from None
    except PageTooLargeError as error:
        raise LinecleanError(f"{path}: {error}") from None
    except UnidentifiedImageError:
        cause = (
            "not an image file, or a damaged one" if path.stat().st_size else "the file is empty"
        )
        raise TruncatedError(f"{path}: {cause}") from None
    except (OSError, ValueError, SyntaxError, EOFError, TypeError, RuntimeError) as error:
        if isinstance(error, OSError) and error.strerror:
            raise PassingError(f"{path}: {error.strerror}") from None
        raise TruncatedError(f"{path}: the image is truncated or damaged ({error})") from None


def _upright(image: Image.Image) -> Image.Image:
    """Return the image upright. `exif_transpose` would fail on any tag of the wrong type."""
    turned = orientation_of(image) in QUARTER_TURNS
    image.load()  # which turns a TIFF, and clears its orientation
    method = _UPRIGHT.get(orientation_of(image))
    frame = image.copy() if method is None else image.transpose(method)
    frame.info.pop("exif", None)
    if turned and (dpi := resolution(frame)):
        frame.info["dpi"] = dpi[::-1]
    return frame


def _is_last_page(image: TiffImageFile, file: BinaryIO) -> bool:
    """Whether its directory names no next one. Pillow takes a damaged directory for the last."""
    order = "<" if image.tag_v2.prefix == b"II" else ">"
    file.seek(2)
    is_big = file.read(2) == struct.pack(order + "H", 43)
    count_format, entry_size, link_size = (order + "Q", 20, 8) if is_big else (order + "H", 12, 4)
    file.seek(image.tag_v2.offset or 0)
    (entries,) = struct.unpack(count_format, file.read(struct.calcsize(count_format)))
    file.seek(entries * entry_size, 1)
    return file.read(link_size) == bytes(link_size)


def write_frames(frames: Iterable[Image.Image], path: Path, source_mode: int = OPEN) -> None:
    """Write pages as they come, each with its DPI; all or nothing. Only a TIFF takes several."""
    kind = format_of(path)
    with atomic(path.resolve(), source_mode) as partial:
        if kind != "TIFF":
            (frame,) = frames
            quality = {"quality": 92} if kind == "JPEG" else {}
            frame.save(partial, kind, **quality, **_options(frame))
            return
        with AppendingTiffWriter(partial, new=True) as file:
            for frame in frames:
                compression = "group4" if frame.mode == "1" else "tiff_lzw"
                frame.save(file, kind, compression=compression, **_options(frame))
                file.newFrame()


def format_of(path: Path) -> str:
    """Return Pillow's name for the format that an output's name asks for."""
    kind = Image.registered_extensions().get(path.suffix.lower())
    if kind is None or kind not in Image.SAVE:
        raise LinecleanError(
            f"{path}: cannot write this kind of file; end it in .png, .tif or .jpg"
        )
    return kind


def _options(frame: Image.Image) -> dict[str, Any]:
    return {"dpi": dpi} if (dpi := resolution(frame)) else {}
