"""Train the networks: `python -m training CORPUS`. Run it again to resume."""

from __future__ import annotations

import argparse
import os
import shutil
from pathlib import Path

import cv2
import torch
from threadpoolctl import threadpool_limits

from . import pictures, real_print, worn_print, written_lines
from .checkboxes.run import train_tick_boxes
from .order.run import train_layout
from .reader.run import train_reader
from .rounds import train_layers

ROUNDS = {"mender": 18, "baselines": 8, "boxes": 21, "layout": 45, "reader": 24}
NETWORKS = ("layout", "baselines", "mender", "boxes", "reader", "layers")


def _train(network: str, corpus: Path, work: Path, seed: int, length: float) -> None:
    """Leave its weights in `work`; for the layers, those of every round."""
    folder, real = work / network, work / "print"
    rounds = max(1, round(length * ROUNDS.get(network, 0)))
    if network in ("mender", "boxes", "layers") and not real.exists():
        real_print.extract(corpus, real)
    match network:
        case "layout":
            train_layout(work, seed, rounds)
        case "reader":
            train_reader(corpus, work, seed, rounds)
        case "baselines":
            draw = written_lines.Sampler(corpus)
            pictures.train(pictures.BASELINES, draw, folder, seed, rounds)
            _keep_last(folder, rounds, work)
        case "mender":
            draw = worn_print.Sampler(corpus, real)
            pictures.train(pictures.MENDER, draw, folder, seed, rounds)
            _keep_last(folder, rounds, work)
        case "boxes":
            train_tick_boxes(corpus, real, folder, seed, rounds)
            _keep_last(folder, rounds, work)
        case "layers":
            train_layers(corpus, work, seed, length)


def _keep_last(folder: Path, rounds: int, work: Path) -> None:
    for file in (folder / f"round-{rounds - 1}").glob("*.onnx"):
        shutil.copy(file, work)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("--work", type=Path, default=Path("build/training"), help="needs 5 GB")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--length", type=float, default=1, help="of the run; 1 is the usual")
    parser.add_argument("--only", choices=NETWORKS, help="train one network; layers has its scout")
    given = parser.parse_args()
    os.environ["OMP_THREAD_LIMIT"] = "1"
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    threadpool_limits(1)
    for network in [given.only] if given.only else NETWORKS:
        _train(network, given.corpus, given.work, given.seed, given.length)
    print(f"the weights are in {given.work}")


if __name__ == "__main__":
    main()
