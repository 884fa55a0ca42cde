"""Decode true text, which is in Unicode or in the Windows code page of its language."""

import codecs

from charset_normalizer import from_bytes

from ...core.errors import LinecleanError

# Nearly any bytes are Chinese in UTF-16, but real text has a space or a digit, and so a NUL.
_WIDE = ["utf_16_le", "utf_16_be", "utf_32_le", "utf_32_be"]
_MARKED = ["utf_8", "utf_16", "utf_32"]
_BYTE_ORDER_MARKS = (codecs.BOM_UTF8, codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE)
_WESTERN = "cp1252"
_LANGUAGES = {
    _WESTERN: "afr cat dan deu fao fin fra glg isl ita nld nor por spa swe",
    "cp1250": "bos ces hrv hun pol ron slk slv sqi srp_latn",
    "cp1251": "bel bul mkd rus srp ukr",
    "cp1253": "ell",
    "cp1254": "aze tur",
    "cp1255": "heb yid",
    "cp1256": "ara fas urd",
    "cp1257": "est lav lit",
    "cp874": "tha",
    "cp932": "jpn jpn_vert",
    "cp949": "kor kor_vert",
    "cp950": "chi_tra chi_tra_vert",
    "gb18030": "chi_sim chi_sim_vert",
}
MAX_MESS = 0.7  # by the library's measure, which is high for a table of amounts
_ADVICE = "save it as UTF-8, or name its encoding with --truth-encoding"


def decode(data: bytes, encoding: str | None, language: str) -> tuple[str, str]:
    """Return the text, and its code page if that was inferred from `language`, such as ces+eng."""
    if encoding and not data.startswith(_BYTE_ORDER_MARKS):
        try:
            return data.decode(encoding), ""
        except (LookupError, UnicodeError) as error:
            raise LinecleanError(f"it cannot be read as {encoding}: {error}") from None
    asked = {*language.split("+")}
    pages = [page for page, names in _LANGUAGES.items() if asked & {*names.split()}] or [_WESTERN]
    candidates = _WIDE if b"\0" in data else ["utf_8", *pages]
    candidates = _MARKED if data.startswith(_BYTE_ORDER_MARKS) else candidates
    matches = from_bytes(data, cp_isolation=candidates, threshold=MAX_MESS)
    # Text in a code page is next to never valid UTF-8.
    match = min(matches, key=lambda match: match.encoding != "utf_8", default=None)
    if match is None or "\0" in str(match):
        raise LinecleanError(f"it is not text in Unicode or in {' or '.join(pages)}; {_ADVICE}")
    return str(match), match.encoding if match.encoding in pages and not data.isascii() else ""
