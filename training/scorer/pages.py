"""The pages that the scorer is fitted on: real ones, faxed copies of those, and generated ones."""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image

from synthetic import corpus, fonts, kinds, wear
from synthetic.dice import Dice
from synthetic.forms import filled_form, plain_figures, register, ruled_figures, stamped_form
from synthetic.hands import Hands
from synthetic.sheet import Sheet
from synthetic.slips import slip

from ..capture import photographed

# The other sets may only be measured on. Of these, every nth page of the tuning half is read.
REAL_SETS = {"more-receipts": 1, "testimonies": 2, "typescripts": 2, "books": 2}
FAXED_SETS = {"testimonies": 3, "typescripts": 2}  # from their second page on
DRAWN = {
    "slip": (slip, 50),
    "form": (filled_form, 80),
    "stamps": (stamped_form, 40),
    "ruled figures": (ruled_figures, 30),
    "register": (register, 60),
    "table": (plain_figures, 24),
    "photographed table": (plain_figures, 44),
}
SEED = 1000  # far from those that the benchmarks use
# The first have words without true boxes, and the office kinds are kept for measuring.
LEFT_OUT = ("sideways", "fractions", "figures", *kinds.OFFICE, *kinds.PHOTOGRAPHED)
# Real pages have too few of these: lone signs and ellipses in clean prose, and heavy damage.
FURTHER_PAGES = {"symbols": 15, "dotted": 6, "grid-heavy": 6, "pen-black": 6, "pen-heavy": 4,
                 "hand-over": 6, "hand-beside": 4}  # fmt: skip
WITH_MISTAKES = 0.4  # of the generated pages

Page = tuple[str, int | str]  # a set or a kind, and a file or a seed


class Drawn(NamedTuple):
    image: Image.Image
    language: str
    truth: str | Sheet  # a generated page that is not bent has boxes
    mistakes: Dice | None = None  # if some of its print is to be masked


def pages(folder: Path) -> list[Page]:
    found: list[Page] = []
    for prefix, steps, first in (("", REAL_SETS, 0), ("faxed ", FAXED_SETS, 1)):
        for name, step in steps.items():
            paths = corpus.half(folder, name, tuning=True)[first::step]
            found += [(prefix + name, path.name) for path in paths]
    found += [(kind, SEED) for kind in kinds.KINDS if kind not in LEFT_OUT]
    found += [(kind, SEED + 1 + n) for kind, count in FURTHER_PAGES.items() for n in range(count)]
    return found + [(kind, seed) for kind, (_, count) in DRAWN.items() for seed in range(count)]


@cache
def _vocabulary(folder: Path) -> list[str]:
    """The running words of the training books."""
    texts = (path.with_suffix(".gt.txt") for path in corpus.files(folder, "books", training=True))
    words = (word for path in texts for word in path.read_text("utf-8").split())
    return [word for word in words if word.isascii() and word[0].isalpha()]


def drawn(page: Page, folder: Path) -> Drawn:
    (kind, which), dice = page, Dice("scorer", page)
    if isinstance(which, str):
        path = folder / kind.removeprefix("faxed ") / which
        image = Image.open(path)
        if kind.startswith("faxed"):
            image = Image.fromarray(wear.faxed(corpus.grey(path), dice))
            image.info["dpi"] = (90, 90)
        return Drawn(image, corpus.language(path), path.with_suffix(".gt.txt").read_text("utf-8"))
    hands, mistakes = Hands(folder, training=True), dice if dice.chance(WITH_MISTAKES) else None
    if kind in DRAWN:
        families = fonts.TRAINING[dice.pick(["mono", "latin"])]
        image, sheet = DRAWN[kind][0](dice, hands, families, _vocabulary(folder))
        if kind.startswith("photographed"):
            layer = sheet.layers["print"][: image.height]
            seen = photographed(np.asarray(image.convert("RGB")), layer, dice, "grey", sheet.em)[0]
            image = Image.fromarray(seen)
        return Drawn(image, "eng", sheet, mistakes)
    made = kinds.generate(kind, which, hands)
    return Drawn(made.image, made.language, made.sheet.text if made.bend else made.sheet, mistakes)
