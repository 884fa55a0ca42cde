"""How a sample's sheet becomes the network's input: by scanner, by copier and fax, or by phone."""

from __future__ import annotations

import cv2
import numpy as np

from ocrmypdf_lineclean.cleaning.evidence.features import features
from ocrmypdf_lineclean.cleaning.prepare.paper import contrast_curve, find_paper
from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from synthetic import wear
from synthetic.dice import Dice

WIDTH, HEIGHT = 448, 288  # pixels of a sample
MAX_GAIN = 3.0  # by which a blurred stroke is brought back to full depth


def as_prepared(scan: Array) -> Array:
    """The networks' input, as the product makes it."""
    image = arrays.resize(scan, (WIDTH, HEIGHT), cv2.INTER_CUBIC)
    flat = find_paper(image).flatten(image)
    return features(flat, contrast_curve(arrays.luma(flat)))


def scanned(image: Array, dice: Dice, mode: str, em: float) -> Array:
    if mode != "one-bit":
        return wear.scan(image, dice, mode, em, dice.ratio(0.3, 3))
    if em > 26 and dice.chance(0.14):
        return wear.through_fax(wear.scan(image, dice, "grey", em), dice, em)
    if em > 30 and dice.chance(0.04):
        return wear.dithered(cv2.convertScaleAbs(wear.scan(image, dice, "grey", em), None, 1.15))
    return wear.scan(image, dice, mode, em, dice.ratio(0.3, 2))


def copied(image: Array, dice: Dice, em: float) -> Array:
    """Copied in black and white, perhaps faxed, and stored as grey at about 90 dpi."""
    page = arrays.luma(image).astype(np.float32)
    # The paper feed shakes, and so do the edges of letters and rules.
    y, x = np.indices(page.shape, np.float32)
    shake, grain = em * dice.ratio(0.004, 0.02), em * dice.ratio(0.12, 1.2)
    across, down = (axis + shake * dice.field(page.shape, grain) for axis in (x, y))
    page = cv2.remap(page, across, down, cv2.INTER_LINEAR, borderValue=255)
    page = cv2.GaussianBlur(page, (0, 0), max(0.4, em * dice.ratio(0.01, 0.04)))
    page += dice.ratio(3, 22) * dice.field(page.shape, max(1, 0.06 * em))
    page += dice.between(0, 14) * dice.field(page.shape, 5 * em)
    copy = arrays.above(page.clip(0, 255).astype(np.uint8), dice.between(140, 210))
    sent = wear.through_fax(copy, dice, em) if dice.chance(0.35) else copy
    stored = arrays.scaled(arrays.size_of(sent), min(1, dice.ratio(8.5, 18) / em))
    return cv2.resize(sent, stored, interpolation=cv2.INTER_AREA)


def photographed(
    image: Array, layers: Array, dice: Dice, mode: str, em: float
) -> tuple[Array, Array]:
    """The sheet as it is after a phone's photo is flattened, and its layers with the same blur."""
    size, lens = arrays.size_of(image), _lens(dice, em)
    glare = (dice.between(0, 0.25) * (0.5 + dice.field(image.shape, 12 * em))).clip(0, 0.6)
    seen = cv2.filter2D(image + (255 - image) * glare[..., None], -1, lens)
    # The far end of a sheet has fewer pixels to a letter, most of all in height.
    scale = min(1, dice.ratio(14, 42) / em)
    pixels = (int(size[0] * scale), int(size[1] * scale * dice.pick([1, dice.between(0.55, 1)])))
    seen = cv2.resize(seen, pixels, interpolation=cv2.INTER_AREA)
    shadow = 1 - dice.between(0, 0.12) * np.tanh(dice.ratio(1, 8) * dice.field(seen.shape, 200))
    light = dice.between(0.3, 0.9) * dice.numpy.uniform(0.75, 1, 3).astype(np.float32)
    photo = _developed(seen * light * shadow[..., None], dice)
    flat = cv2.resize(photo / light, size, interpolation=cv2.INTER_CUBIC)
    flat = flat.clip(0, 255).astype(np.uint8)
    blurred = [_as_seen(layer, lens) for layer in cv2.split(layers)]
    return flat if mode == "colour" else arrays.luma(flat), cv2.merge(blurred)


def _lens(dice: Dice, em: float) -> Array:
    """The kernel of a picture that is out of focus, or shaken in some direction."""
    along = em * dice.ratio(0.018, 0.085)
    across, angle = along * dice.between(0.35, 1), dice.between(0, np.pi)
    reach = int(2.5 * along) + 1
    y, x = np.mgrid[-reach : reach + 1, -reach : reach + 1]
    u, v = x * np.cos(angle) + y * np.sin(angle), y * np.cos(angle) - x * np.sin(angle)
    kernel = np.exp(-((u / along) ** 2 + (v / across) ** 2) / 2)
    return np.asarray(kernel / kernel.sum(), np.float32)


def _developed(exposure: Array, dice: Dice) -> Array:
    """With a phone's noise, its sharpening and its JPEG."""
    noise = dice.ratio(0.6, 4.5) * dice.field(exposure.shape, dice.between(1, 2.5))
    photo = (exposure + noise[..., None]).astype(np.float32)
    photo += dice.between(0, 1.3) * (photo - cv2.GaussianBlur(photo, (0, 0), dice.between(1, 2.5)))
    quality = [cv2.IMWRITE_JPEG_QUALITY, dice.whole(45, 95)]
    packed = cv2.imencode(".jpg", photo.clip(0, 255).astype(np.uint8), quality)[1]
    return np.asarray(cv2.imdecode(packed, cv2.IMREAD_UNCHANGED), np.float32)


def _as_seen(layer: Array, lens: Array) -> Array:
    """Blurred, with the middles of its strokes as fully covered as they were."""
    if not (strokes := layer > 128).any():
        return layer
    blurred = cv2.filter2D(layer, -1, lens)
    gain = layer[strokes].mean() / max(1, np.quantile(blurred[strokes], 0.7))
    return cv2.convertScaleAbs(blurred, None, float(np.clip(gain, 1, MAX_GAIN)))
