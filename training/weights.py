"""Write a network as ONNX."""

from __future__ import annotations

import copy
import io
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor, nn
from torch.nn import functional

from .network import Centre, UNet


class _Shipped(nn.Module):
    """A part with its outputs as uint8 probabilities, the U-Net's at the input's size."""

    def __init__(self, network: nn.Module) -> None:
        super().__init__()
        self.network = network

    def forward(self, planes: Tensor) -> Tensor:
        levels = (torch.sigmoid(self.network(planes)) * 255.9).to(torch.uint8)
        return functional.pixel_shuffle(levels, 2) if isinstance(self.network, UNet) else levels


def export(network: nn.Module, path: Path) -> None:
    """Write one part as ONNX, its weights stored as float16 and computed as float32."""
    buffer = io.BytesIO()
    planes = next(part.planes for part in network.modules() if isinstance(part, Centre))
    torch.onnx.export(
        _Shipped(copy.deepcopy(network)).eval(),
        (torch.zeros(1, planes, 64, 64, dtype=torch.uint8),),
        buffer,  # type: ignore[arg-type]
        input_names=["planes"],
        output_names=["layers"],
        dynamic_axes={name: {2: "height", 3: "width"} for name in ("planes", "layers")},
        opset_version=17,
        dynamo=False,
    )
    model = onnx.load_from_string(buffer.getvalue())
    for tensor in model.graph.initializer:
        weights = onnx.numpy_helper.to_array(tensor)
        if weights.dtype == np.float32 and weights.size > 1000:
            name = tensor.name
            tensor.CopyFrom(onnx.numpy_helper.from_array(weights.astype(np.float16), f"{name}.16"))
            cast = onnx.helper.make_node("Cast", [tensor.name], [name], to=onnx.TensorProto.FLOAT)
            model.graph.node.insert(0, cast)
    onnx.save(model, path)


def export_round(parts: Mapping[str, nn.Module], work: Path, index: int) -> None:
    """The folder `round-N` appears whole, and marks that round as done."""
    (partial := work / "round.partial").mkdir(exist_ok=True)
    for name, part in parts.items():
        export(part, partial / f"{name}.onnx")
    partial.rename(work / f"round-{index}")
