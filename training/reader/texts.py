"""The text of generated lines: figures of every form that offices use, among words."""

import string
import subprocess
import tempfile
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path

from ocrmypdf_lineclean.document.readings import ALIKE, base_letter
from ocrmypdf_lineclean.reocr.lexicon import tessdata
from synthetic import corpus, slips
from synthetic.dice import Dice

ACCENTED = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿœāăąćčďđēėęěğīįĺľłńňőŕřśşšșţťțūůűųźżž"
SIGNS_READ = string.punctuation.replace("|", "").replace("`", "") + "€£¥§°«»¿¡•©®"
CHARACTERS = [*string.digits, *string.ascii_letters, *ACCENTED, *ACCENTED.upper(), *"ßıİ"]
CHARACTERS += SIGNS_READ
SETS = "books", "typescripts", "testimonies", "more-receipts"
LANGUAGES = {"eng": 6.0, "deu": 1, "fra": 1, "ces": 0.5, "dan": 0.5}  # of Tesseract's word lists
TYPOGRAPHIC = str.maketrans("'\"", "’”")
RAISED_POINT = "·"
CURRENCIES = {"": 14.0, "$": 4, "€": 1, "£": 1, "¥": 0.2, "RM": 0.4, "#": 0.3, "@": 0.1}
# A mark between thousands, and the decimal mark.
NOTATIONS = {("", "."): 8.0, (",", "."): 6, ("", ","): 2, (".", ","): 2, ("", RAISED_POINT): 1.5}
SIGNS = {
    "{}": 24.0, "-{}": 2, "({})": 2, "[{}]": 1.2, "{}-": 0.5, "+{}": 0.5, "{}%": 2, "–{}": 0.5,
    "{}*": 0.2, "<{}>": 0.15, "<{}": 0.1, ">{}": 0.1, "={}": 0.1, "~{}": 0.1, "{{{}}}": 0.1,
}  # fmt: skip
ENDINGS = {"": 20.0, ".": 2, ",": 2, ":": 0.3, ";": 0.3, ")": 0.3}
CONTRACTIONS = "I'd I'll I'm I've we'll you'll it's don't can't we're he'd that's l'on qu'il"
SURROUNDINGS = {
    "{}": 30.0, "{},": 3, "{}.": 3, "{}:": 3, "({})": 1, "{}-": 0.5, "{};": 0.4, "{}?": 0.3,
    "{}!": 0.1, "“{}": 0.3, '{}"': 0.3, "{}(s)": 0.1, "{}@mail.com": 0.2, "A&{}": 0.1, "{}/": 0.2,
    "[{}]": 0.5, "<{}>": 0.1, "{{{}}}": 0.1, "{0}_{0}": 0.1, "...{}": 0.1, "{} ...": 0.2,
}  # fmt: skip
# Each 9 stands for a digit, and each A for a capital.
FORMATS = """
    99/99/99 9/99/99 99/9/9999 99/99/9999 9999-99-99 99-99-99 9-99-99 99.99.9999 99.9.9999 9:99
    99:99 99:99:99 9:99PM 9:99am 999-999-9999 (999) 999-9999 999.999.9999 99-99999999 99999-9999
    99999 9999 199 1999 2099 999999 99999999 999999999999 9/9 9-9/9 99-99 9999-99 9.9.9 99th 9st
    9nd 9rd 99x9 9x 9X 999g 99mg 9kg 99mm 999ml 99°C §99 A9 9A A99 AA-999 A9999 AA9999999 999999-A
    A9A 9A9 AAA-99 99A99 9AA 9(a) No.99 99" 9' 9PCS
"""


_ACCENTS = defaultdict[str, list[str]](list, {"i": ["ı"], "s": ["ß"]})
for _letter in ACCENTED:
    _ACCENTS[base_letter(_letter)].append(_letter)


@dataclass(frozen=True)
class Vocabulary:
    running: list[str]  # the words of the training documents
    listed: dict[str, list[str]]  # by language

    @classmethod
    def of(cls, folder: Path) -> "Vocabulary":
        paths = (path for name in SETS for path in corpus.files(folder, name, training=True))
        texts = (path.with_suffix(".gt.txt").read_text("utf-8") for path in paths)
        running = [word for text in texts for word in text.split() if word.strip(".,")]
        return cls(running, {language: _word_list(language) for language in LANGUAGES})


def _word_list(language: str) -> list[str]:
    with tempfile.TemporaryDirectory() as folder:
        parts = [f"{folder}/list.lstm-{part}" for part in ("unicharset", "word-dawg")]
        for command in (
            ["combine_tessdata", "-e", f"{tessdata()}/{language}.traineddata", *parts],
            ["dawg2wordlist", *parts, f"{folder}/words"],
        ):
            subprocess.run(command, check=True, capture_output=True)
        return Path(folder, "words").read_text("utf-8").split()


def spelt(text: str) -> str:
    """Return `text` as the reader should give it, with one kind of point, quote and dash."""
    return text.replace(RAISED_POINT, ".").translate(ALIKE)


def _digits(dice: Dice, count: int) -> str:
    return "".join(dice.pick(string.digits) for _ in range(count))


def _amount(dice: Dice) -> str:
    """Whole numbers are as common as others, so that no point is read for its likelihood alone."""
    group, mark = dice.weighted(NOTATIONS)
    length = dice.weighted({0: 0.7, 1: 6, 2: 5, 3: 4, 4: 3, 5: 1.5, 6: 1, 7: 0.5})
    whole = f"{int(_digits(dice, length)):,}".replace(",", group) if length else ""
    decimals = _digits(dice, dice.weighted({0: 7 * bool(whole), 1: 1.5, 2: 8, 3: 1.5, 4: 0.2}))
    decimals = "00" if len(decimals) == 2 and dice.chance(0.15) else decimals
    figure = whole + (mark + decimals if decimals else "")
    return dice.weighted(SIGNS).format(dice.weighted(CURRENCIES) + figure)


def _code(dice: Dice) -> str:
    choices = {"9": string.digits, "A": string.ascii_uppercase}
    return "".join(dice.pick(choices.get(sign, sign)) for sign in dice.pick(FORMATS.split()))


def _word(dice: Dice, vocabulary: Vocabulary) -> str:
    if dice.chance(0.05):
        return dice.pick(CONTRACTIONS.split())
    if dice.chance(0.45):
        return dice.pick(vocabulary.running)
    word = dice.pick(vocabulary.listed[dice.weighted(LANGUAGES)])
    word = word.lower() if word.isupper() else word
    if dice.chance(0.15):  # it stands in for the other languages
        letters = (dice.pick(_ACCENTS.get(c, c)) if dice.chance(0.3) else c for c in word)
        word = "".join(letters)
    return dice.weighted(SURROUNDINGS).format(word)


def entry(dice: Dice, vocabulary: Vocabulary, figures: float) -> str:
    """Return a figure with that chance, or else a word or a sign."""
    if dice.chance(figures):
        return (_amount if dice.chance(0.6) else _code)(dice) + dice.weighted(ENDINGS)
    if dice.chance(0.02):
        return "".join(
            dice.pick(SIGNS_READ + string.ascii_letters) for _ in range(dice.whole(1, 3))
        )
    word = slips.entry(dice, vocabulary.running) if dice.chance(0.15) else _word(dice, vocabulary)
    word = dice.weighted({str: 8, str.capitalize: 1.5, str.upper: 0.7})(word)
    return word.translate(TYPOGRAPHIC) if dice.chance(0.5) else word
