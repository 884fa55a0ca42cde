"""Train the U-Net and its scout, round by round."""

from __future__ import annotations

import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from . import weights
from .batches import batch
from .network import Network
from .progress import HAS_BFLOAT16, Progress

# Many small crops teach most for their cost. The last rounds, while the rate falls to nothing,
# show the wider context that whole pages have.
STEADY_STEPS, STEADY_SHAPE = 2000, (10, 128, 128)  # in one round
COOLING_STEPS, COOLING_SHAPE = 800, (8, 192, 256)
RATE = 2e-3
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


def train_layers(corpus: Path, work: Path, seed: int, steady: int, cooling: int) -> None:
    """Leave each round's weights in the folder `round-N` of `work`."""
    torch.manual_seed(seed)
    network = Network()
    progress, loss_of = Progress(network, work), torch.compile(_loss, dynamic=False)
    ends = np.cumsum([STEADY_STEPS] * steady + [COOLING_STEPS] * cooling).tolist()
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
        shape, losses, started = STEADY_SHAPE if index < steady else COOLING_SHAPE, [], time.time()
        for step in range(progress.steps, ends[index]):
            loss = loss_of(network, *batch(shards, shape, np.random.default_rng([seed, step])))
            share = min(1, (ends[-1] - step) / (cooling * COOLING_STEPS))
            losses.append(progress.learn(loss, RATE * share))
        weights.export_round(dict(progress.average.module.named_children()), work, index)
        mean = sum(losses) / max(1, len(losses))
        print(f"round {index}: loss {mean:.4f}, {time.time() - started:.0f} s", flush=True)
