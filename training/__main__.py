"""Train the cleaning networks: `python -m training CORPUS`. Run it again to resume."""

from __future__ import annotations

import argparse
import os
import shutil
from pathlib import Path

import cv2
import torch

from ocrmypdf_lineclean.cleaning.layers.network import SCOUT, U_NET

from . import real_print, selection
from .checkboxes.run import train_tick_boxes
from .mender.run import train_mender
from .rounds import Schedule, train_layers

STEADY_ROUNDS, COOLING_ROUNDS, MENDER_ROUNDS, REFINING_ROUNDS = 14, 12, 18, 14
BOX_ROUNDS = 10
NETWORKS = ("mender", "layers", "boxes")


def _start_from_shipped(folder: Path) -> None:
    if not folder.exists():
        folder.mkdir()
        for network in (SCOUT, U_NET):
            shutil.copy(network.weights, folder)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m training", description=__doc__)
    parser.add_argument("corpus", type=Path, help="the folder of real scans")
    parser.add_argument("--work", type=Path, default=Path("build/training"), help="needs 5 GB")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--length", type=float, default=1, help="of the run; 1 is the usual")
    parser.add_argument("--only", choices=NETWORKS, help="train one network; layers has its scout")
    parser.add_argument("--refine", action="store_true", help="go on from the shipped layers")
    given = parser.parse_args()
    corpus, work = given.corpus, given.work
    os.environ["OMP_THREAD_LIMIT"] = "1"
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    steady, cooling, mending, refining, boxing = (
        max(1, round(given.length * rounds))
        for rounds in (STEADY_ROUNDS, COOLING_ROUNDS, MENDER_ROUNDS, REFINING_ROUNDS, BOX_ROUNDS)
    )
    if not (work / "print").exists():
        real_print.extract(corpus, work / "print")
    if given.only in (None, "mender"):
        train_mender(corpus, work / "print", work / "mender", given.seed, mending)
        selection.select(work / "mender", mending, selection.worn_pages(corpus), work)
    if given.only in (None, "layers"):
        schedule = Schedule.from_scratch(steady, cooling)
        if given.refine:
            schedule = Schedule.refining(refining)
            _start_from_shipped(work / "start")
        train_layers(corpus, work, given.seed, schedule)
        selection.select(work, len(schedule.rounds), selection.marked_pages(corpus), work)
    if given.only in (None, "boxes"):
        train_tick_boxes(corpus, work / "print", work / "boxes", given.seed, boxing)
        for file in (work / "boxes" / f"round-{boxing - 1}").glob("*.onnx"):
            shutil.copy(file, work)
    print(f"the weights are in {work}")


if __name__ == "__main__":
    main()
