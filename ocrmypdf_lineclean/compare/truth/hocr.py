"""The text of hOCR pages (version 1.2), whole or as fragments."""

import re
from collections.abc import Iterator

from lxml import etree

from ...core.errors import LinecleanError
from .limits import refuse_depth
from .xml import Node

_ALTERNATIVES = ("lstm_choices", "timestep", "symbol", "choice")  # how Tesseract's ids start
_LETTERS = {"ocrx_cinfo", "ocr_cinfo", "ocr_glyph", "ocr_glyphs", "ocr_symbol", "ocr_dropcap"}
_WORDS = {"ocrx_word", "ocr_word"}
_BLOCKS = {"p", "div", "br", "tr", "li", "h1", "h2", "h3", "h4", "h5", "h6"}


def _classes(node: Node) -> set[str]:
    return {*node.get("class", "").split()}


def _pieces(node: Node, in_word: bool = False) -> Iterator[str]:
    classes = _classes(node)
    if node.tag in ("del", "script", "style", "head") or "ocr_noise" in classes:
        return
    if classes & _LETTERS and node.get("id", "").startswith(_ALTERNATIVES):
        return
    is_part = any(name.startswith(("ocr_", "ocrx_")) for name in classes - _LETTERS)
    edge = " " if classes & _WORDS or node.tag in ("td", "th") else "\n"
    edge *= (is_part or node.tag in _BLOCKS or edge == " ") and not in_word
    children = [*node.iterchildren(etree.Element)]
    spelt = any(_classes(child) & _LETTERS for child in children)
    in_word = in_word or bool(classes & _WORDS)

    def text(piece: str | None) -> str:
        # White space between a word's parts, or a line break between letters, lays out the file.
        if not piece or (piece.isspace() and (in_word or (spelt and "\n" in piece))):
            return ""
        return re.sub(r"\s+", " ", piece)

    yield edge + text(node.text)
    for child in children[:1] if "alternatives" in classes else children:
        yield from _pieces(child, in_word)
        yield text(child.tail)
    yield edge


def pages(body: str) -> list[str]:
    # HTML has no empty elements: an unclosed <title/> would swallow the page.
    body = re.sub(r"<(title|span|div|p|script)\b([^<>]*)/>", r"<\1\2></\1>", body)
    parser = etree.HTMLParser(no_network=True, remove_comments=True, encoding="utf-8")
    root = etree.fromstring(body.encode(errors="replace"), parser)
    # The parser stops at its greatest depth, and gives what it has.
    if any("depth" in error.message for error in parser.error_log):
        refuse_depth()
    nodes = [] if root is None else [*root.iter(etree.Element)]
    if not any(name.startswith(("ocr_", "ocrx_")) for node in nodes for name in _classes(node)):
        raise LinecleanError(
            "it is HTML, but has no ocr_page element, so it is not hOCR; save it as PDF"
        )
    found = [node for node in nodes if "ocr_page" in _classes(node)] or [root]
    lines = ("".join(_pieces(page)).splitlines() for page in found)
    return [
        "\n".join(" ".join(line.split()) for line in page_lines if line.strip())
        for page_lines in lines
    ]
