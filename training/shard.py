"""Write one round's samples to a file."""

from __future__ import annotations

import json
from pathlib import Path

import cv2
import numpy as np

from .mistakes import find_mistakes
from .samples import Sampler

SAMPLES = 1000  # in one round
MINING_EVERY = 4  # rounds


def _mistakes(work: Path, index: int) -> list[tuple[str, int, int]]:
    """Those of an earlier round; the one just before `index` is still being trained."""
    mined = (index + 1) // MINING_EVERY * MINING_EVERY - 3
    if mined < 0:
        return []
    folder = work / f"round-{mined}"
    if not (folder / "mistakes.json").exists():
        found = find_mistakes(folder / "layers.onnx", work / "print")
        (folder / "mistakes.json").write_text(json.dumps(found))
    return [(name, x, y) for name, x, y in json.loads((folder / "mistakes.json").read_text())]


def write_shard(corpus: Path, work: Path, seed: int, index: int) -> None:
    if (work / f"shard-{index}.npy").exists():
        return
    cv2.setNumThreads(1)
    sampler = Sampler(corpus, work / "print", _mistakes(work, index))
    shard = np.stack([sampler(seed, index * SAMPLES + n) for n in range(SAMPLES)])
    partial = work / f"partial-{index}.npy"
    np.save(partial, shard)
    partial.replace(work / f"shard-{index}.npy")
