"""Muon for the convolutions and AdamW for the rest."""

from __future__ import annotations

from typing import Any

import torch
from torch import nn


class Optimiser:
    """Muon takes matrices only, so each kernel is stepped through a flat view of its memory."""

    def __init__(self, network: nn.Module) -> None:
        inner = [p for name, p in network.named_parameters() if p.ndim == 4 and "head" not in name]
        rest = [p for p in network.parameters() if all(p is not kernel for kernel in inner)]
        self._views = [(kernel, self._flat(kernel.data)) for kernel in inner]
        self._parts = [
            torch.optim.Muon(
                [view for _, view in self._views], weight_decay=0.03, adjust_lr_fn="match_rms_adamw"
            ),
            torch.optim.AdamW(rest, weight_decay=0.0, betas=(0.9, 0.99)),
        ]

    @staticmethod
    def _flat(kernel: torch.Tensor) -> torch.Tensor:
        return kernel.permute(0, 2, 3, 1).view(len(kernel), -1)

    def step(self, rate: float) -> None:
        for kernel, view in self._views:
            assert kernel.grad is not None
            view.grad = kernel.grad.permute(0, 2, 3, 1).reshape(view.shape)
        for part in self._parts:
            part.param_groups[0]["lr"] = rate
            part.step()

    def state(self) -> list[dict[str, Any]]:
        return [part.state_dict() for part in self._parts]

    def load(self, states: list[dict[str, Any]]) -> None:
        for part, state in zip(self._parts, states, strict=True):
            part.load_state_dict(state)
