"""Even out shadows and coloured light."""

from dataclasses import dataclass
from typing import cast

import cv2
import numpy as np

from ...core import arrays
from ...core.arrays import Array, Grey

BARE = 235  # of 255 times the paper's brightness; nothing is printed there
COLOUR_REDUCTION = 8  # the light's colour changes slowly
# A channel that the light hardly has shows only noise, so it is blended with grey: wholly below
# the first share, and not at all above the second.
WEAK_LIGHT = (0.45, 0.75)  # of the mean of the three


def brightness(image: Array) -> Grey:
    """Return the mean of the colours, in which each counts by how much of it the light has."""
    return cast(Grey, image if image.ndim == 2 else cv2.transform(image, np.full((1, 3), 1 / 3)))


@dataclass(frozen=True)
class Light:
    """What the picture would look like with no ink on it."""

    paper: Grey
    colour: Array | None  # smaller: each colour's share of that brightness

    @classmethod
    def of(cls, image: Array, window: float) -> "Light":
        """Estimate the light. Ink is narrower than `window` pixels, and a shadow is wider."""
        grey = brightness(image)
        paper = np.maximum(arrays.closing(cv2.blur(grey, (3, 3)), window), 1)
        if image.ndim == 2:
            return cls(paper, None)
        bare = arrays.above(cv2.divide(grey, paper, scale=255), BARE)
        small = arrays.scaled(arrays.size_of(grey), 1 / COLOUR_REDUCTION)
        sums = cv2.resize(
            cv2.copyTo(image, bare).astype(np.float32), small, interpolation=cv2.INTER_AREA
        )
        sums = sums + 0.02 * cv2.blur(sums, (25, 25)) + 1e-3
        return cls(paper, cv2.blur(sums / sums.mean(2, keepdims=True), (3, 3)))

    def shade(self, image: Array) -> Grey:
        """Return a picture of any size, as grey ink on white paper."""
        return cv2.divide(
            brightness(image), arrays.resize(self.paper, arrays.size_of(image)), scale=255
        )

    def evened(self, image: Array) -> Array:
        """Return the picture evenly lit and in its own colours, as under white light."""
        grey, size = self.shade(image), arrays.size_of(image)
        if image.ndim == 2 or self.colour is None:
            return grey
        paper, planes = arrays.resize(self.paper, size), []
        for channel, share in zip(cv2.split(image), cv2.split(self.colour), strict=True):
            light = cv2.multiply(paper, arrays.resize(share, size), dtype=cv2.CV_8U)
            weight = np.interp(share, WEAK_LIGHT, (0, 255)).astype(np.uint8)
            weight = arrays.resize(weight, size)
            plane = cv2.multiply(
                cv2.divide(channel, np.maximum(light, 1), scale=255), weight, scale=1 / 255
            )
            planes.append(cv2.add(plane, cv2.multiply(grey, ~weight, scale=1 / 255)))
        return cv2.merge(planes)
