"""A sheet that lies askew, bent or badly lit in its picture."""

from collections.abc import Callable
from dataclasses import dataclass

import cv2

from ...core import arrays
from ...core.arrays import Array, Mask, Size
from ...core.geometry import Mesh
from .light import Light

LETTER_HEIGHT = 25  # pixels, on the flat page; small letters are then about 20


@dataclass(frozen=True)
class Sheet:
    photo: Array  # as it came
    mesh: Mesh  # to the flat page, which has the photo's shape; both are one unit wide
    outline: Mask  # of the sheet in the photo, at any size
    tight_outline: Callable[[], Mask]  # the same without doubtful patches, for people
    text: Mask  # the same, of its lines of text
    light: Light | None  # None if it is even already
    size: Size  # of the flat page, at which its print suits OCR
    letter_height: float  # there
    box: tuple[float, float, float, float]  # of the sheet on the flat page, in fractions of that

    @property
    def enlargement(self) -> float:
        """The scale from the photo to the flat page."""
        return self.size[0] / self.photo.shape[1] * self.mesh.scale

    def lit(self, picture: Array, for_people: bool = False) -> Array:
        """Return a picture of the photo, under even light and on a white desk."""
        picture = self.light.evened(picture) if self.light else picture
        outline = self.tight_outline() if for_people else self.outline
        desk = ~arrays.resize(outline, arrays.size_of(picture))
        return cv2.max(picture, desk if picture.ndim == 2 else cv2.merge([desk] * 3))
