"""The text of zipped documents, PDFs and CSV files."""

import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from contextlib import closing
from functools import cache

import pypdfium2

from ...core.errors import LinecleanError
from . import docx, open_document
from .printed import refuse
from .xml import Node, parse_xml

MAX_BYTES = 50_000_000  # of a file, and of what is read from it once unzipped

_WORD_MAIN = re.compile(r"word/document\d*\.xml")


def check_size(size: int, when: str = "") -> None:
    if size > MAX_BYTES:
        raise LinecleanError(f"{when}it is over the limit of {MAX_BYTES // 10**6} MB for a truth")


def zipped(data: bytes) -> list[str]:
    """The pages of a .docx or an OpenDocument file."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [name for name in archive.namelist() if name.endswith((".xml", ".rels"))]
            # No more is unpacked than an entry's stated size.
            check_size(sum(archive.getinfo(name).file_size for name in names), "unzipped, ")

            @cache
            def part(name: str) -> Node:
                name = name.lstrip("/")
                return parse_xml(archive.read(name) if name in names else "<nothing/>")

            if main := next(filter(_WORD_MAIN.fullmatch, names), ""):
                return docx.pages(part, main)
            if "content.xml" in names:
                return open_document.pages(part("content.xml"), part("styles.xml"))
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise LinecleanError(f"it is a damaged or protected document: {error}") from None
    raise LinecleanError("it is zipped, but no .docx or OpenDocument file; save it as PDF or CSV")


def pdf(data: bytes) -> list[str]:
    try:
        with closing(pypdfium2.PdfDocument(data)) as document:
            if document.get_formtype() == pypdfium2.raw.FORMTYPE_XFA_FULL:
                refuse("an XFA form")
            document.init_forms()
            for page in document:  # what is filled in becomes part of its page
                pypdfium2.raw.FPDFPage_Flatten(page, pypdfium2.raw.FLAT_PRINT)
                page.close()
            pages = [page.get_textpage().get_text_range() for page in document]
    except pypdfium2.PdfiumError:
        raise LinecleanError("the PDF is encrypted or damaged") from None
    if not any(page.strip() for page in pages):
        raise LinecleanError("the PDF has no text, only pictures")
    # PDFium gives a sign of its own for a hyphen at the end of a line.
    return [re.sub("[\x02\ufffe](\r\n)?", "-\n", page).replace("\r\n", "\n") for page in pages]


def cells(text: str, delimiters: str) -> str:
    """A CSV file's rows as lines. The delimiter is the one that gives most rows the same width."""

    def rows(delimiter: str) -> list[list[str]]:
        return [*csv.reader(io.StringIO(text), delimiter=delimiter)]

    def evenness(delimiter: str) -> tuple[bool, int]:
        """A quotation mark opens only a field, and closes it."""
        field = rf'(?:"(?:[^"]|"")*+"|[^"{delimiter}\n]*+)'
        valid = re.fullmatch(rf"{field}(?:[{delimiter}\n]{field})*+", text) is not None
        widths = Counter(len(row) for row in rows(delimiter) if len(row) > 1)
        lines = sum(map(bool, rows(delimiter)))
        most = max(widths.values(), default=0)
        return valid, most if 2 * most > lines else 0

    if stated := re.match(r'"?sep=(.)"?\n', text):
        text = text[stated.end() :]
    try:
        table = rows(stated[1] if stated else max(delimiters, key=evenness))
    except (csv.Error, ValueError) as error:
        raise LinecleanError(f"it is not valid CSV: {error}") from None
    return "\n".join(" ".join(filter(str.strip, row)) for row in table)
