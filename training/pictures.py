"""Train a network that makes one grey picture of another: the mender, or the baseline finder."""

from __future__ import annotations

import time
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ocrmypdf_lineclean.core.arrays import Array

from . import weights
from .network import UNet
from .progress import HAS_BFLOAT16, Progress

STEPS = 1000  # in a round
RATE, COOL_DOWN = 4e-3, 0.7  # the second is a share of all steps


@dataclass(frozen=True)
class Recipe:
    name: str  # of its weights
    widths: tuple[int, ...]  # of the U-Net's levels
    depths: tuple[int, ...]
    samples: int  # for each round
    batch: tuple[int, int, int]  # crops, rows, columns


MENDER = Recipe("mender", (16, 32, 64), (1, 2, 2), 500, (16, 56, 80))
BASELINES = Recipe("baselines", (16, 16, 32, 48, 64), (1, 1, 1, 2, 1), 300, (4, 96, 288))


def _batch(samples: Array, recipe: Recipe, random: np.random.Generator) -> tuple[Tensor, Tensor]:
    count, rows, columns = recipe.batch
    room = (len(samples), samples.shape[2] - rows + 1, samples.shape[3] - columns + 1)
    places = random.integers(room, size=(count, 3))
    crops = np.stack([samples[n, :, y : y + rows, x : x + columns] for n, y, x in places])
    ink, wanted = torch.from_numpy(crops).split(1, 1)
    return ink.contiguous(), functional.pixel_unshuffle(wanted, 2) / 255


def _loss(network: UNet, ink: Tensor, wanted: Tensor) -> Tensor:
    """Under cross-entropy a doubtful stroke stays grey, where other losses would settle it."""
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        logits = network(ink)
    return functional.binary_cross_entropy_with_logits(logits.float(), wanted)


def train(
    recipe: Recipe, draw: Callable[[int, int], Array], work: Path, seed: int, rounds: int
) -> None:
    """Draw the samples once, and leave each round's weights in the folder `round-N` of `work`."""
    work.mkdir(parents=True, exist_ok=True)
    if not (work / "samples.npy").exists():
        drawn = [draw(seed, n) for n in range(rounds * recipe.samples)]
        np.save(work / "partial.npy", np.stack(drawn))
        (work / "partial.npy").replace(work / "samples.npy")
    samples = np.load(work / "samples.npy", mmap_mode="r")
    torch.manual_seed(seed)
    network = UNet(1, 1, recipe.widths, recipe.depths)
    progress, loss_of = Progress(network, work), torch.compile(_loss, dynamic=False)
    for index in (n for n in range(rounds) if not (work / f"round-{n}").exists()):
        losses, started = [], time.time()
        for step in range(progress.steps, (index + 1) * STEPS):
            loss = loss_of(network, *_batch(samples, recipe, np.random.default_rng([seed, step])))
            share = min(1, (1 - step / (rounds * STEPS)) / COOL_DOWN)
            losses.append(progress.learn(loss, RATE * share))
        weights.export_round({recipe.name: progress.average.module}, work, index)
        mean, seconds = sum(losses) / max(1, len(losses)), time.time() - started
        print(f"{recipe.name}, round {index}: loss {mean:.4f}, {seconds:.0f} s", flush=True)
