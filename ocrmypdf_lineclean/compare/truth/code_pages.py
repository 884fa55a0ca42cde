"""Read text in the Windows code page of its language, and see whether it looks like that."""

import regex

from ...core.errors import LinecleanError

WESTERN = "Windows-1252"
# The letters beyond ASCII of each language that Tesseract has, by its Windows code page.
_ALPHABETS = {
    WESTERN: "fra:àâæçéèêëîïôœùûüÿ deu:äöüß spa:áéíñóúü por:áàâãçéêíóôõú ita:àèéìòù "
    "dan:æøåé nor:æøåéòô swe:åäöé fin:äöåšž nld:áéèëíïóöúü cat:àçéèíïóòúü isl:áðéíóúýþæö "
    "fao:áðíóúýæø",
    "Windows-1250": "ces:áčďéěíňóřšťúůýž slk:áäčďéíĺľňóôŕšťúýž pol:ąćęłńóśźż hun:áéíóöőúüű "
    "slv:čšž hrv:čćđšž bos:čćđšž srp_latn:čćđšž ron:ăâîşţ sqi:çë",
    "Windows-1254": "tur:çğıİöşüâîû aze:çğıİöşü",
    "Windows-1257": "lit:ąčęėįšųūž lav:āčēģīķļņšūž est:äöõüšž",
}
# Other scripts. Their own letters are no check, since nearly any byte is one of them.
_SCRIPTS = {
    "Windows-1251": "rus ukr bel bul mkd srp",
    "Windows-1253": "ell",
    "Windows-1255": "heb yid",
    "Windows-1256": "ara fas urd",
    "cp874": "tha",
    "GB18030": "chi_sim chi_sim_vert",
    "cp950": "chi_tra chi_tra_vert",
    "cp932": "jpn jpn_vert",
    "cp949": "kor kor_vert",
}
_LANGUAGES = {
    **{language: (page, "") for page, names in _SCRIPTS.items() for language in names.split()},
    **{
        language: (page, letters)
        for page, entries in _ALPHABETS.items()
        for language, _, letters in (entry.partition(":") for entry in entries.split())
    },
}
# Names bring in a few letters of other languages; a wrong code page brings more.
MAX_FOREIGN = 0.05  # of the letters beyond ASCII
# What Western European text never has, and other code pages read as Windows-1252 do.
_NOT_WESTERN = regex.compile(
    r"[À-ÿ]{4}"  # Cyrillic, Greek, Arabic or Hebrew
    r"|[¡-ÿ]{6}"  # Chinese, Japanese or Korean
    r"|\p{Ll}[À-ÖØ-ÞŠŽŸ]"  # a Mac's accents, as capitals inside a word
    r"|\p{L}[‚ƒ„†‡ˆ‰‹˜™›¡-¬¯±-³¶¸-¿]\p{Ll}"  # DOS or Central European letters, as signs
    r"|\p{L}[‚ƒˆ˜]"
    r"|[ÃÂ][\u0080-¿€-™]|â€"  # UTF-8, in a file that is not all UTF-8
)
# A wrong code page puts capitals and signs inside words.
_GARBLED = regex.compile(r"\p{Ll}(?![A-Z])\p{Lu}|\p{L}[¤¦¨©¬®±µ¶¸»«‹›‰†‡™]\p{Ll}|[\ufffd\p{Co}]")
# Of the Western languages only Icelandic and Faroese have these, and none has ì inside a word.
_EASTERN = regex.compile(r"[ðþýÐÞÝ]|ì(?=\p{Ll})")


def _foreign(text: str, letters: str) -> tuple[list[str], int]:
    """The letters beyond ASCII that are not among `letters`, and how many there are in all."""
    found = regex.findall(r"(?![A-Za-zºªµ])\p{L}", text)
    return [letter for letter in found if letter not in letters + letters.upper()], len(found)


def _oddity(text: str, page: str, letters: str) -> str:
    """Something in `text` that its language would not have, if there is any."""
    if odd := regex.search("\ufffd", text) or (
        _NOT_WESTERN if page == WESTERN else _GARBLED
    ).search(text):
        return odd[0]
    if page == WESTERN and "ð" not in letters and (odd := _EASTERN.search(text)):
        return odd[0]
    foreign, count = _foreign(text, letters)
    return foreign[0] if letters and page != WESTERN and len(foreign) > MAX_FOREIGN * count else ""


def _better_fit(data: bytes, text: str) -> str:
    """A letter of Western `text` that fits no one language, if another code page's text does."""
    strays = min((_foreign(text, a)[0] for p, a in _LANGUAGES.values() if p == WESTERN), key=len)
    for page, letters in _LANGUAGES.values():
        other = data.decode(page, errors="replace") if strays and letters else text
        if other != text and not _foreign(other, letters)[0] and not _GARBLED.search(other):
            return strays[0]
    return ""


def in_code_page(data: bytes, language: str) -> tuple[str, str]:
    """The text and its code page's name. `language` is as OCRmyPDF takes it, such as ces+eng."""
    pages: dict[str, str] = {}
    for page, letters in filter(None, map(_LANGUAGES.get, language.split("+"))):
        pages[page] = pages.get(page, "") + letters
    readings, faults = {}, []
    for page, letters in (pages or {WESTERN: ""}).items():
        text = data.decode(page, errors="replace")
        if odd := _oddity(text, page, letters) or (not pages and _better_fit(data, text)):
            line = text.count("\n", 0, text.index(odd)) + 1
            faults.append(f"line {line} has {odd!r} when read as {page}")
        else:
            readings[text] = page
    if len(readings) > 1:
        raise LinecleanError(f"it could be {' or '.join(readings.values())}")
    if not readings:
        hint = "" if pages else " (-l tells the language, and so the code page)"
        raise LinecleanError(f"it is not UTF-8, and {faults[0]}{hint}")
    return readings.popitem()
