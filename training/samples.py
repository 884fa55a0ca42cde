"""Training samples: print of every sort under random damage, with a true cover for each layer."""

from __future__ import annotations

from pathlib import Path

import cv2
import numpy as np
from PIL.ImageFont import FreeTypeFont

from benchmarks import corpus
from benchmarks.pages import figures, fonts, pens, rules, wear, words
from benchmarks.pages.dice import Dice
from benchmarks.pages.hands import Hands
from benchmarks.pages.sheet import Colour, Sheet, Word, paste, turned, typeset, write
from ocrmypdf_lineclean.model.features import LAYERS, features
from ocrmypdf_lineclean.stages import arrays
from ocrmypdf_lineclean.stages.arrays import TEXT_HEIGHT, Array
from ocrmypdf_lineclean.stages.paper import contrast_curve, find_paper

from .real_print import STORED_HEIGHT

WIDTH, HEIGHT = 448, 288  # pixels of a sample
SCRIPTS = {"latin": 48.0, "styled": 14, "italic": 7, "mono": 16, "cyrillic": 1.5, "arabic": 6,
           "devanagari": 4.5, "bengali": 1, "tamil": 0.7, "thai": 0.8, "hebrew": 1, "chinese": 5,
           "japanese": 1.5, "korean": 1}  # fmt: skip
LAYOUTS = {"prose": 52.0, "real": 17, "table": 10, "combs": 6, "leaders": 3, "form": 12, "none": 4}
DAMAGE = {"ruled": 9.0, "squared": 13, "underline": 8, "lines": 13, "streak": 5, "pen": 18,
          "strike": 10, "highlight": 2, "stamp": 7, "notes": 9, "over": 12}  # fmt: skip


class Sampler:
    """Makes sample number n, always the same for one seed."""

    def __init__(
        self, folder: Path, real_print: Path, mistakes: list[tuple[str, int, int]]
    ) -> None:
        self.hands = Hands(folder, training=True)
        self.real = {path.name: corpus.grey(path) for path in sorted(real_print.glob("*.png"))}
        self.mistakes = mistakes

    def __call__(self, seed: int, number: int) -> Array:
        """(3 + layers, HEIGHT, WIDTH) uint8: the network's input, then its targets."""
        dice = Dice("training", seed, number)
        layout = dice.weighted(LAYOUTS)
        # The measured height is that of capitals, digits or handwriting on many pages.
        working_em = (
            2
            * TEXT_HEIGHT
            * dice.weighted(
                {dice.ratio(0.85, 1.2): 7.5, dice.ratio(0.6, 0.9): 2, dice.ratio(1.2, 1.8): 0.6}
            )
        )
        script = dice.weighted(SCRIPTS)
        if script in words.ALPHABETS and script != "cyrillic":
            working_em = max(19, 0.8 * working_em)
        em = dice.weighted(
            {dice.between(32, 48): 7, dice.between(20, 32): 2, dice.between(12, 20): 1.3}
        )
        size = arrays.scaled((WIDTH, HEIGHT), em / working_em)
        sheet = Sheet(*size, em, opaque=dice.chance(0.4))
        mode = dice.weighted({"colour": 3.0, "grey": 4, "one-bit": 3.5 if em > 18 else 1})
        page = _Page(self, sheet, dice, mode, script)
        page.lay_out(layout)
        damages = {0: 1.5, 1: 7, 2: 1.6, 3: 0.2} if layout in ("prose", "real") else {0: 7.0, 1: 3}
        for _ in range(dice.weighted(damages)):
            page.damage(dice.weighted(DAMAGE))
        page.soil()
        image, layers = sheet.image, np.stack([sheet.layers[name] for name in LAYERS], 2)
        if dice.chance(0.3):
            image, layers = _bent(image, layers, dice, em)
        image = wear.scan(image, dice, mode, em, dice.ratio(0.3, 3 if mode != "one-bit" else 2))
        if mode == "one-bit" and dice.chance(0.12) and em > 26:  # a fax's coarse rows
            image = np.repeat(image[::2], 2, 0)[: size[1]]
        image = arrays.resize(image, (WIDTH, HEIGHT), cv2.INTER_CUBIC)
        flat = find_paper(image).flatten(image)
        planes = features(flat, contrast_curve(arrays.luma(flat)))
        if dice.chance(0.2):  # darker ink elsewhere on the page set the contrast
            planes[0] = planes[0] * dice.between(0.5, 1)
        targets = arrays.resize(layers, (WIDTH, HEIGHT)).transpose(2, 0, 1).copy()
        # Ink that the scan lost altogether cannot be asked for.
        targets &= arrays.dilate(arrays.above(planes[0], 12), 5)
        return np.concatenate([planes, targets])


def _bent(image: Array, layers: Array, dice: Dice, em: float) -> tuple[Array, Array]:
    rows, columns = image.shape[:2]
    degrees = dice.weighted(
        {dice.between(-2, 2): 6, dice.between(-11, 11): 3, dice.between(-22, 22): 1}
    )
    y, x = np.indices((rows, columns), np.float32) - np.float32([[[rows / 2]], [[columns / 2]]])
    cos, sin = float(np.cos(np.radians(degrees))), float(np.sin(np.radians(degrees)))
    across, down = cos * x - sin * y + columns / 2, sin * x + cos * y + rows / 2
    if dice.chance(0.3):
        down += (
            em * dice.between(0.1, 0.6) * np.sin(x / em / dice.between(2, 6) + dice.between(0, 6))
        )
    return (
        cv2.remap(image, across, down, cv2.INTER_LINEAR, borderValue=(255, 255, 255)),
        cv2.remap(layers, across, down, cv2.INTER_LINEAR),
    )


class _Page:
    """The steps that fill one sample's sheet."""

    def __init__(self, sampler: Sampler, sheet: Sheet, dice: Dice, mode: str, script: str) -> None:
        self.sampler, self.sheet, self.dice, self.mode = sampler, sheet, dice, mode
        self.script = script
        self.text = words.jumble(dice, self.script)
        self.ink = self.colour(0.15, 0.15)

    def font(self, script: str, scale: float = 1.0) -> FreeTypeFont:
        family = self.dice.pick(fonts.families(fonts.TRAINING[script]))
        return fonts.load(self.dice.pick(family), max(6, round(self.sheet.em * scale)))

    def colour(self, coloured: float, faint: float) -> Colour:
        dice = self.dice
        if dice.chance(coloured * (1.5 if self.mode == "colour" else 0.4)):
            base = np.array(dice.pick(pens.INKS)) + dice.numpy.normal(0, 22, 3)
        else:
            base = np.full(3, dice.between(0, 55))
        if dice.chance(faint):
            base += (255 - base) * dice.between(0.1, 0.2 if self.mode == "one-bit" else 0.65)
        red, green, blue = (int(level) for level in np.clip(base, 0, 255))
        return red, green, blue

    def put(self, layer: str, cover: Array, colour: Colour, x: float = 0, y: float = 0) -> None:
        dice, em = self.dice, self.sheet.em
        if dice.chance(0.14) and em > 20:
            cover = wear.ragged(cover, dice, em)
        if dice.chance(0.18):
            grain = em * dice.ratio(0.04, 1.0)
            cover = wear.patchy(cover, dice, grain, dice.between(0.08, 0.35))
        self.sheet.put(layer, cover, colour, x, y)

    def lay_out(self, layout: str) -> None:
        sheet, dice = self.sheet, self.dice
        if layout == "real":
            self.real_print()
        elif layout == "none":
            passage = self.sampler.hands.passage(
                dice, sheet.em * dice.ratio(0.45, 1.2), (sheet.width, sheet.height)
            )
            self.put("handwriting", passage, self.colour(0.5, 0.3))
            self.damage(dice.pick(["ruled", "ruled", "squared", "streak"]))
        elif layout == "form":
            self.form()
        elif layout == "prose":
            self.prose()
        else:
            script = dice.pick(["latin", "latin", "mono", "styled"])
            given = (
                sheet,
                dice,
                self.font(script),
                words.jumble(dice, script),
                sheet.em * dice.between(-0.5, 1),
            )
            if layout == "combs":
                ink, cover = rules.combs(*given, label=dice.pick([0, 0, 6]))
            else:
                ink, cover = (rules.table if layout == "table" else rules.leaders)(*given)
            self.put("print", ink, self.ink)
            self.put("rules", cover, self.ink if dice.chance(0.7) else self.colour(0.4, 0.5))

    def prose(self) -> None:
        sheet, dice, em = self.sheet, self.dice, self.sheet.em
        cover, font = sheet.blank(), self.font(self.script)
        left = dice.pick([-em, -em, em * dice.between(0, 7)])
        top = dice.pick([-em, -em, em * dice.between(0, 3)]) + dice.between(0, em)
        if dice.chance(0.12):
            heading = self.font(dice.pick(["styled", self.script]), dice.ratio(1.3, 4.5))
            text = words.jumble(
                dice, "latin" if self.script not in words.ALPHABETS else self.script
            )
            top = heading.size * 1.15
            title = sheet.blank()
            typeset(title, heading, text, (left, -0.1 * top, sheet.width * 1.5, top), 2 * top)
            self.put("print", title, self.colour(0.4, 0.1))
        elif dice.chance(0.1):
            shapes = [
                figures.barcode,
                figures.matrix_code,
                figures.picture,
                figures.logo,
                figures.bar_chart,
            ]
            figure = dice.pick(
                [*shapes, lambda dice, _: figures.fraction(dice, self.font("latin"))]
            )(dice, em)
            sheet.put("print", figure, self.ink, dice.between(0, em), dice.between(0, 2 * em))
            left = figure.shape[1] + 1.5 * em
        box = (left, top, sheet.width + dice.pick([3, 3, -2]) * em, sheet.height + em)
        pitch = em * dice.weighted({dice.between(1.1, 1.7): 4, dice.between(1.7, 3): 1})
        sheet.lines = typeset(cover, font, self.text, box, pitch)
        if self.script == "mono" and dice.chance(0.5):  # a typewriter's keys land unevenly
            cover = sheet.blank()
            for word in (word for line in sheet.lines for word in line):
                for index, key in enumerate(word.text):
                    x = word.left + index * font.getlength("m") + em * dice.between(-0.03, 0.03)
                    write(cover, font, key, x, word.baseline + em * dice.between(-0.04, 0.04))
            cover = wear.ragged(cover, dice, em)
        if (
            self.script in ("mono", "latin")
            and dice.chance(0.25 if self.script == "mono" else 0.04)
            and em > 20
        ):
            cover = wear.dot_matrix(cover, dice, em)
        if dice.chance(0.08):  # narrow till-roll type, and no lines to mark
            cover = np.tile(
                cover[:, np.linspace(0, sheet.width - 1, int(sheet.width * 0.65)).astype(int)], 2
            )[:, : sheet.width].copy()
        if dice.chance(0.04):  # a sideways or upside-down page
            cover = np.tile(np.rot90(cover, dice.whole(1, 3)), 2)[
                : sheet.height, : sheet.width
            ].copy()
            sheet.lines = []
        if dice.chance(0.015):
            cover = 255 - cover
            sheet.lines = []
        split = dice.whole(0, sheet.height) if dice.chance(0.15) else sheet.height
        self.put("print", cover[: max(1, split)], self.ink)
        if split < sheet.height:
            self.put("print", cover[split:], self.colour(0.9, 0.3), 0, split)

    def real_print(self) -> None:
        sheet, dice, sampler = self.sheet, self.dice, self.sampler
        width, height = arrays.scaled((sheet.width, sheet.height), 2 * STORED_HEIGHT / sheet.em)
        for _ in range(6):
            name = dice.pick(list(sampler.real))
            rows, columns = sampler.real[name].shape
            x, y = dice.whole(0, columns), dice.whole(0, rows)
            if sampler.mistakes and dice.chance(0.35):
                name, x, y = dice.pick(sampler.mistakes)
            part = np.zeros((height, width), np.uint8)
            paste(part, sampler.real[name], width // 2 - x, height // 2 - y)
            if part.mean() > 6:
                break
        cover = arrays.resize(part, (sheet.width, sheet.height))
        sheet.put("print", cover, self.ink)
        blobs = arrays.Components.of(arrays.closing(arrays.above(cover, 110), 0.45 * sheet.em, 1))
        for label in np.flatnonzero((blobs.width > sheet.em) & (blobs.height < 1.5 * sheet.em)):
            left, top, right, bottom = blobs.box(label)
            profile = cover[top:bottom, left:right].sum(1)
            baseline = top + np.flatnonzero(profile > 0.45 * profile.max())[-1] + 1
            sheet.lines.append([Word("", left, top, right, bottom, baseline)])

    def form(self) -> None:
        """Rows of fields, some printed and some filled in by hand."""
        sheet, dice, em = self.sheet, self.dice, self.sheet.em
        ink, lines, hand = sheet.blank(), sheet.blank(), sheet.blank()
        font, pitch = self.font(self.script), em * dice.between(1.6, 3)
        width, boxed = rules.thickness(sheet, dice), dice.chance(0.5)
        dash = rules.dashes(sheet, dice) if not boxed and dice.chance(0.4) else None
        xs = np.cumsum([dice.between(-2, 1) * em] + [em * dice.between(2, 9) for _ in range(8)])
        entries = self.handwriting(24)
        for y in np.arange(dice.between(0.3, 1) * pitch, sheet.height + pitch, pitch):
            rules.line(lines, (xs[0], y), (sheet.width, y), width, dash)
            for left, right in zip(xs[xs < sheet.width], xs[1:], strict=False):
                if dice.chance(0.45):
                    entry = dice.pick(entries)[:, : int(right - left + 0.3 * em)]
                    paste(
                        hand,
                        entry,
                        int(left + 0.2 * em),
                        int(y - entry.shape[0] * dice.between(0.7, 1.1)),
                    )
                elif dice.chance(0.85):
                    entry_text = next(self.text)[: max(1, int((right - left) / em * 1.4))]
                    if dice.chance(0.2):
                        entry_text = entry_text[0]
                    write(
                        ink,
                        font,
                        entry_text,
                        left + em * dice.between(0.1, 0.5),
                        y - em * dice.between(0.05, 0.55),
                    )
        for x in xs if boxed else []:
            rules.line(lines, (x, 0), (x, sheet.height), width)
        self.put("print", ink, self.ink)
        self.put("rules", lines, self.ink)
        self.put("handwriting", hand, self.colour(0.5, 0.3))

    def handwriting(self, count: int) -> list[Array]:
        dice = self.dice
        em = self.sheet.em * dice.ratio(0.5, 1.3)
        if dice.chance(0.12):
            return [
                dice.pick([pens.scrawl, pens.figures, pens.figures])(dice, em * 1.2)
                for _ in range(min(count, 6))
            ]
        found = self.sampler.hands.words(dice, em, count)
        return (
            [cv2.dilate(word, np.ones((3, 3) if dice.chance(0.35) else (2, 2))) for word in found]
            if dice.chance(0.25) and em > 26
            else found
        )

    def damage(self, kind: str) -> None:
        sheet, dice, em = self.sheet, self.dice, self.sheet.em
        if kind in ("ruled", "squared"):
            skew = dice.weighted({0.0: 2, dice.between(-2, 2): 5, dice.between(-10, 10): 1.5})
            dash = rules.dashes(sheet, dice) if dice.chance(0.1) else None
            cover = rules.ruling(sheet, dice, kind == "squared", skew, dash)
            self.put(
                "rules",
                arrays.dilate(cover, 3) if dice.chance(0.1) and em > 34 else cover,
                self.colour(0.5, 0.45),
            )
        elif kind == "underline":
            self.put("rules", rules.underlines(sheet, dice, 0.6, dice.chance(0.35)), self.ink)
        elif kind == "lines":
            self.put(
                "rules", rules.writing_lines(sheet, dice, dice.chance(0.75)), self.colour(0.2, 0.25)
            )
        elif kind == "streak":
            self.put("rules", rules.streaks(sheet, dice), self.colour(0.1, 0.3))
        elif kind in ("pen", "strike"):
            shapes = pens.SHAPES if kind == "pen" else {"strike": 1.0}
            self.put("marks", pens.pen_marks(sheet, dice, shapes, 0.6), self.colour(0.5, 0.25))
        elif kind == "highlight":
            if self.mode != "one-bit":
                sheet.put(None, pens.highlighter(sheet, dice, 0.5), dice.pick(pens.HIGHLIGHTERS))
        elif kind == "stamp":
            script = dice.pick(["styled", "latin"])
            cover = pens.stamp(dice, self.font(script, dice.between(0.9, 1.9)))
            cover = arrays.dilate(cover, 3) if dice.chance(0.4) and em > 28 else cover
            x, y = dice.between(0.2, 0.8) * sheet.width, dice.between(0.2, 0.8) * sheet.height
            colour = self.colour(2, 0.6)
            self.put("marks", cover, colour, x - cover.shape[1] / 2, y - cover.shape[0] / 2)
        elif kind == "over" and dice.chance(0.6):
            size = (sheet.width, int(sheet.height * dice.between(0.5, 1)))
            passage = self.sampler.hands.passage(dice, em * dice.ratio(0.6, 1.3), size)
            self.put(
                "handwriting",
                passage,
                self.colour(0.5, 0.3),
                0,
                dice.between(0, sheet.height - size[1]),
            )
        else:
            cover, taken = sheet.blank(), arrays.dilate(sheet.layers["print"], 3)
            for word in self.handwriting(14 if kind == "notes" else 4):
                word = turned(
                    word, dice.weighted({dice.between(-6, 6): 8, dice.between(-90, 90): 1})
                )
                x, y = (
                    dice.whole(-int(em), sheet.width - int(em)),
                    dice.whole(-int(em), sheet.height),
                )
                trial = sheet.blank()
                paste(trial, word, x, y)
                if kind == "over" or np.count_nonzero(trial & taken) < 0.12 * np.count_nonzero(
                    trial
                ):
                    cover, taken = cv2.max(cover, trial), taken | arrays.dilate(trial, em)
            self.put("handwriting", cover, self.colour(0.5, 0.3))

    def soil(self) -> None:
        """Dirt and shading, which belong to no layer."""
        sheet, dice, em = self.sheet, self.dice, self.sheet.em
        if dice.chance(0.2):
            sheet.put(None, wear.specks((sheet.height, sheet.width), dice, em, dice.ratio(0.1, 5)))
        if dice.chance(0.04) and em > 24:
            band = (int(em * dice.between(1.3, 4)), sheet.width)
            sheet.put(None, figures.halftone(band, em, dice), y=dice.between(0, sheet.height - em))
        if dice.chance(0.08) and self.mode != "one-bit":  # the other side, showing through
            ghost = cv2.GaussianBlur(
                np.roll(sheet.layers["print"][:, ::-1], int(em / 2), 0), (0, 0), em / 25
            )
            level = dice.whole(215, 245)
            sheet.put(None, ghost, (level, level, level))
