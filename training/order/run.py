"""Train in rounds, each of which draws new layouts."""

from collections import deque
from pathlib import Path

import numpy as np
import torch
from torch.nn.functional import binary_cross_entropy_with_logits as cross_entropy

from ocrmypdf_lineclean.layout.model import Link, forward
from synthetic.boxes import generate
from synthetic.dice import Dice

from ..progress import Progress
from .network import LayoutNetwork
from .samples import Sample, batch, sample

PAGES, KEPT_ROUNDS = 1500, 3  # new ones in a round; the rounds whose pages it trains on
STEPS, BATCH = 500, 8  # in a round; pages in a step
RATE = 0.004  # at first; it falls to nothing
LINK_WEIGHTS = {Link.NEXT: 4.0, Link.VALUE: 2.0}
ROLE_WEIGHT = 0.5


def _loss(network: LayoutNetwork, pages: Sample) -> torch.Tensor:
    roles, links = network(pages.graph)
    weights = torch.tensor([LINK_WEIGHTS.get(link, 1.0) for link in Link])
    of_links = cross_entropy(links, torch.from_numpy(pages.links).float(), weights) * len(Link)
    return of_links + ROLE_WEIGHT * cross_entropy(roles, torch.from_numpy(pages.roles).float())


def _export(network: LayoutNetwork, example: Sample, target: Path) -> None:
    weights = {name: value.numpy() for name, value in network.state_dict().items()}
    for ours, theirs in zip(forward(example.graph, weights), network(example.graph), strict=True):
        np.testing.assert_allclose(ours, theirs.detach(), atol=0.01)
    np.savez_compressed(target, **{name: w.astype(np.float16) for name, w in weights.items()})


def train_layout(work: Path, seed: int, rounds: int) -> None:
    """Write `layout.npz` into `work`."""
    torch.manual_seed(seed)
    (work / "layout").mkdir(parents=True, exist_ok=True)
    example, pool = sample(generate(0)), deque[Sample](maxlen=KEPT_ROUNDS * PAGES)
    progress = Progress(network := LayoutNetwork(example.graph), work / "layout")
    for number in range(progress.steps // STEPS, rounds):
        pool += (sample(generate((seed, number, n))) for n in range(PAGES))
        dice, losses = Dice(seed, number), []
        while progress.steps < (number + 1) * STEPS:
            loss = _loss(network, batch([dice.pick(pool) for _ in range(BATCH)]))
            losses.append(progress.learn(loss, RATE * (1 - progress.steps / (rounds * STEPS))))
        print(f"layout, round {number + 1} of {rounds}: loss {np.mean(losses):.4f}", flush=True)
    _export(network, example, work / "layout.npz")
