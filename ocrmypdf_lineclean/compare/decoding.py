"""Decode text as people save it, and refuse to guess when a file could be several things."""

import codecs

import regex

from ..core.errors import LinecleanError

# UTF-32's marks begin like UTF-16's, so they come first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# What Western European text never has, and other code pages read as Windows-1252 do.
_NOT_WESTERN = regex.compile(
    r"[À-ÿ]{4}"  # Cyrillic, Greek, Arabic or Hebrew
    r"|\p{Ll}[À-ÖØ-ÞŠŽŸ]"  # a Mac's accents, as capitals inside a word
    r"|\p{L}[‚ƒ„†‡ˆ‰‹˜™›¡-¬¯±-³¶¸-¿]\p{Ll}"  # DOS or Central European letters, as signs
    r"|\p{L}[‚ƒˆ˜]"
    r"|[ÃÂ][\u0080-¿€-™]|â€"  # UTF-8, in a file that is not all UTF-8
)
_ADVICE = "save it as UTF-8, or name its encoding with --truth-encoding"


def decode(data: bytes, encoding: str | None = None) -> str:
    """A byte-order mark decides, then `encoding`, then the content: UTF-16, UTF-8 or cp1252."""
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
        return data.decode(known or "utf-8")
    except LookupError:
        raise LinecleanError(f"there is no text encoding named {known!r}") from None
    except UnicodeDecodeError as error:
        if known:
            raise LinecleanError(f"byte {error.start} is not valid {known}; {_ADVICE}") from None
    text = data.decode("cp1252", errors="replace")
    if odd_one := regex.search("\ufffd", text) or _NOT_WESTERN.search(text):
        line = text.count("\n", 0, odd_one.start()) + 1
        raise LinecleanError(
            f"the encoding is ambiguous: it is not UTF-8, and line {line} has {odd_one[0]!r} "
            f"when read as Windows-1252; {_ADVICE}"
        )
    return text
