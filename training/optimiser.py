"""Muon for the inner convolutions and matrices, and AdamW for the rest."""

from __future__ import annotations

from typing import Any

import numpy as np
import torch
from torch import Tensor, nn

MOMENTUM, WEIGHT_DECAY = 0.95, 0.03
NEWTON_SCHULZ = (3.4445, -4.7750, 2.0315)  # Muon's published coefficients


def _orthogonal(tensor: Tensor) -> Tensor:
    """The matrix, with all its singular values brought near one.

    NumPy multiplies such small matrices twice as fast as PyTorch does on AMD's processors.
    """
    first, third, fifth = NEWTON_SCHULZ
    matrix = (tensor / (tensor.norm() + 1e-7)).numpy()
    # The steps are taken on the small square of the matrix, and applied to the wide one once.
    gram, one = matrix @ matrix.T, np.eye(len(matrix), dtype=np.float32)
    total = one
    for _ in range(5):
        factor = first * one + third * gram + fifth * gram @ gram
        total, gram = factor @ total, factor @ gram @ factor
    return torch.from_numpy(total @ matrix)


class Optimiser:
    """PyTorch's own Muon always works in bfloat16, which doubles a step on CPUs that lack it."""

    def __init__(self, network: nn.Module) -> None:
        inner = [p for name, p in network.named_parameters() if p.ndim > 1 and "head" not in name]
        rest = [p for p in network.parameters() if all(p is not kernel for kernel in inner)]
        self._kernels = inner
        self._momenta = [torch.zeros_like(kernel) for kernel in inner]
        self._adam = torch.optim.AdamW(rest, weight_decay=0.0, betas=(0.9, 0.99))

    @torch.no_grad()
    def step(self, rate: float) -> None:
        for kernel, momentum in zip(self._kernels, self._momenta, strict=True):
            momentum.lerp_(kernel.grad, 1 - MOMENTUM)
            update = _orthogonal(kernel.grad.lerp(momentum, MOMENTUM).reshape(len(kernel), -1))
            # Sized like an AdamW step, so that one rate serves both.
            size = 0.2 * max(update.shape) ** 0.5
            kernel.mul_(1 - rate * WEIGHT_DECAY).sub_(update.view(kernel.shape), alpha=rate * size)
        self._adam.param_groups[0]["lr"] = rate
        self._adam.step()

    def state(self) -> dict[str, Any]:
        return {"momenta": self._momenta, "adam": self._adam.state_dict()}

    def load(self, state: dict[str, Any]) -> None:
        self._momenta = state["momenta"]
        self._adam.load_state_dict(state["adam"])
