"""Check PDFs before OCRmyPDF is started on them, and wrap images as PDFs."""

import io
from pathlib import Path

import img2pdf
import pikepdf
from PIL import Image

from .errors import LinecleanError
from .images import from_array, read_frames, resolution, to_array

ASSUMED_DPI = 300.0  # for images that state none
MAX_PAGE_SIDE = 14400  # points; PDF's limit


def count_pages(path: Path) -> int:
    """Raises LinecleanError, with the cause alone, for a file that OCRmyPDF could not use."""
    try:
        if not path.is_file():
            raise LinecleanError("no such file")
        if path.stat().st_size == 0:
            raise LinecleanError("the file is empty")
        with pikepdf.open(path) as pdf:
            if pdf.is_encrypted:
                raise pikepdf.PasswordError
            if not pdf.pages:
                raise LinecleanError("the PDF has no pages; it may be truncated")
            if pdf.get_warnings() and not _ends_whole(path):
                raise pikepdf.PdfError
            return len(pdf.pages)
    except pikepdf.PasswordError:
        raise LinecleanError(
            "the PDF is encrypted; decrypt it first, as with `qpdf --decrypt`"
        ) from None
    except pikepdf.PdfError:
        raise LinecleanError("the PDF is truncated or damaged, or it is not a PDF") from None
    except OSError as error:
        raise LinecleanError(error.strerror or str(error)) from None


def _ends_whole(path: Path) -> bool:
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 1024))
        return b"%%EOF" in file.read()


def image_to_pdf(source: Path, target: Path) -> None:
    """One PDF page for each page of an image file, without loss."""
    pages, sizes = [], []
    for frame in read_frames(source):
        across, down = resolution(frame) or (ASSUMED_DPI, ASSUMED_DPI)
        size = (72 * frame.width / round(across), 72 * frame.height / round(down))
        sizes.append([max(3.0, side * min(1, MAX_PAGE_SIDE / max(size))) for side in size])
        with Image.open(source) as stored:
            as_it_is = (
                stored.format == "JPEG" and stored.mode in ("L", "RGB") and not stored.getexif()
            )
        buffer = io.BytesIO(source.read_bytes() if as_it_is else b"")
        if not as_it_is:
            from_array(to_array(frame), like=frame).save(buffer, "PNG", compress_level=1)
        pages.append(buffer.getvalue())
    remaining = iter(sizes)
    target.write_bytes(img2pdf.convert(pages, layout_fun=lambda *_: tuple(next(remaining) * 2)))
