"""Write a network as ONNX, and read one back to train it further."""

from __future__ import annotations

import copy
import io
from pathlib import Path

import numpy as np
import onnx
import torch
from torch import Tensor, nn
from torch.nn import functional

from .network import UNet

# Batch normalisation makes a kernel's size free, and the learning rate is set for this one.
KERNEL_RMS = 0.15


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
    torch.onnx.export(
        _Shipped(copy.deepcopy(network)).eval(),
        (torch.zeros(1, 3, 64, 64, dtype=torch.uint8),),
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


@torch.no_grad()
def load(network: nn.Module, path: Path, planes: Tensor) -> None:
    """Give one part the weights that `export` wrote.

    Export folds each batch normalisation into its convolution. They are parted again, in the
    order in which they run, by the statistics of the batch `planes`.
    """
    graph = onnx.load(path).graph
    stored = {
        tensor.name.removesuffix(".16"): torch.tensor(onnx.numpy_helper.to_array(tensor)).float()
        for tensor in graph.initializer
    }
    convolutions = (node.input[1:] for node in graph.node if node.op_type == "Conv")
    folded: list[tuple[Tensor, Tensor]] = []

    def fill(module: nn.Module, inputs: tuple[Tensor]) -> None:
        if isinstance(module, nn.Conv2d):
            kernel, bias = (stored[name] for name in next(convolutions))
            size = torch.ones_like(bias)
            if module.bias is None:
                size = (kernel.square().mean((1, 2, 3)).sqrt() + 1e-8) / KERNEL_RMS
                folded.append((size, bias))
            else:
                module.bias.copy_(bias)
            module.weight.copy_(kernel / size.view(-1, 1, 1, 1))
        elif isinstance(module, nn.BatchNorm2d):
            (size, bias), (variance, mean) = folded.pop(), torch.var_mean(inputs[0], (0, 2, 3))
            module.running_mean.copy_(mean)
            module.running_var.copy_(variance)
            module.weight.copy_(size * (variance + module.eps).sqrt())
            module.bias.copy_(size * mean + bias)

    hooks = [module.register_forward_pre_hook(fill) for module in network.modules()]
    network.eval()(planes)
    network.train()
    for hook in hooks:
        hook.remove()
