"""Draw the mender's samples once, and train it on crops of them."""

from __future__ import annotations

import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ocrmypdf_lineclean.core.arrays import Array

from .. import weights
from ..network import UNet, mender
from ..progress import HAS_BFLOAT16, Progress
from .samples import Sampler

SAMPLES, STEPS = 500, 1000  # for each round
CROPS, ROWS, COLUMNS = 16, 56, 80
RATE, COOL_DOWN = 4e-3, 0.7  # the second is a share of all steps


def _batch(samples: Array, random: np.random.Generator) -> tuple[Tensor, Tensor]:
    room = (len(samples), samples.shape[2] - ROWS + 1, samples.shape[3] - COLUMNS + 1)
    places = random.integers(room, size=(CROPS, 3))
    crops = np.stack([samples[n, :, y : y + ROWS, x : x + COLUMNS] for n, y, x in places])
    ink, clean = torch.from_numpy(crops).split(1, 1)
    return ink.contiguous(), functional.pixel_unshuffle(clean, 2) / 255


def _loss(network: UNet, ink: Tensor, clean: Tensor) -> Tensor:
    """Under cross-entropy a doubtful stroke stays grey, where other losses would settle it."""
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        logits = network(ink)
    return functional.binary_cross_entropy_with_logits(logits.float(), clean)


def train_mender(corpus: Path, real_print: Path, work: Path, seed: int, rounds: int) -> None:
    """Leave each round's weights in the folder `round-N` of `work`."""
    work.mkdir(parents=True, exist_ok=True)
    if not (work / "samples.npy").exists():
        draw = Sampler(corpus, real_print)
        np.save(work / "partial.npy", np.stack([draw(seed, n) for n in range(rounds * SAMPLES)]))
        (work / "partial.npy").replace(work / "samples.npy")
    samples = np.load(work / "samples.npy", mmap_mode="r")
    torch.manual_seed(seed)
    network = mender()
    progress, loss_of = Progress(network, work), torch.compile(_loss, dynamic=False)
    for index in (n for n in range(rounds) if not (work / f"round-{n}").exists()):
        losses, started = [], time.time()
        for step in range(progress.steps, (index + 1) * STEPS):
            loss = loss_of(network, *_batch(samples, np.random.default_rng([seed, step])))
            share = min(1, (1 - step / (rounds * STEPS)) / COOL_DOWN)
            losses.append(progress.learn(loss, RATE * share))
        weights.export_round({"mender": progress.average.module}, work, index)
        mean = sum(losses) / max(1, len(losses))
        print(f"mender, round {index}: loss {mean:.4f}, {time.time() - started:.0f} s", flush=True)
