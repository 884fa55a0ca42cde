"""Train the cleaning networks: `python -m training CORPUS`. Run it again to resume."""

from __future__ import annotations

import argparse
from pathlib import Path

import cv2
import torch

from .rounds import train_layers

STEADY_ROUNDS, COOLING_ROUNDS = 12, 10


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("--work", type=Path, default=Path("build/training"), help="needs 4 GB")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--rounds", type=int, default=STEADY_ROUNDS + COOLING_ROUNDS)
    given = parser.parse_args()
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    steady = given.rounds * STEADY_ROUNDS // (STEADY_ROUNDS + COOLING_ROUNDS)
    train_layers(given.corpus, given.work, given.seed, steady, given.rounds - steady)


if __name__ == "__main__":
    main()
