"""Read true text from plain text, hOCR, ALTO or PAGE. XML entities are never resolved."""

import re
from pathlib import Path

from lxml import etree

from ..core.errors import LinecleanError
from .decoding import decode

SUFFIXES = (".gt.txt", ".txt", ".hocr", ".html", ".alto.xml", ".page.xml", ".xml")

_MARKUP = re.compile(r"\s*(<\?xml|<!doctype|<!--|<(\w+:)?(html|alto|PcGts)\b)", re.IGNORECASE)
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_HOCR_LINES = {"ocr_line", "ocr_header", "ocr_footer", "ocr_caption", "ocr_textfloat", "ocrx_line"}


def find_truth(folder: Path, document: Path) -> Path:
    """The truth file for `document`, a path relative to the input folder."""
    for parent in (folder / document.parent, folder):
        names = {path.name.lower(): path for path in parent.glob("*")}
        for suffix in SUFFIXES:
            for stem in (document.stem, document.name):
                if (parent / (stem + suffix)).is_file():
                    return parent / (stem + suffix)
                if path := names.get((stem + suffix).lower()):
                    return path
    raise LinecleanError(f"{document}: no truth in {folder}; expected {document.stem}.gt.txt")


def read_truth(path: Path, encoding: str | None = None) -> list[str]:
    """The text of each page."""
    try:
        return parse_truth(path.read_bytes(), encoding)
    except (OSError, LinecleanError) as error:
        raise LinecleanError(f"{path}: {getattr(error, 'strerror', None) or error}") from None


def parse_truth(data: bytes, encoding: str | None = None) -> list[str]:
    declared = _DECLARED.match(data)
    # Editors change a file's encoding and leave its declaration saying Unicode.
    if declared and not declared[1].lower().startswith(b"utf"):
        encoding = encoding or declared[1].decode()
    text = decode(data, encoding).lstrip("\ufeff").rstrip("\x1a")
    if not _MARKUP.match(text):
        return re.sub(r"\r\n?", "\n", text).split("\f")
    if "<!ENTITY" in text:
        raise LinecleanError(
            "it declares XML entities, which are never resolved; write their text out"
        )
    body = re.sub(r"^\s*<\?xml[^>]*>", "", text).strip()
    if re.search(r"<html\b", body, re.IGNORECASE):
        return _hocr(body)
    try:
        root = etree.fromstring(body, etree.XMLParser(resolve_entities=False, no_network=True))
    except etree.XMLSyntaxError as error:
        raise LinecleanError(f"not well-formed XML: {error.msg}") from None
    reader = {"alto": _alto, "PcGts": _page}.get(etree.QName(root).localname)
    if reader is None:
        raise LinecleanError(f"<{etree.QName(root).localname}> is not hOCR, ALTO or PAGE")
    return [reader(page) for page in root.iter("{*}Page")]


def _classed(root: etree._Element, names: set[str]) -> list[etree._Element]:
    return [node for node in root.iter(etree.Element) if names & {*node.get("class", "").split()}]


def _text(node: etree._Element) -> str:
    return "".join(map(str, node.itertext()))


def _hocr(body: str) -> list[str]:
    # HTML has no empty elements: an unclosed <title/> would swallow the page.
    body = re.sub(r"<(title|span|div|p|script)\b([^<>]*)/>", r"<\1\2></\1>", body)
    root = etree.fromstring(body, etree.HTMLParser(no_network=True))
    pages = _classed(root, {"ocr_page"})
    if not pages:
        raise LinecleanError("it is HTML, but has no ocr_page element, so it is not hOCR")
    return [
        "\n".join(
            " ".join(_text(word).strip() for word in _classed(line, {"ocrx_word"}) or [line])
            for line in _classed(page, _HOCR_LINES) or [page]
        )
        for page in pages
    ]


def _alto(page: etree._Element) -> str:
    return "\n".join(
        "".join(
            (" " if etree.QName(part).localname == "String" else "") + part.get("CONTENT", "")
            for part in line.iter("{*}String", "{*}HYP")
        ).strip()
        for line in page.iter("{*}TextLine")
    )


def _page(page: etree._Element) -> str:
    order = [
        reference.get("regionRef")
        for group in page.iter("{*}ReadingOrder")
        for reference in _in_order(group)
    ]
    regions = [
        region for region in page.iter("{*}TextRegion") if region.find("{*}TextRegion") is None
    ]

    def rank(region: etree._Element) -> int:
        names = [node.get("id") for node in (region, *region.iterancestors())]
        return next((order.index(name) for name in names if name and name in order), len(order))

    return "\n".join(_equivalent(region) for region in sorted(regions, key=rank))


def _in_order(group: etree._Element) -> list[etree._Element]:
    children = sorted(group.iterchildren(etree.Element), key=_index)
    return [node for child in children for node in (child, *_in_order(child))]


def _index(node: etree._Element) -> int:
    return int(index) if (index := node.get("index", "")).isdecimal() else 0


def _equivalent(node: etree._Element) -> str:
    """A PAGE element's text: its lines' for a region, its own before its words' for a line."""
    lines = "\n".join(map(_equivalent, node.findall("{*}TextLine")))
    versions = sorted(node.findall("{*}TextEquiv"), key=_index)
    own = versions[0].findtext("{*}Unicode") if versions else None
    return lines if lines.strip() else own or " ".join(map(_equivalent, node.findall("{*}Word")))
