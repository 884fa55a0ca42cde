"""Fit the scorer's network: one hidden layer."""

import numpy as np
import torch
from torch import nn

from ocrmypdf_lineclean.core.arrays import Array

HIDDEN, EPOCHS, BATCH = 384, 16, 512
RATE, WEIGHT_DECAY = 3e-3, 0.5
# Words with one of these features over 0.3 are rare, and are drawn so many times as often.
RARE = "written", "marked", "digits' lack of height", "line: is turned", "is a stroke"
OVERSAMPLING = 4
DROPOUT = 0.07  # of the features; other kinds of page then cost less


def fit(names: list[str], rows: Array, answers: Array) -> dict[str, Array]:
    """Return the weights as `reocr/scorer.py` reads them, with the input's scaling folded in."""
    torch.manual_seed(0)
    torch.set_flush_denormal(True)
    mean, spread = rows.mean(0), rows.std(0) + 0.05
    features, labels = torch.tensor((rows - mean) / spread), torch.tensor(answers).float()
    hidden, output = nn.Linear(len(names), HIDDEN), nn.Linear(HIDDEN, answers.shape[1])
    network = nn.Sequential(nn.Dropout(DROPOUT), hidden, nn.ReLU(), output)
    steps = EPOCHS * len(rows) // BATCH
    optimiser = torch.optim.AdamW(network.parameters(), RATE, weight_decay=WEIGHT_DECAY)
    schedule = torch.optim.lr_scheduler.OneCycleLR(
        optimiser, RATE, steps, pct_start=0.05, cycle_momentum=False
    )
    is_rare = (rows[:, [*map(names.index, RARE)]] > 0.3).any(1)
    pool = torch.arange(len(rows)).repeat_interleave(torch.tensor(1 + (OVERSAMPLING - 1) * is_rare))
    for _ in range(steps):
        batch = pool[torch.randint(len(pool), (BATCH,))]
        optimiser.zero_grad()
        logits = network(features[batch])
        nn.functional.binary_cross_entropy_with_logits(logits, labels[batch]).backward()
        optimiser.step()
        schedule.step()
    scaled = hidden.weight.detach().numpy().T / spread[:, None]
    return {
        "names": np.array(names),
        "hidden": scaled,
        "hidden_bias": hidden.bias.detach().numpy() - mean @ scaled,
        "output": output.weight.detach().numpy().T,
        "output_bias": output.bias.detach().numpy(),
    }
