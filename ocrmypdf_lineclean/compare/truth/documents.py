"""The text of zipped documents and CSV files."""

import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from functools import cache

from ...core.errors import LinecleanError
from . import docx, open_document
from .limits import check_elements, check_size
from .xml import Node, count_elements, parse_xml

_WORD_MAIN = re.compile(r"word/document\d*\.xml")


def zipped(data: bytes) -> list[str]:
    """Return the pages of a .docx or an OpenDocument file."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [name for name in archive.namelist() if name.endswith((".xml", ".rels"))]
            # No more is unpacked than an entry's stated size.
            check_size(sum(archive.getinfo(name).file_size for name in names), "unzipped, ")
            check_elements(sum(count_elements(archive.read(name)) for name in names))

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


def cells(text: str, delimiters: str) -> str:
    """Return a CSV file's rows as lines. The delimiter that gives the most even rows wins."""

    def is_quoted_well(delimiter: str) -> bool:
        """Whether a quotation mark opens only a field, and closes it."""
        escaped = re.escape(delimiter)
        field = rf'(?:"(?:[^"]|"")*+"|(?!")[^{escaped}\n]*+)'
        return re.fullmatch(rf"{field}(?:[{escaped}\n]{field})*+", text) is not None

    def rows(delimiter: str) -> list[list[str]]:
        quote = '"' if is_quoted_well(delimiter) else None
        return [*csv.reader(io.StringIO(text), delimiter=delimiter, quotechar=quote)]

    def is_valid(delimiter: str) -> bool:
        """Whether the quoting is valid.

        In TSV as most programs write it, a quotation mark is text.
        """
        is_tsv = delimiter == "\t" and (delimiters == "\t" or "\t" in text)
        return is_tsv or is_quoted_well(delimiter)

    def fit(delimiter: str) -> tuple[bool, int, int]:
        table = [*filter(None, rows(delimiter))]
        most = max(Counter(len(row) for row in table if len(row) > 1).values(), default=0)
        quotes_left = sum(cell.count('"') for row in table for cell in row)
        return is_valid(delimiter), most if 2 * most > len(table) else 0, -quotes_left

    if stated := re.match(r'"?sep=(.)"?\n', text):
        text = text[stated.end() :]
    try:
        table = rows(delimiter := stated[1] if stated else max(delimiters, key=fit))
    except (csv.Error, ValueError) as error:
        raise LinecleanError(f"it is not valid CSV: {error}") from None
    if not is_valid(delimiter):
        raise LinecleanError(
            "it is not valid CSV: a quotation mark opens a cell and does not end it"
        )
    return "\n".join(" ".join(filter(str.strip, row)) for row in table)
