"""Font files by script. No family is both trained on and measured on."""

from __future__ import annotations

import fnmatch
from functools import cache, lru_cache
from pathlib import Path

from PIL import ImageFont

FOLDERS = ("/usr/share/fonts", "/Library/Fonts", "~/Library/Fonts", "~/.local/share/fonts")

# A family is a file name pattern; after a bar comes the name that it has on macOS. Families are
# drawn evenly, however many styles each has.
MEASURING = {
    "latin": "Caladea-Regular.* Charis*-Regular.* PTF55F.*|PT_Serif-Web-Regular.* "
    "OpenSans-Regular.*|OpenSans?wdth* PTS55F.*|PT_Sans-Web-Regular.* PTM55F*",
    "italic": "Caladea-Italic.* Charis*-Italic.* OpenSans-Italic* PTF56F.*|PT_Serif-Web-Italic.*",
    "arabic": "Scheherazade*-Regular.*",
    "devanagari": "Lohit-Devanagari.*|Hind-Regular.*",
    "chinese": "NotoSansCJK-Regular.*|NotoSansCJK.*",
}
TRAINING = {
    "latin": "LiberationSerif-Regular.* LiberationSans-Regular.* LiberationMono-Regular.* "
    "Carlito-Regular.* DejaVuSans.* DejaVuSerif.* NotoSans-Regular.* NotoSerif-Regular.* "
    "NimbusRoman-Regular.otf NimbusSans-Regular.otf C059-Roman.otf P052-Roman.otf FreeSerif.* "
    "URWBookman-Light.otf URWGothic-Book.otf LinLibertine_R.* EBGaramond12-Regular.* cmunrm.* "
    "Roboto-Regular.* Vollkorn-Regular.* Cabin-Regular.* LiberationSansNarrow-Regular.*",
    "styled": "Liberation*.ttf Carlito-* DejaVuS* Nimbus*.otf C059*.otf P052*.otf URW*.otf "
    "LinLibertine_R* cmun* Lato-* Roboto* Vollkorn-* Cabin-* LeagueSpartan-* OldStandard-* "
    "Accanthis* Gillius* Baskervald* Quicksand-* Comfortaa-* Go-* FreeS* NotoSerif-* "
    "lobster.* Blankenburg* Z003*.otf Cantarell-* Jura-* Oxygen-Sans*",
    "diacritics": "NotoSansMono-* NotoSerif-* Lato-Regular.* Carlito-* DejaVuSans.* FreeSerif.* "
    "NotoSans-Regular.* NotoSerif-Regular.* NotoSans-Bold.* Roboto-Regular.* LinLibertine_R.*",
    "passport": "OCRB.* OCRB.* OCRA.* DejaVuSansMono.* LiberationMono-* FreeMono.* "
    "NimbusMonoPS-*.otf NotoSansMono-* LiberationSans-Regular.* NimbusRoman-Regular.otf",
    "script": "DancingScript-* KaushanScript-* LeckerliOne-* TypoScript.* lobster.* Z003*.otf",
    "italic": "LiberationS*Italic.* Carlito-Italic.* Nimbus*Italic.otf P052-Italic.otf cmunti.* "
    "EBGaramond12-Italic.* LinLibertine_RI.* OldStandard-Italic.* C059-Italic.otf Z003*.otf "
    "NotoSerif-*Italic.* NotoSans-*Italic.* Lato-*Italic.* Roboto*Italic.* Cabin-*Italic.* "
    "URWGothic-*Oblique.otf DejaVuSans*Oblique.* Vollkorn-*Italic.* Go-*Italic.* Gillius*Italic.*",
    "mono": "LiberationMono-* NimbusMonoPS-*.otf FreeMono* DejaVuSansMono* cmuntt.* Go-Mono* "
    "Inconsolata.* OCRA.* OCRB.* NimbusMonoPS-Regular.otf Courier?Prime.* Anonymous?Pro*",
    "typewriter": "Courier?Prime.* NimbusMonoPS-Regular.otf FreeMono.* cmuntt.* GNUTypewriter.* "
    "Go-Mono.* LiberationMono-Regular.* NimbusMonoPS-Bold.otf cmunbtl.*",
    "till": "DotGothic16-* 3270* Hack-Regular.* NotoSansMono-* LeagueMono-Condensed.* OCRB.* "
    "OxygenMono-* DejaVuSansMono.* LiberationMono-Regular.* Inconsolata.* DejaVuSans.* "
    "LiberationSans-[RB]*[rd].* LiberationSerif-Bold.* Anonymous?Pro.*",
    "cyrillic": "Liberation*.ttf DejaVuS* NotoSerif-* FreeSerif*",
    "arabic": "NotoNaskhArabic-* NotoSansArabic-* NotoKufiArabic-* Amiri-* DejaVuSans.* "
    "NotoNastaliqUrdu-* FreeSerif.*",
    "devanagari": "NotoSansDevanagari-* NotoSerifDevanagari-* Gargi.* nakula.* "
    "sahadeva.* FreeSans.*",
    "bengali": "NotoSansBengali-* NotoSerifBengali-*",
    "tamil": "NotoSansTamil-* NotoSerifTamil-*",
    "thai": "NotoSansThai-* NotoSerifThai-*",
    "hebrew": "NotoSansHebrew-* NotoSerifHebrew-* FreeSerif.*",
    "chinese": "wqy-microhei.* uming.*",
    "japanese": "ipag* uming.*",
    "korean": "NanumGothic* NanumMyeongjo*",
}


@cache
def _installed() -> list[Path]:
    folders = (Path(folder).expanduser() for folder in FOLDERS)
    return sorted(path for folder in folders for path in folder.rglob("*.[ot]t[fc]"))


@cache
def families(patterns: str) -> list[list[Path]]:
    """The installed files of each family that `patterns` names."""
    found = []
    for pattern in patterns.split():
        names = pattern.split("|")
        files = [p for p in _installed() if any(fnmatch.fnmatchcase(p.name, n) for n in names)]
        if not files:
            raise FileNotFoundError(f"no font matches {pattern}; see scripts/system-packages.sh")
        found.append(files)
    return found


@lru_cache(maxsize=256)
def load(path: Path, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size)
