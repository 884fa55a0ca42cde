"""The built-in reader's network, and its training."""

import pickle
import time
from collections.abc import Iterable
from itertools import chain
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from ocrmypdf_lineclean.core.files import atomic
from synthetic import corpus
from synthetic.dice import Dice

from .. import weights
from ..progress import HAS_BFLOAT16, Progress
from .real_lines import real_samples
from .samples import HEIGHT, STRIDE, WIDTH, Sample, samples
from .texts import CHARACTERS, SETS, Vocabulary

SHEETS, STEPS = 1100, 900  # new in each round; of each round
BATCH, REAL = 32, 6  # lines, and the real ones among them
FIRST_REAL_ROUND = 7
RATE, COOL_DOWN = 3e-3, 0.7  # the second is a share of all steps
CLASSES = {character: n for n, character in enumerate([*CHARACTERS, " "], 1)}  # 0 is the blank

Pair = tuple[int, int]


def _conv(inputs: int, outputs: int, kernel: Pair, stride: Pair, padding: Pair) -> nn.Module:
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, kernel, stride, padding, bias=False),
        nn.BatchNorm2d(outputs),
        nn.ReLU(),
    )


class Residual(nn.Module):
    def __init__(self, width: int, rows: int, columns: int) -> None:
        super().__init__()
        self.conv = _conv(width, width, (rows, columns), (1, 1), (rows // 2, columns // 2))

    def forward(self, x: Tensor) -> Tensor:
        return x + self.conv(x)


class LineReader(nn.Module):
    """(n, 1, HEIGHT, w) ink to (n, w / STRIDE, classes) logits. Each frame sees six characters."""

    def __init__(self) -> None:
        super().__init__()
        self.body = nn.Sequential(
            _conv(1, 16, (4, 4), (2, 2), (1, 1)),
            _conv(16, 48, (3, 3), (2, 2), (1, 1)),
            Residual(48, 3, 3),
            _conv(48, 64, (3, 3), (2, 1), (1, 1)),
            Residual(64, 3, 3),
            _conv(64, 160, (4, 1), (1, 1), (0, 0)),
            *(Residual(160, 1, 5) for _ in range(4)),
        )
        self.head = nn.Conv2d(160, len(CLASSES) + 1, 1)

    def forward(self, ink: Tensor) -> Tensor:
        return self.head(self.body(ink))[:, :, 0].transpose(1, 2)


class _Shipped(nn.Module):
    """The network with the input and the output of PaddleOCR's recognisers."""

    def __init__(self, network: nn.Module) -> None:
        super().__init__()
        self.network = network

    def forward(self, planes: Tensor) -> Tensor:
        return self.network((1 - planes[:, :1]) / 2).softmax(2)


def _logits(network: LineReader, ink: Tensor) -> Tensor:
    with torch.autocast("cpu", torch.bfloat16, enabled=HAS_BFLOAT16):
        return network(ink).float().log_softmax(2).transpose(0, 1)


def _batch(
    drawn: list[Sample], real: list[Sample], random: np.random.Generator
) -> tuple[Tensor, Tensor, Tensor]:
    """Return the ink, all labels in a row, and how many each line has."""
    sources = [real or drawn] * REAL + [drawn] * (BATCH - REAL)
    lines = [source[random.integers(len(source))] for source in sources]
    # A line is seen several times, each time at another place, contrast and gamma.
    shifted = [np.roll(line.strip, random.integers((-1, -3), (2, 4)), (0, 1)) for line in lines]
    gain, gamma = (
        torch.tensor(random.lognormal(0, spread, (BATCH, 1, 1, 1))).float()
        for spread in (0.12, 0.2)
    )
    ink = gain * (torch.from_numpy(~np.stack(shifted)[:, None]) / 255) ** gamma
    labels = torch.tensor([CLASSES[character] for line in lines for character in line.text])
    return ink, labels, torch.tensor([len(line.text) for line in lines])


def _kept(file: Path, lines: Iterable[Sample]) -> list[Sample]:
    """Return the samples in `file`. Without it, `lines` are made and stored there."""
    if not file.exists():
        with atomic(file) as partial:
            partial.write_bytes(pickle.dumps([s for s in lines if {*s.text} <= CLASSES.keys()]))
    return list(pickle.loads(file.read_bytes()))


def real_lines(scans: Path, folder: Path) -> list[Sample]:
    paths = (path for name in SETS for path in corpus.files(scans, name, training=True))
    return [s for p in paths for s in _kept(folder / f"{p.stem}.pickle", real_samples(p))]


def train_reader(scans: Path, work: Path, seed: int, rounds: int) -> None:
    """Leave `reader.onnx` in `work`, as of the last round that is done."""
    (folder := work / "reader").mkdir(parents=True, exist_ok=True)
    torch.manual_seed(seed)
    network, vocabulary = LineReader(), Vocabulary.of(scans)
    drawn, real = list[Sample](), list[Sample]()
    progress, logits_of = Progress(network, folder), torch.compile(_logits, dynamic=False)
    frames = torch.full((BATCH,), WIDTH // STRIDE)
    for index in range(rounds):
        losses, started = [], time.time()
        sheets = (samples(Dice("reader", seed, index, n), vocabulary) for n in range(SHEETS))
        drawn += _kept(folder / f"samples-{index}.pickle", chain.from_iterable(sheets))
        real = real_lines(scans, folder) if index == FIRST_REAL_ROUND else real
        for step in range(progress.steps, (index + 1) * STEPS):
            ink, labels, lengths = _batch(drawn, real, np.random.default_rng([seed, step]))
            loss = functional.ctc_loss(
                logits_of(network, ink), labels, frames, lengths, 0, "sum", zero_infinity=True
            )
            share = min(1, (1 - step / (rounds * STEPS)) / COOL_DOWN)
            losses.append(progress.learn(loss / len(labels), RATE * share))
        shipped, example = _Shipped(progress.average.module), torch.zeros(1, 3, HEIGHT, WIDTH)
        weights.export_recogniser(shipped, example, CHARACTERS, work / "reader.onnx")
        mean, seconds = sum(losses) / max(1, len(losses)), time.time() - started
        print(f"reader, round {index}: loss {mean:.4f}, {seconds:.0f} s", flush=True)
