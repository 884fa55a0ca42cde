"""Write one round's samples to a file: `python -m training.shard CORPUS WORK SEED ROUND`."""

from __future__ import annotations

import json
import sys
from pathlib import Path

import cv2
import numpy as np

from .samples import Sampler

SAMPLES = 1100  # in one round


def write_shard(corpus: Path, work: Path, seed: int, index: int) -> None:
    cv2.setNumThreads(1)
    mined = work / "mistakes.json"
    sampler = Sampler(
        corpus, work / "print", json.loads(mined.read_text()) if mined.exists() else []
    )
    shard = np.stack([sampler(seed, index * SAMPLES + n) for n in range(SAMPLES)])
    partial = work / f"partial-{index}.npy"
    np.save(partial, shard)
    partial.replace(work / f"shard-{index}.npy")


if __name__ == "__main__":
    write_shard(Path(sys.argv[1]), Path(sys.argv[2]), int(sys.argv[3]), int(sys.argv[4]))
