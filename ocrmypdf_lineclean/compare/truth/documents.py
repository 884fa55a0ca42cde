"""The text of word processors' files, PDFs and spreadsheets. A form feed is a page break."""

import csv
import io
import re
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from contextlib import closing

import pypdfium2
from lxml import etree
from striprtf.striprtf import rtf_to_text

from ...core.errors import LinecleanError
from .markup import local_name, parse_xml

MAX_BYTES = 50_000_000  # of a file, and of what is read from it once unzipped

# What an element of either format stands for, at its end.
_SIGNS = {"p": "\n", "h": "\n", "cr": "\n", "line-break": "\n", "noBreakHyphen": "-"}
_SIGNS |= dict.fromkeys(("tab", "ptab", "s"), " ")
# Deleted text, comments, field codes, settings, and the second copy of a text box.
_UNPRINTED = {"del", "moveFrom", "instrText", "pPr", "Fallback", "tracked-changes", "annotation"}
_UNPRINTED |= {"title", "desc", "binary-data", "forms"}
_WORD_PARTS = re.compile(r"word/(document|footnotes|endnotes)\d*\.xml")


def check_size(size: int, when: str = "") -> None:
    if size > MAX_BYTES:
        raise LinecleanError(f"{when}it is over the limit of {MAX_BYTES // 10**6} MB for a truth")


def zipped(data: bytes) -> str:
    """A .docx or an .odt file, without its headers and footers."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = sorted(filter(_WORD_PARTS.fullmatch, archive.namelist()))
            names = names or [name for name in archive.namelist() if name == "content.xml"]
            # No more is unpacked than an entry's stated size.
            check_size(sum(archive.getinfo(name).file_size for name in names), "unzipped, ")
            parts = [parse_xml(archive.open(name).read(MAX_BYTES)) for name in names]
    except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError) as error:
        raise LinecleanError(f"it is a damaged or protected document: {error}") from None
    if not parts:
        raise LinecleanError("it is zipped, but no .docx or .odt; save a spreadsheet as CSV")
    return "".join(piece for part in parts for piece in _printed(part, names == ["content.xml"]))


def _printed(node: etree._Element, open_document: bool) -> Iterator[str]:
    name = local_name(node)
    if name in _UNPRINTED or node.find("{*}rPr/{*}vanish") is not None:
        return
    if name == "t" or open_document:
        yield (node.text or "").replace("\xad", "")
    for child in node.iterchildren(etree.Element):
        yield from _printed(child, open_document)
        yield (child.tail or "").replace("\xad", "") if open_document else ""
    yield (
        ("\f" if "page" in node.attrib.values() else "\n") if name == "br" else _SIGNS.get(name, "")
    )


def rtf(source: str) -> str:
    # striprtf would print a bar after each cell and a link's address, and lose page breaks.
    signs = {"cell": r"\tab", "nestcell": r"\tab", "page": "\\par \f"}
    source = re.sub(r"\\\\|\\([a-z]+)", lambda m: signs.get(m[1], m[0]), source)
    try:
        text = rtf_to_text(source.replace("HYPERLINK ", "hyper-link "))  # type: ignore[no-untyped-call]
        text = text.encode("utf-16", "surrogatepass").decode("utf-16")
    except (ValueError, LookupError, TypeError, OverflowError) as error:
        raise LinecleanError(f"its RTF is damaged: {error}") from None
    return str(text).replace("\xad", "").replace("\u2011", "-")


def pdf(data: bytes) -> list[str]:
    try:
        with closing(pypdfium2.PdfDocument(data)) as document:
            pages = [page.get_textpage().get_text_range() for page in document]
    except pypdfium2.PdfiumError:
        raise LinecleanError("the PDF is encrypted or damaged") from None
    if not any(page.strip() for page in pages):
        raise LinecleanError("the PDF has no text, only pictures")
    # PDFium gives a sign of its own for a hyphen at the end of a line.
    return [re.sub("[\x02\ufffe](\r\n)?", "-\n", page).replace("\r\n", "\n") for page in pages]


def cells(text: str) -> str:
    """A CSV file's rows as lines. The delimiter is the one that gives most rows the same width."""

    def rows(delimiter: str) -> list[list[str]]:
        return [*csv.reader(io.StringIO(text), delimiter=delimiter)]

    def evenness(delimiter: str) -> int:
        return max(Counter(len(row) for row in rows(delimiter) if len(row) > 1).values(), default=0)

    if stated := re.match(r'"?sep=(.)"?\n', text):
        text = text[stated.end() :]
    try:
        table = rows(stated[1] if stated else max("\t;,", key=evenness))
    except (csv.Error, ValueError) as error:
        raise LinecleanError(f"it is not valid CSV: {error}") from None
    return "\n".join(" ".join(filter(str.strip, row)) for row in table)
