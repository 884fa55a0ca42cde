"""A network in training, with all that it takes to go on after a stop."""

from __future__ import annotations

from pathlib import Path

import torch
from torch import Tensor, nn
from torch.optim import swa_utils

from .optimiser import Optimiser

WARM_UP = 200  # steps
AVERAGE_EVERY, AVERAGE_DECAY = 10, 0.97  # steps; each time
SAVE_EVERY = 100  # steps
MAX_GRADIENT = 0.3
# Twice as quick where the CPU has it, and many times slower where it has not.
HAS_BFLOAT16 = bool(torch.cpu.get_capabilities().get("avx512_bf16"))


class Progress:
    """Takes up the checkpoint in `work`, if there is one, and keeps it current."""

    def __init__(self, network: nn.Module, work: Path) -> None:
        self.network = network.to(memory_format=torch.channels_last)  # type: ignore[call-overload]
        self.average = swa_utils.AveragedModel(
            network, multi_avg_fn=swa_utils.get_ema_multi_avg_fn(AVERAGE_DECAY), use_buffers=True
        )
        self.steps = 0
        self._optimiser, self._file = Optimiser(network), work / "checkpoint.pt"
        if self._file.exists():
            saved = torch.load(self._file)
            network.load_state_dict(saved["network"])
            self.average.load_state_dict(saved["average"])
            self._optimiser.load(saved["optimiser"])
            self.steps = saved["steps"]

    def learn(self, loss: Tensor, rate: float) -> float:
        """Take one step down `loss`, and return its value."""
        self.network.zero_grad()
        loss.backward()  # type: ignore[no-untyped-call]
        nn.utils.clip_grad_norm_(self.network.parameters(), MAX_GRADIENT)
        self.steps += 1
        self._optimiser.step(rate * min(1, self.steps / WARM_UP))
        if self.steps % AVERAGE_EVERY == 0:
            self.average.update_parameters(self.network)
        if self.steps % SAVE_EVERY == 0:
            self._save()
        return loss.item()

    def _save(self) -> None:
        state = {
            "network": self.network.state_dict(),
            "average": self.average.state_dict(),
            "optimiser": self._optimiser.state(),
            "steps": self.steps,
        }
        partial = self._file.with_suffix(".partial")
        torch.save(state, partial)
        partial.replace(self._file)
