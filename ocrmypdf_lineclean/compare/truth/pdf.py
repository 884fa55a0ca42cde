"""The text of a PDF, with its filled-in fields."""

import io
import re
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import pikepdf
import pypdfium2

from ...core.errors import LinecleanError
from .limits import MAX_BYTES, MAX_PAGE_BYTES, check_depth, check_length, check_size
from .printed import refuse

_DRAWN = re.compile(rb"(/[^\s/\[\]()<>%]*)\s+Do\b")


def pages(data: bytes) -> list[str]:
    try:
        _check_unpacked_size(data)
        with closing(pypdfium2.PdfDocument(data)) as document:
            texts = [*_texts(document)]
    except (pikepdf.PikepdfError, pypdfium2.PdfiumError):
        raise LinecleanError("the PDF is encrypted or damaged") from None
    if not any(text.strip() for text in texts):
        raise LinecleanError("the PDF has no text, only pictures")
    # PDFium gives a sign of its own for a hyphen at the end of a line.
    return [re.sub("[\x02\ufffe](\r\n)?", "-\n", text).replace("\r\n", "\n") for text in texts]


def _texts(document: pypdfium2.PdfDocument) -> Iterator[str]:
    if document.get_formtype() == pypdfium2.raw.FORMTYPE_XFA_FULL:
        refuse("an XFA form")
    document.init_forms()
    length = 0
    for index in range(len(document)):
        with closing(document[index]) as page:  # what is filled in becomes part of its page
            pypdfium2.raw.FPDFPage_Flatten(page, pypdfium2.raw.FLAT_PRINT)
        with closing(document[index]) as page:
            text = page.get_textpage().get_text_range()
        check_length(length := length + len(text))
        yield text


def _check_unpacked_size(data: bytes) -> None:
    """PDFium has no limits of its own, and takes in a page whole."""
    before: dict[str, Any] = pikepdf.settings.get_qpdf_limits()
    limits: dict[str, Any] = {"flate_max_memory": MAX_BYTES, "run_length_max_memory": MAX_BYTES}
    pikepdf.settings.set_qpdf_limits(**limits)
    try:
        with pikepdf.open(io.BytesIO(data)) as pdf:
            total, sizes = 0, _Sizes()
            for number, page in enumerate(pdf.pages, 1):
                if (size := sizes.of_page(page)) > MAX_PAGE_BYTES:
                    raise LinecleanError(
                        f"unpacked, page {number} is over the limit of {MAX_PAGE_BYTES // 10**6} MB"
                    )
                check_size(total := total + size, "unpacked, ")
    finally:
        pikepdf.settings.set_qpdf_limits(**{name: before[name] for name in limits})


class _Sizes:
    """The bytes of content streams, with those of a form each time that it is drawn."""

    def __init__(self) -> None:
        self._known: dict[tuple[int, int], int] = {}

    def of_page(self, page: pikepdf.Page) -> int:
        contents = page.obj.get("/Contents")
        streams = [*contents] if isinstance(contents, pikepdf.Array) else [contents]
        for annotation in page.obj.get("/Annots") or ():
            look = _entry(_entry(annotation, "/AP"), "/N")
            streams += look.values() if isinstance(look, pikepdf.Dictionary) else [look]
        return sum(self._of(stream, page.obj.get("/Resources"), 0) for stream in streams)

    def _of(self, stream: object, resources: object, depth: int) -> int:
        if not isinstance(stream, pikepdf.Stream) or stream.get("/Subtype") == "/Image":
            return 0
        check_depth(depth)
        if stream.objgen not in self._known:
            content, resources = _unpacked(stream), stream.get("/Resources", resources)
            forms, size = _entry(resources, "/XObject"), len(content)
            for name in _DRAWN.findall(content):
                size += self._of(_entry(forms, pikepdf.Object.parse(name)), resources, depth + 1)
            check_size(size, "unpacked, ")
            self._known[stream.objgen] = size
        return self._known[stream.objgen]


def _entry(dictionary: object, key: pikepdf.Object | str) -> object:
    return dictionary.get(str(key)) if isinstance(dictionary, pikepdf.Dictionary) else None


def _unpacked(stream: pikepdf.Stream) -> bytes:
    try:
        return stream.read_bytes()
    except pikepdf.PikepdfError:
        raise LinecleanError(
            f"unpacked, the PDF is over the limit of {MAX_BYTES // 10**6} MB, or it is damaged"
        ) from None
