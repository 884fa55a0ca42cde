"""Complete partly hidden letters from others like them on the same page.

The network sees one word at a time, in a font that it has never met. But a page repeats its
letters, and a line rarely hides the same part of each.
"""

from collections.abc import Iterator

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ...core import arrays
from ...core.arrays import X_HEIGHT, Array, Cover, Mask
from ...core.levels import FAINT
from ...core.networks import cells_with
from ..evidence.layers import Layers

# A patch holds one letter with its ascender or descender, and half of each neighbour.
ROWS, COLUMNS = 33, 27  # pixels
MARGIN = 2 * X_HEIGHT  # pixels
CELL = 8  # pixels of a text line, which offer one match at most
STEP = 6  # pixels between the patches that are completed
# Fewer uncertain pixels in a patch cannot change how it is read.
MIN_DOUBT = 2.0  # pixels
# Patches are compared at every third pixel first, and the closest few then in full.
COARSE, SHORTLIST = 3, 20
# The network's guess at a hidden pixel counts this much beside one that can be seen.
GUESS, COARSE_GUESS = 0.05, 0.15
# The softmax temperature of the votes.
TOLERANCE = 0.02  # of the two patches' ink
# The network's own vote, which decides where no letter is much alike.
PRIOR = 0.01
# Limits on the voted cover, so that no stroke appears where the network sees none.
MAX_GAIN, MAX_ADDED = 2, 40  # times its cover; of 255
# About twenty lines are searched, which keeps the time in step with the page's size.
MAX_CELLS = 4096
MIN_STEM = 5  # pixels
BATCH = 32  # patches
# Of 255: a guess worth a vote, cover that holds no stroke, and the faintest smeared text line.
MIN_GUESS, NO_PRINT, MIN_BAND = 64, 40, 13

_PLACES = CELL // 2  # in a cell: every other pixel
_SHIFTS = np.mgrid[-2:3, -1:2].reshape(2, -1)  # down and across
_DOWN, _ACROSS = np.ogrid[-(ROWS // 2) : ROWS // 2 + 1, -(COLUMNS // 2) : COLUMNS // 2 + 1]
_WINDOW_WEIGHTS = np.exp(-((_DOWN / 13) ** 2 + (_ACROSS / 9) ** 2) / 2).astype(np.float32)


def complete_letters(layers: Layers, erased: Mask) -> Cover:
    """Return the print layer, revised under the foreign ink in the mask `erased`."""
    cover = cv2.min(layers.foreign, layers.ink) & erased
    guessed = cv2.multiply(cv2.min(layers.print, ~layers.print), cover, scale=1.4 / 255)
    if guessed.max() < MIN_GUESS:
        return layers.print
    places = _along_lines(printed := np.pad(layers.print, MARGIN))
    places = places[:, np.repeat(_near_stems(printed)[*places[:, ::_PLACES] // X_HEIGHT], _PLACES)]
    doubt = cv2.boxFilter(
        guessed, cv2.CV_16U, (STEP + 1, 25), normalize=False, borderType=cv2.BORDER_CONSTANT
    )
    doubt = doubt[places[0] - MARGIN, np.minimum(places[1] - MARGIN, doubt.shape[1] - 1)] / 255
    del guessed
    wanted = np.flatnonzero((places[1] % STEP == 0) & (doubt > MIN_DOUBT))
    if not len(wanted) or len(doubt) < 3 * _PLACES * SHORTLIST:
        return layers.print

    # An ink hides as much as it is dark, which shows where there is no print under it.
    hidden = arrays.dilate(cover & arrays.below(layers.print, NO_PRINT), 0.6 * X_HEIGHT)
    hidden = np.pad(cv2.convertScaleAbs(cv2.min(cover, hidden), None, 1.4), MARGIN)
    del cover
    # Votes are kept for the hidden pixels alone, which are few.
    pixels, width = np.flatnonzero(hidden.ravel() != 0), hidden.shape[1]
    shortlists = [*_shortlists(printed, hidden, places, wanted)]
    soft, votes = cv2.GaussianBlur(printed, (0, 0), 0.6), np.zeros((2, len(pixels)), np.float32)
    for at, matches in shortlists:
        matches, difference = _compare(soft, hidden, at, matches)
        weights = np.exp(-difference / TOLERANCE)[..., None] * _visibility(hidden, matches)
        sums = np.stack([(weights * _patches(printed, matches)).sum(1), weights.sum(1)], 1)
        under = (at[0] * width + at[1])[:, None] + (_DOWN * width + _ACROSS).ravel()
        patch, spot = np.nonzero(hidden.ravel()[under])
        owners = np.searchsorted(pixels, under[patch, spot])
        for total, part in zip(votes, sums.swapaxes(0, 1), strict=True):
            np.add.at(total, owners, part[patch, spot] * _WINDOW_WEIGHTS.ravel()[spot] ** 2)

    y, x = np.divmod(pixels, width)
    before = printed[y, x].astype(np.float32)
    voted = (255 * votes[0] + PRIOR * before) / (votes[1] + PRIOR)
    voted = np.minimum(voted, MAX_GAIN * before + MAX_ADDED)
    after = before + hidden[y, x] / 255 * (voted - before)
    revised = layers.print.copy()
    revised[y - MARGIN, x - MARGIN] = after.round().clip(0, 255)
    return revised


def _along_lines(printed: Array) -> Array:
    """Return (2, n): y and x of every other pixel along the middle of each text line."""
    narrow = cv2.resize(printed, None, fx=1 / CELL, fy=1, interpolation=cv2.INTER_AREA)
    bands = cv2.GaussianBlur(narrow.astype(np.float32), (0, 0), 2.5, sigmaY=5)
    crests = (bands >= arrays.dilate(bands, 1, X_HEIGHT - 1)) & (bands > MIN_BAND)
    y, x = np.nonzero(crests[MARGIN:-MARGIN, MARGIN // CELL : -MARGIN // CELL])
    across = CELL * x[:, None] + 2 * np.arange(_PLACES)
    return np.stack([np.repeat(y, _PLACES), across.ravel()]) + MARGIN


def _near_stems(printed: Array) -> Array:
    """Return which squares of an x-height are near an upright stroke. Hatching has none."""
    stems = arrays.erode(arrays.above(printed, FAINT), 1, MIN_STEM)
    return np.asarray(arrays.dilate(cells_with(stems, X_HEIGHT), 9, 3) > 0)


def _patches(image: Array, places: Array, step: int = 1) -> Array:
    """Return the flattened patches around `places` (y and x, of any shape), from 0 to 1."""
    windows = sliding_window_view(image, (ROWS, COLUMNS))[..., step // 2 :: step, step // 2 :: step]
    patches = windows[places[0] - ROWS // 2, places[1] - COLUMNS // 2]
    values = np.asarray(patches.reshape(*places.shape[1:], -1), np.float32)
    values *= 1 / 255
    return values


def _visibility(hidden: Array, places: Array) -> Array:
    seen = _patches(hidden, places)
    seen *= GUESS - 1
    seen += 1
    return seen


def _shortlists(
    printed: Array, hidden: Array, places: Array, wanted: Array
) -> Iterator[tuple[Array, Array]]:
    """Yield batches of the `wanted` places (2, n), with their best matches (2, n, SHORTLIST)."""
    blurred, blurred_hidden = cv2.GaussianBlur(printed, (0, 0), 1.4), cv2.blur(hidden, (3, 3))
    window_weights = _WINDOW_WEIGHTS[COARSE // 2 :: COARSE, COARSE // 2 :: COARSE].ravel()
    span = MAX_CELLS * _PLACES
    firsts = np.clip((wanted // (span // 2) * 2 - 1) * span // 4, 0, max(0, places.shape[1] - span))
    for first in np.unique(firsts):
        near, targets = places[:, first : first + span], wanted[firsts == first]
        # (place in its cell, cell), so that the best of each cell is quick to find.
        near = near.reshape(2, -1, _PLACES).swapaxes(1, 2)
        descriptors = _descriptors(blurred, near).T
        for batch in np.array_split(targets, -(-len(targets) // BATCH)):
            at = places[:, batch]
            weights = (
                1 - (1 - COARSE_GUESS) * _patches(blurred_hidden, at, COARSE)
            ) * window_weights
            # The weighted squared difference, less a term that is the same for all.
            distance = (
                np.hstack([weights, -2 * weights * _patches(blurred, at, COARSE)]) @ descriptors
            )
            distance = distance.reshape(len(batch), _PLACES, -1)
            itself = (np.abs(at[..., None] - near[:, None, _PLACES // 2]) < CELL + 2).all(0)
            best = np.where(itself, np.inf, distance.min(1))
            cells = np.argpartition(best, SHORTLIST, 1)[:, :SHORTLIST]
            yield at, near[:, np.take_along_axis(distance, cells[:, None], 2).argmin(1), cells]
        del descriptors


def _descriptors(blurred: Array, near: Array) -> Array:
    """Return a row for each of the places `near`: its coarse patch squared, then as it is."""
    descriptors = np.empty((*near.shape[1:], 2, ROWS // COARSE * (COLUMNS // COARSE)), np.float32)
    for place, part in enumerate(descriptors):
        part[:, 1] = patches = _patches(blurred, near[:, place], COARSE)
        np.square(patches, out=part[:, 0])
    return descriptors.reshape(near[0].size, -1)


def _compare(soft: Array, hidden: Array, at: Array, matches: Array) -> tuple[Array, Array]:
    """Return each match in register, and its difference where both patches can be seen."""
    shifted = at[..., None] + _SHIFTS[:, None]
    target = _patches(soft, shifted).swapaxes(1, 2)
    target_visible = _visibility(hidden, shifted).swapaxes(1, 2)
    other = _patches(soft, matches)
    other_visible = _visibility(hidden, matches) * _WINDOW_WEIGHTS.ravel()
    target_ink, other_ink = target * target_visible, other * other_visible
    both = (other_ink * other) @ target_visible + other_visible @ (target_ink * target)
    difference = 1 - 2 * (other_ink @ target_ink) / np.maximum(both, 1)
    return matches - _SHIFTS[:, difference.argmin(2)], difference.min(2)
