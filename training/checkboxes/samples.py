"""Samples for the detector: forms, and all else that a page may have."""

from __future__ import annotations

import cv2
import numpy as np

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import X_HEIGHT, Array
from ocrmypdf_lineclean.core.boxes import count
from ocrmypdf_lineclean.core.levels import FAINT
from synthetic import words
from synthetic.dice import Dice
from synthetic.sheet import Sheet

from ..capture import HEIGHT, WIDTH, as_prepared, copied, photographed, scanned
from ..damage import damage, soil
from ..layouts import lay_out
from ..samples import SCRIPTS, Sampler
from ..sketch import Sketch
from .forms import empty_cells, tick_boxes

LAYOUTS = {"boxes": 52.0, "real": 16, "prose": 17, "display": 10, "table": 3, "combs": 1.5,
           "form": 4, "manuscript": 4, "labels": 7, "records": 1, "cells": 14}  # fmt: skip
LABELS = {"latin": 10.0, "styled": 3, "typewriter": 3, "mono": 1, "italic": 1, "chinese": 1}
MIN_VISIBLE = 0.5  # of a box's frame
UNKNOWN = -1  # in place of the state of a box of which less is left


def sample(sampler: Sampler, seed: int, number: int) -> tuple[Array, Array]:
    """Its ink at the working size, and a row for each of its boxes, as `forms.Box`."""
    dice = Dice("tick boxes", seed, number)
    layout = dice.weighted(LAYOUTS)
    script = dice.weighted(LABELS if layout == "boxes" else SCRIPTS | {"chinese": 14})
    working_em = 2 * X_HEIGHT * dice.weighted({dice.ratio(0.85, 1.25): 4, dice.ratio(0.7, 1.5): 1})
    working_em *= 0.8 if script in words.ALPHABETS else 1
    em = dice.between(26, 46)
    sheet = Sheet(*arrays.scaled((WIDTH, HEIGHT), em / working_em), em)
    source = dice.weighted({"scan": 5.0, "copy": 4, "photo": 1})
    mode = "one-bit" if source == "copy" or (source == "scan" and dice.chance(0.45)) else "grey"
    sketch = Sketch(sheet, dice, mode, script, sampler.hands, sampler.real, [])
    drawn, frames = tick_boxes(sketch) if layout == "boxes" else ([], sheet.blank())
    boxes = np.reshape(drawn, (-1, 6)).astype(np.float32)
    if layout == "cells":
        empty_cells(sketch)
    elif layout != "boxes":
        lay_out(sketch, layout)
    if layout in ("prose", "real") and dice.chance(0.3):
        damage(sketch, dice.pick(["underline", "squared", "pen", "stamp", "notes", "lines"]))
    soil(sketch, source)
    turn = cv2.getRotationMatrix2D(
        (sheet.width / 2, sheet.height / 2), dice.numpy.normal(0, 1.2), 1
    )
    size = (sheet.width, sheet.height)
    image = cv2.warpAffine(sheet.image, turn, size, borderValue=(255, 255, 255))
    if source == "photo":
        image = photographed(image, sheet.blank(), dice, "grey", em)[0]
    else:
        image = copied(image, dice, em) if source == "copy" else scanned(image, dice, mode, em)
    if source == "scan" and dice.chance(0.25):  # stored at 75 to 110 dpi
        coarse = arrays.scaled(size, dice.between(10, 16) / em)
        image = cv2.resize(image, coarse, interpolation=cv2.INTER_AREA)
    boxes[:, :2] = boxes[:, :2] @ turn[:, :2].T + turn[:, 2]
    boxes[:, :4] *= WIDTH / sheet.width
    ink = as_prepared(image)[0]
    frames = arrays.above(arrays.resize(cv2.warpAffine(frames, turn, size), (WIDTH, HEIGHT)), FAINT)
    seen = frames & arrays.above(arrays.dilate(ink, 3), FAINT)
    # Learnt as a box, one that is worn away would make a box of every lone tick and every blank.
    for box in boxes:
        place = (*(box[:2] - box[2:4] / 2), *(box[:2] + box[2:4] / 2))
        if count(seen, place, 2, 2) <= MIN_VISIBLE * count(frames, place, 2, 2):
            box[4] = UNKNOWN
    return ink, boxes
