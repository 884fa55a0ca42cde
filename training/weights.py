"""Write a network as ONNX."""

from __future__ import annotations

import copy
import io
from collections.abc import Mapping, Sequence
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
    """Write one part of a network that takes pictures."""
    planes = next(part.planes for part in network.modules() if isinstance(part, Centre))
    sides = {name: {2: "height", 3: "width"} for name in ("planes", "layers")}
    example = torch.zeros(1, planes, 64, 64, dtype=torch.uint8)
    onnx.save(_as_onnx(_Shipped(network), example, sides), path)


def export_recogniser(
    network: nn.Module, example: Tensor, characters: Sequence[str], path: Path
) -> None:
    """Write a line recogniser, with the list of its characters."""
    model = _as_onnx(network, example, {"planes": {3: "width"}, "classes": {1: "frames"}})
    onnx.helper.set_model_props(model, {"character": "\n".join(characters)})
    onnx.save(model, path)


def _as_onnx(
    network: nn.Module, example: Tensor, free_axes: Mapping[str, Mapping[int, str]]
) -> onnx.ModelProto:
    """Its weights are stored as float16, and computed as float32.

    `free_axes` names the input and the output.
    """
    buffer, (given, answer) = io.BytesIO(), free_axes
    torch.onnx.export(
        copy.deepcopy(network).eval(),
        (example,),
        buffer,  # type: ignore[arg-type]
        input_names=[given],
        output_names=[answer],
        dynamic_axes=free_axes,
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
    return model


def export_round(parts: Mapping[str, nn.Module], work: Path, index: int) -> None:
    """The folder `round-N` appears whole, and marks that round as done."""
    (partial := work / "round.partial").mkdir(exist_ok=True)
    for name, part in parts.items():
        export(part, partial / f"{name}.onnx")
    partial.rename(work / f"round-{index}")
