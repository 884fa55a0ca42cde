"""Train the U-Net and its scout, round by round."""

from __future__ import annotations

import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path
from typing import NamedTuple

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from . import weights
from .batches import Shape, batch
from .network import Network
from .progress import HAS_BFLOAT16, Progress
from .shard import write_shard


class Phase(NamedTuple):
    rounds: int
    steps: int  # in one round
    shape: Shape
    rates: tuple[float, float]  # at its start and at its end
    tries: tuple[int, ...]  # a crop is the best of so many


# Many small crops teach most for their cost. While the rate falls, wider ones show the context that
# whole pages have. Two more cycles dwell on the places where other ink crosses print.
PHASES = (
    Phase(13, 2000, (10, 128, 128), (2e-3, 2e-3), (1, 2, 3)),
    Phase(14, 1600, (5, 160, 256), (2e-3, 0), (1, 2, 3)),
    Phase(16, 1600, (5, 160, 256), (1.3e-3, 0), (1, 3, 6)),
    Phase(7, 1600, (5, 160, 256), (6e-4, 0), (1, 3, 6)),
)
SHARDS_IN_USE = 3  # the newest ones


def _loss(
    network: Network, planes: Tensor, targets: Tensor, foreign: Tensor, emphasis: Tensor
) -> Tensor:
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        logits, gate_scores = network.layers(planes), network.scout(planes)
    errors = functional.binary_cross_entropy_with_logits(
        logits.float(), targets / 255, reduction="none"
    )
    crossings = (errors[:, :4] * emphasis[:, :1] + errors[:, -4:] * emphasis[:, 1:]).mean()
    wanted = (functional.avg_pool2d(foreign / 255, 8) > 0.03).float()
    scouting = functional.binary_cross_entropy_with_logits(gate_scores.float(), wanted)
    return errors.mean() + crossings / 4 + 0.2 * scouting


def _schedule(length: float) -> tuple[list[Phase], list[float]]:
    """Return the phase of each round, and the rate of each step."""
    phases, rates = [], []
    for phase in PHASES:
        count = max(1, round(length * phase.rounds))
        phases += [phase] * count
        rates += np.linspace(*phase.rates, count * phase.steps, endpoint=False).tolist()
    return phases, rates


def train_layers(corpus: Path, work: Path, seed: int, length: float) -> None:
    """Leave each round's weights in the folder `round-N` of `work`."""
    torch.manual_seed(seed)
    network = Network()
    progress, loss_of = Progress(network, work), torch.compile(_loss, dynamic=False)
    phases, rates = _schedule(length)
    ends = np.cumsum([phase.steps for phase in phases]).tolist()
    left = [index for index in range(len(ends)) if not (work / f"round-{index}").exists()]
    with ProcessPoolExecutor(1, get_context("spawn")) as other_core:
        draw = partial(other_core.submit, write_shard, corpus, work, seed)
        drawing = {index: draw(index) for index in left[:1]}
        for index in left:
            drawing[index].result()
            if index < left[-1]:
                drawing[index + 1] = draw(index + 1)
            (work / f"shard-{index - SHARDS_IN_USE}.npy").unlink(missing_ok=True)
            newest = (work / f"shard-{index - age}.npy" for age in reversed(range(SHARDS_IN_USE)))
            shards = [np.load(path, mmap_mode="r") for path in newest if path.exists()]
            phase, losses, started = phases[index], [], time.time()
            for step in range(progress.steps, ends[index]):
                crops = batch(shards, phase.shape, phase.tries, np.random.default_rng([seed, step]))
                losses.append(progress.learn(loss_of(network, *crops), rates[step]))
            weights.export_round(dict(progress.average.module.named_children()), work, index)
            mean = sum(losses) / max(1, len(losses))
            print(f"round {index}: loss {mean:.4f}, {time.time() - started:.0f} s", flush=True)
