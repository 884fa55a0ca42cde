"""The U-Net, the scout that goes before it, and the tick box detector."""

from __future__ import annotations

import torch
from torch import Tensor, nn
from torch.nn import functional

from ocrmypdf_lineclean.cleaning.evidence.features import LAYERS, NEUTRAL

# Multiples of 16 fill the CPU's vector registers; a level in between costs as much as the next.
WIDTHS, DEPTHS = (16, 32, 64, 96, 96), (1, 1, 2, 2, 1)


def _conv(
    inputs: int, outputs: int, kernel: int = 3, stride: int = 1, dilation: int = 1
) -> nn.Sequential:
    padding = (kernel - 1) // 2 * dilation
    return nn.Sequential(
        nn.Conv2d(inputs, outputs, kernel, stride, padding, dilation, bias=False),
        nn.BatchNorm2d(outputs),
    )


class Residual(nn.Module):
    def __init__(self, width: int, dilation: int = 1) -> None:
        super().__init__()
        self.conv = _conv(width, width, dilation=dilation)

    def forward(self, x: Tensor) -> Tensor:
        return functional.relu(x + self.conv(x))


class Centre(nn.Module):
    """uint8 features to floats around zero."""

    def __init__(self, planes: int = 3) -> None:
        super().__init__()
        self.planes = planes

    def forward(self, planes: Tensor) -> Tensor:
        centre, scale = (
            torch.tensor(values[: self.planes]).view(1, -1, 1, 1)
            for values in ([0.0, NEUTRAL, NEUTRAL], [1 / 255, 1 / 64, 1 / 64])
        )
        return (planes.float() - centre) * scale


class Scout(nn.Module):
    """uint8 features to one logit for each 16x16 cell: does it hold ink other than print?"""

    def __init__(self) -> None:
        super().__init__()
        self.body = nn.Sequential(
            Centre(),
            *(_conv(3, 16, 6, 4), nn.ReLU()),
            *(_conv(16, 32, 3, 2), nn.ReLU(), Residual(32)),
            *(_conv(32, 48, 3, 2), nn.ReLU(), Residual(48), Residual(48)),
        )
        self.head = nn.Conv2d(48, 1, 1)

    def forward(self, planes: Tensor) -> Tensor:
        return self.head(self.body(planes))


class UNet(nn.Module):
    """uint8 features (n, inputs, h, w) to logits (n, 4 * outputs, h / 2, w / 2), in 2x2 blocks."""

    def __init__(
        self, inputs: int, outputs: int, widths: tuple[int, ...], depths: tuple[int, ...]
    ) -> None:
        super().__init__()
        self.centre = Centre(inputs)
        self.down = nn.ModuleList(
            nn.Sequential(
                _conv(before, width, 4 if before == inputs else 3, 2),
                nn.ReLU(),
                *(Residual(width) for _ in range(depth)),
            )
            for before, width, depth in zip((inputs, *widths), widths, depths, strict=False)
        )
        pairs = list(zip(widths[:0:-1], widths[-2::-1], strict=True))
        self.narrow = nn.ModuleList(_conv(wide, width, 1) for wide, width in pairs)
        self.up = nn.ModuleList(Residual(width) for _, width in pairs)
        self.head = nn.Conv2d(widths[0], 4 * outputs, 3, padding=1)
        nn.init.constant_(self.head.bias, -3.0)  # type: ignore[arg-type]

    def forward(self, planes: Tensor) -> Tensor:
        x = self.centre(planes)
        skips = []
        for level in self.down:
            x = level(x)
            skips.append(x)
        for narrow, level, skip in zip(self.narrow, self.up, skips[-2::-1], strict=True):
            x = level(functional.relu(skip + functional.interpolate(narrow(x), scale_factor=2.0)))
        return self.head(x)


class Network(nn.Module):
    """Both parts, which learn from the same samples."""

    def __init__(self) -> None:
        super().__init__()
        self.layers, self.scout = UNet(3, len(LAYERS), WIDTHS, DEPTHS), Scout()


class Detector(nn.Module):
    """uint8 ink to logits for each 8x8 cell."""

    def __init__(self, widths: tuple[int, int], dilations: tuple[int, ...], outputs: int) -> None:
        super().__init__()
        narrow, wide = widths
        self.body = nn.Sequential(
            Centre(1),
            *(_conv(1, 16, 4, 2), nn.ReLU()),
            *(_conv(16, narrow, 3, 2), nn.ReLU(), Residual(narrow)),
            *(
                _conv(narrow, wide, 3, 2),
                nn.ReLU(),
                *(Residual(wide, dilation) for dilation in dilations),
            ),
        )
        self.head = nn.Conv2d(wide, outputs, 1)

    def forward(self, planes: Tensor) -> Tensor:
        return self.head(self.body(planes))


class TickBoxes(nn.Module):
    """The detector, and its gate, which sees the page at half size."""

    def __init__(self) -> None:
        super().__init__()
        self.boxes, self.box_gate = Detector((32, 64), (1, 2, 2, 1), 7), Detector((16, 32), (1,), 1)
