"""The layout model: a graph network that gives each line a role, and links to its neighbours."""

import heapq
import io
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cache
from importlib import resources

import numpy as np

from ..core.arrays import Array
from .graph import FAR, LEVEL, Graph, PageBoxes, distances_to_rules, page_graph

MAX_ODDS = 8.0  # in nats; a cap, since real pages differ from the generated ones


class Role(IntEnum):
    """The node classes: what a text line is."""

    CELL = 0  # of a table
    LINE_NUMBER = 1  # in a margin
    LABEL = 2  # of a field, filled in or not
    FIELD = 3  # a label and its value in one line


class Link(IntEnum):
    """The edge classes: how a text line relates to another."""

    NEXT = 0  # the other is read right after it
    BEFORE = 1  # the other is read at any later time
    BLOCK = 2  # they are of one paragraph, cell, label or value
    TABLE = 3
    ROW = 4
    VALUE = 5  # the other is of the value of its label


@dataclass(frozen=True)
class Prediction:
    """The model's output, in log-odds."""

    roles: Array  # (lines, roles)
    links: Array  # (edges, links)
    sources: Array
    targets: Array

    def groups(self, link: Link, lines: Collection[int]) -> list[list[int]]:
        """Return the sets of `lines` within which this link holds, each from the top down.

        Two sets are merged while the sum over the edges between them is positive, the greatest
        first (greedy additive edge contraction), so one wrong edge joins nothing.
        """
        members = {line: [line] for line in lines}
        sums = {line: dict[int, float]() for line in lines}
        is_inner = np.isin(self.sources, [*lines]) & np.isin(self.targets, [*lines])
        for a, b, odds in self.edges(link, is_inner):
            sums[a][b] = odds
        queue = [(-odds, a, b) for a in sums for b, odds in sums[a].items() if odds > 0 and a < b]
        heapq.heapify(queue)
        while queue:
            loss, a, b = heapq.heappop(queue)
            if a not in sums or sums[a].get(b) != -loss:
                continue
            kept, gone = (a, b) if len(sums[a]) > len(sums[b]) else (b, a)
            members[kept] += members.pop(gone)
            for other, odds in sums.pop(gone).items():
                del sums[other][gone]
                if other != kept:
                    sums[kept][other] = sums[other][kept] = total = sums[kept].get(other, 0) + odds
                    if total > 0:
                        heapq.heappush(queue, (-total, kept, other))
        return sorted(map(sorted, members.values()))

    def edges(self, link: Link, chosen: Array) -> Iterator[tuple[int, int, float]]:
        """Return the source, the target and the log-odds of each `chosen` edge."""
        columns = self.sources, self.targets, self.links[:, link]
        return zip(*(column[chosen].tolist() for column in columns), strict=True)

    def is_a(self, role: Role, lines: Sequence[int]) -> bool:
        """Whether most of the evidence on these lines is for that role."""
        return bool(self.roles[lines, role].sum() > 0)


@cache
def _weights() -> dict[str, Array]:
    data = resources.files(__package__).joinpath("layout.npz").read_bytes()
    return {name: value.astype(np.float32) for name, value in np.load(io.BytesIO(data)).items()}


def forward(graph: Graph, weights: dict[str, Array]) -> tuple[Array, Array]:
    """Return the log-odds of the roles and of the links, as `training/order/network.py` does."""

    def linear(name: str, values: Array) -> Array:
        return np.asarray(values @ weights[f"{name}.weight"].T + weights[f"{name}.bias"])

    def normed(values: Array) -> Array:
        return np.asarray(values / np.sqrt(np.mean(values**2, 1, keepdims=True) + 1e-6))

    nodes, edges = normed(linear("nodes", graph.nodes)), linear("edges", graph.edges).clip(0)
    linked, starts = np.unique(graph.sources, return_index=True)
    for n in range(sum(name.endswith("update.bias") for name in weights)):
        source, target = np.hsplit(linear(f"rounds.{n}.ends", nodes), 2)
        messages = linear(f"rounds.{n}.edge", edges) + source[graph.sources] + target[graph.targets]
        messages, gathered = messages.clip(0), np.zeros_like(source)
        gathered[linked] = np.add.reduceat(messages, starts) if len(starts) else 0
        hidden = linear(f"rounds.{n}.gather", np.hstack([nodes, normed(gathered)])).clip(0)
        nodes, edges = normed(nodes + linear(f"rounds.{n}.update", hidden)), edges + messages
    return linear("role_head", nodes), linear("link_head", linear("pair", edges).clip(0))


def _share_a_box(page: PageBoxes, a: Array, b: Array) -> Array:
    """Whether two lines, one under the other, are all that rules enclose. They stay together."""
    left, right, y, _ = page.lines.T
    ruled, x = distances_to_rules(page.lines, page.horizontals, page.verticals), (left + right) / 2
    sides = np.column_stack([x - ruled.left, x + ruled.right, y - ruled.above, y + ruled.below])
    _, box, counts = np.unique(sides.round(2), axis=0, return_inverse=True, return_counts=True)
    is_pair = (np.max(ruled, 0) < FAR) & (counts[box] == 2)
    is_under = (abs(y[a] - y[b]) > 2 * LEVEL) & (left[a] < right[b]) & (left[b] < right[a])
    return np.asarray(is_pair[a] & (box[a] == box[b]) & is_under)


def predict(page: PageBoxes) -> Prediction:
    """Return the model's roles and links. A mutual link has the same odds both ways."""
    graph = page_graph(page)
    roles, links = (odds.clip(-MAX_ODDS, MAX_ODDS) for odds in forward(graph, _weights()))
    boxed = _share_a_box(page, graph.sources, graph.targets)
    links[boxed, Link.ROW] = MAX_ODDS * len(links)  # more than all others together
    links[boxed & (graph.sources < graph.targets), Link.NEXT] = MAX_ODDS + 1
    twins = np.lexsort((graph.sources, graph.targets))
    mutual = [Link.BLOCK, Link.TABLE, Link.ROW]
    links[:, mutual] = (links + links[twins])[:, mutual] / 2
    links[:, Link.BEFORE] = (links - links[twins])[:, Link.BEFORE] / 2
    return Prediction(roles, links, graph.sources, graph.targets)
