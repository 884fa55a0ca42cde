"""Decode text as people save it, and refuse to guess when a file could be several things."""

import codecs

import regex

from ...core.errors import LinecleanError
from .code_pages import in_code_page

# UTF-32's marks begin like UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ADVICE = "save it as UTF-8, or name its encoding with --truth-encoding"


def decode(data: bytes, encoding: str | None, language: str) -> tuple[str, str]:
    """The text, and the name of its code page if that had to be inferred from `language`.

    A byte-order mark decides, then `encoding`, then whether it is UTF-16 or UTF-8.
    """
    known = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if known is None and b"\0" in data:
        even, odd = data[::2].count(0), data[1::2].count(0)
        # UTF-16 is either full of NULs or, in other alphabets, of other control bytes.
        stray = even + odd < len(data) / 5 and not regex.search(rb"[\x01-\x08\x0e-\x19]", data)
        if stray or max(even, odd) < 4 * min(even, odd):
            raise LinecleanError(
                f"byte {data.index(0)} is NUL, which plain text never is; {_ADVICE}"
            )
        known = "utf-16-le" if odd > even else "utf-16-be"
    try:
        return data.decode(known or "utf-8"), ""
    except LookupError:
        raise LinecleanError(f"there is no text encoding named {known!r}") from None
    except UnicodeError as error:
        if known:
            raise LinecleanError(
                f"byte {getattr(error, 'start', 0)} is not valid {known}; {_ADVICE}"
            ) from None
    try:
        return in_code_page(data, language)
    except LinecleanError as error:
        raise LinecleanError(f"the encoding is ambiguous: {error}; {_ADVICE}") from None
