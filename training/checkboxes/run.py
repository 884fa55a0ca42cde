"""Train the tick box detector, and the gate that says where it is needed."""

from __future__ import annotations

import pickle
import time
from pathlib import Path

import cv2
import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ocrmypdf_lineclean.cleaning.rules.tick_boxes import CELL, GATE_CELL, MAX_SHIFT, MAX_SIDE
from ocrmypdf_lineclean.core.arrays import Array

from .. import weights
from ..network import TickBoxes
from ..progress import Progress
from ..samples import Sampler
from .samples import UNKNOWN, sample

SAMPLES, STEPS = 1500, 1000  # new in each round, and of each round
CROPS, ROWS, COLUMNS = 16, 96, 128
NEAR_BOXES, NEAR_ALARMS = 0.5, 0.35  # of the crops; the rest are anywhere
RATE = 3e-3
CENTRE, MARGIN = 6.0, 12.0  # pixels from a box's middle: the cells that own it, and that may
HARDEST = 150  # cells without a box, of a batch, which count in full

Sample = tuple[Array, Array]


def _targets(boxes: Array, cell: int) -> Array:
    """For each cell: a box or none (-1 for either), its two flags, its offset and its size."""
    middles = (np.mgrid[: ROWS // cell, : COLUMNS // cell][::-1] + 0.5) * cell
    targets = np.zeros((7, *middles.shape[1:]), np.float32)
    for x, y, width, height, ticked, doubtful in boxes:
        offset = np.array([x, y])[:, None, None] - middles
        apart = abs(offset).max(0)
        whole = width / 2 < x < COLUMNS - width / 2 and height / 2 < y < ROWS - height / 2
        targets[
            0, (apart < max(MARGIN, cell, (0.3 if whole else 0.6) * width)) & (targets[0] == 0)
        ] = -1
        if whole and ticked != UNKNOWN:
            central = apart <= max(CENTRE, cell / 2)
            facts = (1, ticked, doubtful, 0, 0, width / MAX_SIDE, height / MAX_SIDE)
            targets[:, central] = np.array(facts)[:, None]
            targets[3:5, central] = 0.5 + offset[:, central] / (2 * MAX_SHIFT)
    return targets


def _batch(samples: list[Sample], alarms: Array, random: np.random.Generator) -> list[Tensor]:
    parts: list[list[Array]] = [[], [], [], []]
    while len(parts[0]) < CROPS:
        luck, (ink, boxes) = random.random(), samples[random.integers(len(samples))]
        middle = random.random(2) * ink.shape[::-1]
        if luck < NEAR_BOXES:
            while not len(boxes):
                ink, boxes = samples[random.integers(len(samples))]
            middle = boxes[random.integers(len(boxes)), :2]
        elif luck < NEAR_BOXES + NEAR_ALARMS and len(alarms):
            index, *middle = alarms[random.integers(len(alarms))]  # type: ignore[assignment]
            ink, boxes = samples[index]
        corner = middle - random.uniform(0.3, 0.7, 2) * (COLUMNS, ROWS)
        x, y = corner.clip(0, np.subtract(ink.shape[::-1], (COLUMNS, ROWS))).astype(int)
        crop, boxes = ink[y : y + ROWS, x : x + COLUMNS], boxes - (x, y, 0, 0, 0, 0)
        boxes = boxes[
            (abs(boxes[:, :2] - (COLUMNS / 2, ROWS / 2)) < (COLUMNS / 2 + 30, ROWS / 2 + 30)).all(1)
        ]
        half = cv2.resize(crop, None, fx=0.5, fy=0.5)
        made = crop[None], half[None], _targets(boxes, CELL), _targets(boxes, GATE_CELL)[:1]
        for part, array in zip(parts, made, strict=True):
            part.append(array)
    return [torch.from_numpy(np.stack(part)) for part in parts]


def _presence(logits: Tensor, wanted: Tensor, weight: float) -> Tensor:
    """Cross-entropy on the cells with a box, at that `weight`, and on the hardest without."""
    misses, alarms = (
        functional.softplus(-logits[wanted == 1]),
        functional.softplus(logits[wanted == 0]),
    )
    return (weight * misses.sum() + alarms.topk(HARDEST).values.sum()) / CROPS + alarms.mean()


def _loss(network: TickBoxes, ink: Tensor, half: Tensor, targets: Tensor, gated: Tensor) -> Tensor:
    logits = network.boxes(ink)
    predicted, wanted = (part.permute(0, 2, 3, 1)[targets[:, 0] == 1] for part in (logits, targets))
    flags = functional.binary_cross_entropy_with_logits(
        predicted[:, 1:3], wanted[:, 1:3], reduction="sum"
    )
    place = (predicted[:, 3:].sigmoid() - wanted[:, 3:]).abs().sum()
    found = _presence(logits[:, 0], targets[:, 0], 1) + _presence(network.box_gate(half), gated, 3)
    return found + (flags + 3 * place) / CROPS


@torch.no_grad()
def _false_alarms(network: TickBoxes, samples: list[Sample]) -> Array:
    """(sample, x, y) of where the gate opens and there is no box: all that the detector sees."""
    alarms = []
    for index, (ink, boxes) in enumerate(samples):
        half = torch.from_numpy(cv2.resize(ink, None, fx=0.5, fy=0.5))[None, None]
        for place in (
            np.argwhere(network.box_gate(half)[0, 0].numpy() > -2.5)[:, ::-1] + 0.5
        ) * GATE_CELL:
            if not (abs(boxes[:, :2] - place).max(1) < 2 * GATE_CELL).any():
                alarms.append((index, *place))
    return np.array(alarms, int)


def train_tick_boxes(corpus: Path, real_print: Path, work: Path, seed: int, rounds: int) -> None:
    """Leave each round's weights in the folder `round-N` of `work`."""
    work.mkdir(parents=True, exist_ok=True)
    torch.manual_seed(seed)
    network, sampler, samples = TickBoxes(), Sampler(corpus, real_print, []), list[Sample]()
    progress = Progress(network, work)
    for index in range(rounds):
        if not (file := work / f"samples-{index}.pickle").exists():
            drawn = [sample(sampler, seed, index * SAMPLES + n) for n in range(SAMPLES)]
            file.with_suffix(".partial").write_bytes(pickle.dumps(drawn))
            file.with_suffix(".partial").replace(file)
        samples += pickle.loads(file.read_bytes())
        if (work / f"round-{index}").exists():
            continue
        alarms = _false_alarms(network.eval(), samples) if index else np.empty(0)
        losses, started = [], time.time()
        network.train()
        for step in range(progress.steps, (index + 1) * STEPS):
            loss = _loss(network, *_batch(samples, alarms, np.random.default_rng([seed, step])))
            losses.append(progress.learn(loss, RATE * min(1, 2 - 2 * step / (rounds * STEPS))))
        weights.export_round(dict(progress.average.module.named_children()), work, index)
        mean = sum(losses) / max(1, len(losses))
        print(
            f"tick boxes, round {index}: loss {mean:.3f}, {time.time() - started:.0f} s", flush=True
        )
