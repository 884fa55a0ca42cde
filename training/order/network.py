"""The layout model in PyTorch. `layout/model.py` runs the same in NumPy."""

import torch
from torch import Tensor, nn

from ocrmypdf_lineclean.layout.graph import Graph
from ocrmypdf_lineclean.layout.model import Link, Role

NODE_WIDTH, EDGE_WIDTH, ROUNDS = 96, 48, 7


def _normed(values: Tensor) -> Tensor:
    return values * torch.rsqrt(values.square().mean(1, keepdim=True) + 1e-6)


class _Round(nn.Module):
    """Each edge hears from both its ends, and each line from all its edges."""

    def __init__(self) -> None:
        super().__init__()
        self.ends = nn.Linear(NODE_WIDTH, 2 * EDGE_WIDTH)
        self.edge = nn.Linear(EDGE_WIDTH, EDGE_WIDTH)
        self.gather = nn.Linear(NODE_WIDTH + EDGE_WIDTH, 2 * NODE_WIDTH)
        self.update = nn.Linear(2 * NODE_WIDTH, NODE_WIDTH)

    def forward(self, nodes: Tensor, edges: Tensor, a: Tensor, b: Tensor) -> tuple[Tensor, Tensor]:
        source, target = (half.contiguous() for half in self.ends(nodes).chunk(2, 1))
        messages = self.edge(edges).add_(source.index_select(0, a)).add_(target.index_select(0, b))
        messages = messages.relu_()
        gathered = torch.zeros_like(source).index_add_(0, a, messages)
        hidden = self.gather(torch.cat([nodes, _normed(gathered)], 1)).relu_()
        return _normed(nodes + self.update(hidden)), edges + messages


class LayoutNetwork(nn.Module):
    def __init__(self, example: Graph) -> None:
        super().__init__()
        self.nodes = nn.Linear(example.nodes.shape[1], NODE_WIDTH)
        self.edges = nn.Linear(example.edges.shape[1], EDGE_WIDTH)
        self.rounds = nn.ModuleList(_Round() for _ in range(ROUNDS))
        self.pair = nn.Linear(EDGE_WIDTH, EDGE_WIDTH)
        self.role_head = nn.Linear(NODE_WIDTH, len(Role))
        self.link_head = nn.Linear(EDGE_WIDTH, len(Link))

    def forward(self, graph: Graph) -> tuple[Tensor, Tensor]:
        nodes, edges, sources, targets = map(torch.from_numpy, graph)
        nodes, edges = _normed(self.nodes(nodes)), self.edges(edges.float()).relu_()
        for step in self.rounds:
            nodes, edges = step(nodes, edges, sources, targets)
        return self.role_head(nodes), self.link_head(self.pair(edges).relu_())
