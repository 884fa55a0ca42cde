"""Seeded chance, in the few forms that the generator needs."""

from __future__ import annotations

import math
import random
from collections.abc import Sequence
from typing import TypeVar

import cv2
import numpy as np

from ocrmypdf_lineclean.core.arrays import Array

T = TypeVar("T")


class Dice:
    def __init__(self, *seed: object) -> None:
        self._random = random.Random(repr(seed))
        self.numpy = np.random.default_rng(self._random.getrandbits(64))

    def between(self, low: float, high: float) -> float:
        return self._random.uniform(low, high)

    def ratio(self, low: float, high: float) -> float:
        """A value whose logarithm is uniform."""
        return math.exp(self.between(math.log(low), math.log(high)))

    def whole(self, low: int, high: int) -> int:
        """An integer from `low` to `high`, both included."""
        return self._random.randint(low, max(low, high))

    def chance(self, probability: float) -> bool:
        return self._random.random() < probability

    def pick(self, choices: Sequence[T]) -> T:
        return self._random.choice(choices)

    def weighted(self, weights: dict[T, float]) -> T:
        return self._random.choices(list(weights), list(weights.values()))[0]

    def field(self, shape: tuple[int, ...], grain: float) -> Array:
        """Noise of about unit spread that varies smoothly over `grain` pixels."""
        cells = (int(shape[0] / grain) + 2, int(shape[1] / grain) + 2)
        coarse = self.numpy.standard_normal(cells, np.float32)
        return cv2.resize(coarse, (shape[1], shape[0]), interpolation=cv2.INTER_CUBIC)

    def wobble(self, count: int, bends: int) -> Array:
        """A smooth random curve of `count` samples."""
        coarse = self.numpy.standard_normal((1, bends + 1), np.float32)
        return cv2.resize(coarse, (count, 1), interpolation=cv2.INTER_CUBIC)[0]
