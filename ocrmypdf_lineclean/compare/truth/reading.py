"""Tell what kind of file a truth is, from its content, and read it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from ...core.errors import LinecleanError
from . import documents, markup, pdf, rtf
from .decoding import decode
from .limits import MAX_BYTES, check_length, check_size

_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w.-]+)""")
_HTML_CHARSET = re.compile(rb"""\s*<.{,2000}?<meta[^>]*charset=["']?([\w.-]+)""", re.I | re.S)
_DELIMITERS = {".csv": "\t;,", ".tsv": "\t"}
_UNREADABLE = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Office file; save it as .docx or as text",
    **dict.fromkeys((b"\x89PNG", b"\xff\xd8\xff", b"II*\0", b"MM\0*"), "a picture, not text"),
}


@dataclass(frozen=True)
class Truth:
    pages: list[str]
    paged: bool = True  # whether its pages are meant to be the scan's
    notes: tuple[str, ...] = ()


def read_truth(paths: Sequence[Path], encoding: str | None, language: str) -> Truth:
    """Read the true text from one file, or from one for each page."""
    parts = []
    for path in paths:
        try:
            with path.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
            part = truth_from(data, encoding, language, path.suffix)
        except (OSError, LinecleanError) as error:
            raise LinecleanError(f"{path}: {getattr(error, 'strerror', None) or error}") from None
        parts.append(replace(part, notes=tuple(f"{path.name} {note}" for note in part.notes)))
    if not any(page.strip() for part in parts for page in part.pages):
        raise LinecleanError(f"{paths[0]}: the truth is empty")
    if len(parts) == 1:
        return parts[0]
    notes = tuple(note for part in parts for note in part.notes)
    return Truth(["\n".join(part.pages) for part in parts], notes=notes)


def truth_from(
    data: bytes, encoding: str | None = None, language: str = "eng", suffix: str = ""
) -> Truth:
    check_size(len(data))
    for start, kind in _UNREADABLE.items():
        if data.startswith(start):
            raise LinecleanError(f"it is {kind}")
    if data.startswith(b"PK\x03\x04"):
        truth = Truth(documents.zipped(data), paged=False)
    elif data.startswith(b"%PDF-"):
        truth = Truth(pdf.pages(data), paged=False)
    elif data.removeprefix(b"\xef\xbb\xbf").lstrip().startswith(b"{\\rtf") and not _is_utf_8(data):
        truth = Truth(rtf.pages(data[data.index(b"{") :]), paged=False)
    else:
        truth = _from_text(data, encoding, language, suffix.lower())
    check_length(sum(map(len, truth.pages)))
    return truth


def _is_utf_8(data: bytes) -> bool:
    """Whether it is UTF-8 beyond ASCII, which text in a code page next to never is."""
    return not data.isascii() and data.decode(errors="ignore").encode() == data


def _from_text(data: bytes, encoding: str | None, language: str, suffix: str) -> Truth:
    declared = _DECLARED.match(data) or _HTML_CHARSET.match(data)
    # Editors change a file's encoding and leave its declaration saying Unicode.
    if declared and not declared[1].lower().startswith(b"utf") and not _is_utf_8(data):
        encoding = encoding or declared[1].decode()
    text, guess = decode(data, encoding, language)
    text = text.lstrip("\ufeff").rstrip("\x1a")
    notes = (f"is not in Unicode, and was read as {guess}.",) if guess else ()
    if text.lstrip().startswith("{\\rtf"):
        escaped = re.sub("[^\0-\x7f]", lambda m: f"{{\\uc0\\u{ord(m[0])} }}", text)
        return Truth(rtf.pages(escaped.encode()), False, notes)
    if markup.is_markup(text):
        return Truth(markup.pages(text), True, notes)
    text = re.sub(r"\r\n?", "\n", text)
    pages = (documents.cells(text, _DELIMITERS[suffix]) if suffix in _DELIMITERS else text).split(
        "\f"
    )
    # A form feed may end the last page as well as part two.
    return Truth(pages, "\f" in text.rstrip(), notes)
