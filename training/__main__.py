"""Train the network: `python -m training CORPUS`. Run it again to resume after a stop."""

from __future__ import annotations

import argparse
import json
import subprocess
import sys
import time
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ocrmypdf_lineclean.core import arrays
from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.core.components import Components

from . import real_print, weights
from .mistakes import find_mistakes
from .network import Network
from .optimiser import Optimiser

ROUNDS = 22
STEPS = 1000  # in one round
BATCH, ROWS, COLUMNS = 8, 192, 256
SHARDS_IN_USE = 3  # the newest ones
PEAK_RATE = 3e-3
WARM_UP, COOL_DOWN = 200, 0.9  # steps; share of all steps
MINING_EVERY = 4  # rounds
# Where print and other ink meet decides what Tesseract reads, and is a small part of any page.
CROSSING_WEIGHT = 7.0
# A comma is a few pixels, and a word that loses it is wrong all the same.
PUNCTUATION_WEIGHT = 4.0
MAX_PUNCTUATION = 10  # pixels
# Twice as quick where the CPU has it, and many times slower where it has not.
HAS_BFLOAT16 = bool(torch.cpu.get_capabilities().get("avx512_bf16"))


def _emphasis(crop: Array) -> Array:
    """How much more than elsewhere each 2x2 block's print counts."""
    near = arrays.dilate(arrays.above(crop[4:].max(0), 50), 3)
    parts = Components.of(arrays.above(crop[3], 90))
    small = arrays.dilate(parts.mask(parts.extent <= MAX_PUNCTUATION), 3)
    factor = (CROSSING_WEIGHT * (near > 0) + 1) * ((PUNCTUATION_WEIGHT - 1) * (small > 0) + 1) - 1
    return np.asarray(factor[::2, ::2], np.float32)


def _batch(shards: list[Array], random: np.random.Generator) -> tuple[Tensor, ...]:
    """Inputs, then in the network's 2x2 blocks: targets, the cover of all but print, emphasis."""
    crops = []
    for _ in range(BATCH):
        shard = shards[random.integers(len(shards))]
        sample = shard[random.integers(len(shard))]
        y, x = (
            random.integers(n - m + 1)
            for n, m in ((sample.shape[1], ROWS), (sample.shape[2], COLUMNS))
        )
        crops.append(sample[:, y : y + ROWS, x : x + COLUMNS])
    stack = np.stack(crops)
    blocks = stack[:, 3:].reshape(BATCH, -1, ROWS // 2, 2, COLUMNS // 2, 2)
    parts = (
        stack[:, :3].transpose(0, 2, 3, 1),
        blocks.transpose(0, 2, 4, 1, 3, 5).reshape(BATCH, ROWS // 2, COLUMNS // 2, -1),
        stack[:, 4:].max(1)[:, ::2, ::2, None],
        np.stack([_emphasis(crop)[..., None] for crop in crops]),
    )
    # Channels last in memory, which is what the CPU's convolutions want.
    return tuple(torch.from_numpy(np.ascontiguousarray(part)).permute(0, 3, 1, 2) for part in parts)


def _loss(
    network: Network, planes: Tensor, targets: Tensor, foreign: Tensor, emphasis: Tensor
) -> Tensor:
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        logits, hunches = network.layers(planes), network.scout(planes)
    errors = functional.binary_cross_entropy_with_logits(
        logits.float(), targets / 255, reduction="none"
    )
    crossings = (errors[:, :4] * emphasis).mean()
    wanted = (functional.avg_pool2d(foreign / 255, 8) > 0.03).float()
    scouting = functional.binary_cross_entropy_with_logits(hunches.float(), wanted)
    return errors.mean() + crossings / 4 + 0.2 * scouting


def _start_shard(given: argparse.Namespace, index: int) -> subprocess.Popen[bytes] | None:
    if (given.work / f"shard-{index}.npy").exists():
        return None
    arguments = (given.corpus, given.work, given.seed, index)
    return subprocess.Popen([sys.executable, "-m", "training.shard", *map(str, arguments)])


def train(given: argparse.Namespace) -> None:
    work: Path = given.work
    # One core trains while another draws the next round's samples.
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    torch.manual_seed(given.seed)
    if not (work / "print").exists():
        real_print.extract(given.corpus, work / "print")
    network = Network().to(memory_format=torch.channels_last)  # type: ignore[call-overload]
    average = torch.optim.swa_utils.AveragedModel(
        network, multi_avg_fn=torch.optim.swa_utils.get_ema_multi_avg_fn(0.97), use_buffers=True
    )
    optimiser, first = Optimiser(network), 0
    if (checkpoint := work / "checkpoint.pt").exists():
        saved = torch.load(checkpoint)
        network.load_state_dict(saved["network"])
        optimiser.load(saved["optimiser"])
        first = saved["round"] + 1
    loss_of = torch.compile(_loss)
    drawing = _start_shard(given, first)
    for index in range(first, given.rounds):
        if drawing and drawing.wait():
            raise SystemExit(f"drawing the samples of round {index} failed")
        drawing = _start_shard(given, index + 1) if index + 1 < given.rounds else None
        (work / f"shard-{index - SHARDS_IN_USE}.npy").unlink(missing_ok=True)
        newest = range(max(0, index + 1 - SHARDS_IN_USE), index + 1)
        shards = [np.load(work / f"shard-{n}.npy", mmap_mode="r") for n in newest]
        random, total, started = np.random.default_rng([given.seed, index]), 0.0, time.time()
        if given.start_from and index == 0:
            planes = torch.cat([_batch(shards, random)[0] for _ in range(8)])
            for name, part in network.named_children():
                weights.load(part, given.start_from / f"{name}.onnx", planes)
        for step in range(index * STEPS, (index + 1) * STEPS):
            network.zero_grad()
            loss = loss_of(network, *_batch(shards, random))
            loss.backward()  # type: ignore[no-untyped-call]
            torch.nn.utils.clip_grad_norm_(network.parameters(), 0.3)
            left = 1 - step / (given.rounds * STEPS)
            optimiser.step(given.rate * min(1, (step + 1) / WARM_UP, left / COOL_DOWN))
            total += loss.item()
            if step % 10 == 0:
                average.update_parameters(network)
        state = {"network": network.state_dict(), "optimiser": optimiser.state(), "round": index}
        torch.save(state, work / "partial.pt")
        (work / "partial.pt").replace(checkpoint)
        for name, part in average.module.named_children():
            weights.export(part, work / f"{name}.onnx")
        print(f"round {index}: loss {total / STEPS:.4f}, {time.time() - started:.0f} s", flush=True)
        if index % MINING_EVERY == 0:
            mistakes = find_mistakes(work / "layers.onnx", work / "print")
            (work / "mistakes.json").write_text(json.dumps(mistakes))
    print(f"the weights are in {work}: layers.onnx and scout.onnx")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("--work", type=Path, default=Path("build/training"), help="needs 4 GB")
    parser.add_argument("--start-from", type=Path, help="a folder of weights to train further")
    parser.add_argument("--rate", type=float, default=PEAK_RATE, help="the peak learning rate")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    train(parser.parse_args())
