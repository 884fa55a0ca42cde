"""Check PDFs before OCRmyPDF is started on them, and wrap images as PDFs."""

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import img2pdf
import pikepdf
from PIL import Image

from .errors import LinecleanError, PassingError, TruncatedError
from .image_files import QUARTER_TURNS, orientation_of, read_frames
from .images import resolution, to_array

ASSUMED_DPI = 300.0  # for images that state none
CAMERA_DPI = 72
A4_LENGTH, MAX_SCAN = 11.69, 17  # inches; the second is that of an A3 scanner
MAX_PAGE_SIDE = 14400  # points; PDF's limit
_TURNS = {1: "0", 3: "180", 6: "90", 8: "270"}  # degrees, by each unmirrored EXIF orientation
# For each mode that a PDF can hold, a format that img2pdf takes it from unchanged.
_LOSSLESS = {**dict.fromkeys(("1", "L", "P", "RGB", "I;16"), "PNG"), "CMYK": "TIFF"}


@contextmanager
def open_pdf(path: Path) -> Iterator[pikepdf.Pdf]:
    """Open a PDF by its descriptor, as pikepdf cannot take a name that is not UTF-8."""
    with (
        path.open("rb") as named,
        open(named.fileno(), "rb", closefd=False) as file,
        pikepdf.open(file) as pdf,
    ):
        yield pdf


def count_pages(path: Path) -> int:
    """Return the page count. Raises LinecleanError for a file that OCRmyPDF could not use."""
    try:
        if not path.is_file():
            raise LinecleanError("no such file")
        if path.stat().st_size == 0:
            raise TruncatedError("the file is empty")
        with open_pdf(path) as pdf:
            if not pdf.pages:
                raise TruncatedError("the PDF has no pages; it may be truncated")
            if pdf.get_warnings() and not _ends_whole(path):
                raise pikepdf.PdfError
            return len(pdf.pages)
    except pikepdf.PasswordError:
        raise LinecleanError(
            "the PDF is encrypted; decrypt it first, as with `qpdf --decrypt`"
        ) from None
    except pikepdf.PdfError:
        raise TruncatedError("the PDF is truncated or damaged, or it is not a PDF") from None
    except OSError as error:
        raise PassingError(error.strerror or str(error)) from None


def _ends_whole(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 1024))
        return b"%%EOF" in file.read()


def image_to_pdf(source: Path, target: Path) -> bool:
    """One PDF page for each page of an image file, without loss. Returns whether it is a JPEG."""
    pages, sizes, orientation = [], [], None
    for frame in read_frames(source):
        across, down = _true_resolution(frame)
        size = (72 * frame.width / round(across), 72 * frame.height / round(down))
        sizes.append([max(3.0, side * min(1, MAX_PAGE_SIDE / max(size))) for side in size])
        if orientation := _jpeg_orientation(source):
            # The data go in as they are, and the PDF page does the turning.
            pages.append(source.read_bytes())
            sizes[-1] = sizes[-1][:: -1 if orientation in QUARTER_TURNS else 1]
            continue
        if frame.mode not in _LOSSLESS or frame.has_transparency_data:
            frame = Image.fromarray(to_array(frame))
        frame.save(buffer := io.BytesIO(), _LOSSLESS[frame.mode], compress_level=1)
        pages.append(buffer.getvalue())
    remaining = iter(sizes)
    data = img2pdf.convert(
        pages,
        layout_fun=lambda *_: tuple(next(remaining) * 2),
        first_frame_only=True,
        rotation=img2pdf.Rotation[_TURNS[orientation or 1]],
    )
    target.write_bytes(data)
    return bool(orientation)


def _true_resolution(frame: Image.Image) -> tuple[float, float]:
    """Return the DPI. A camera always states 72, so its picture gets the length of A4."""
    across, down = resolution(frame) or (ASSUMED_DPI, ASSUMED_DPI)
    if round(across) == round(down) == CAMERA_DPI and max(frame.size) > MAX_SCAN * CAMERA_DPI:
        return (max(frame.size) / A4_LENGTH,) * 2
    return across, down


def _jpeg_orientation(path: Path) -> int | None:
    """Return the EXIF orientation of a JPEG that a PDF can show as it is stored; else None."""
    with Image.open(path) as stored:
        orientation = orientation_of(stored)
        plain = stored.format in ("JPEG", "MPO") and stored.mode in ("L", "RGB", "CMYK")
    return orientation if plain and orientation in _TURNS else None
