"""Train the U-Net and its scout, round by round."""

from __future__ import annotations

import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from . import weights
from .batches import Shape, batch
from .network import Network
from .progress import HAS_BFLOAT16, Progress

# Many small crops teach most for their cost. The last rounds, while the rate falls to nothing,
# show the wider context that whole pages have.
STEADY_STEPS, STEADY_SHAPE = 2000, (10, 128, 128)  # in one round
COOLING_STEPS, COOLING_SHAPE = 800, (8, 192, 256)
RATE = 2e-3
# Going on from the shipped weights: short rounds, in which a lower rate falls to nothing.
REFINING_STEPS, REFINING_SHAPE, REFINING_RATE = 1300, (6, 160, 192), 5e-4
SHARDS_IN_USE = 3  # the newest ones


def _loss(
    network: Network, planes: Tensor, targets: Tensor, foreign: Tensor, emphasis: Tensor
) -> Tensor:
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        logits, gate_scores = network.layers(planes), network.scout(planes)
    errors = functional.binary_cross_entropy_with_logits(
        logits.float(), targets / 255, reduction="none"
    )
    crossings = (errors[:, :4] * emphasis).mean()
    wanted = (functional.avg_pool2d(foreign / 255, 8) > 0.03).float()
    scouting = functional.binary_cross_entropy_with_logits(gate_scores.float(), wanted)
    return errors.mean() + crossings / 4 + 0.2 * scouting


def _start_shard(corpus: Path, work: Path, seed: int, index: int) -> subprocess.Popen[bytes] | None:
    if (work / f"shard-{index}.npy").exists():
        return None
    arguments = map(str, (corpus, work, seed, index))
    return subprocess.Popen([sys.executable, "-m", "training.shard", *arguments])


@dataclass(frozen=True)
class Schedule:
    rounds: list[tuple[int, Shape]]  # the steps of each, and the shape of its batches
    rate: float
    cooling: int  # the last steps, over which the rate falls to nothing

    @classmethod
    def from_scratch(cls, steady: int, cooling: int) -> Schedule:
        rounds = [(STEADY_STEPS, STEADY_SHAPE)] * steady
        rounds += [(COOLING_STEPS, COOLING_SHAPE)] * cooling
        return cls(rounds, RATE, cooling * COOLING_STEPS)

    @classmethod
    def refining(cls, count: int) -> Schedule:
        rounds = [(REFINING_STEPS, REFINING_SHAPE)] * count
        return cls(rounds, REFINING_RATE, count * REFINING_STEPS)


def train_layers(corpus: Path, work: Path, seed: int, schedule: Schedule) -> None:
    """Leave each round's weights in the folder `round-N` of `work`.

    It starts from the weights in its folder `start`, if there is one.
    """
    torch.manual_seed(seed)
    network = Network()
    for name, part in network.named_children() if (work / "start").exists() else ():
        weights.load(part, work / "start" / f"{name}.onnx")
    progress, loss_of = Progress(network, work), torch.compile(_loss, dynamic=False)
    ends = np.cumsum([steps for steps, _ in schedule.rounds]).tolist()
    left = [index for index in range(len(ends)) if not (work / f"round-{index}").exists()]
    drawing = _start_shard(corpus, work, seed, left[0]) if left else None
    for index in left:
        if drawing and drawing.wait():
            raise SystemExit(f"drawing the samples of round {index} failed")
        # One core trains while another draws the next round's samples.
        drawing = _start_shard(corpus, work, seed, index + 1) if index < left[-1] else None
        (work / f"shard-{index - SHARDS_IN_USE}.npy").unlink(missing_ok=True)
        newest = range(max(0, index + 1 - SHARDS_IN_USE), index + 1)
        shards = [np.load(work / f"shard-{n}.npy", mmap_mode="r") for n in newest]
        shape, losses, started = schedule.rounds[index][1], [], time.time()
        for step in range(progress.steps, ends[index]):
            loss = loss_of(network, *batch(shards, shape, np.random.default_rng([seed, step])))
            share = min(1, (ends[-1] - step) / schedule.cooling)
            losses.append(progress.learn(loss, schedule.rate * share))
        weights.export_round(dict(progress.average.module.named_children()), work, index)
        mean = sum(losses) / max(1, len(losses))
        print(f"round {index}: loss {mean:.4f}, {time.time() - started:.0f} s", flush=True)
