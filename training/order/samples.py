"""A generated layout as the model's input, with its true roles and links."""

from typing import NamedTuple

import numpy as np

from ocrmypdf_lineclean.core.arrays import Array
from ocrmypdf_lineclean.layout.graph import LEVEL, Graph, PageBoxes, page_graph
from ocrmypdf_lineclean.layout.model import Link, Role
from synthetic.boxes.canvas import Canvas


class Sample(NamedTuple):
    graph: Graph
    roles: Array  # (lines, roles)
    links: Array  # (edges, links)


def page_boxes(page: Canvas) -> tuple[PageBoxes, Array]:
    """Return what the model is shown, and each of its lines' number in the reading order."""
    ranks = np.argsort([line.baseline for line in page.lines], kind="stable")
    lines = [page.lines[n] for n in ranks]
    rules = (np.reshape(r, (-1, 3)) for r in (page.horizontals, page.verticals, page.leaders))
    boxes = np.array([(line.left, line.right, line.baseline, line.height) for line in lines])
    shades = np.array([line.shade for line in lines])
    return PageBoxes(boxes, [line.text for line in lines], shades, *rules), ranks


def sample(page: Canvas) -> Sample:
    boxes, ranks = page_boxes(page)
    lines, graph = [page.lines[n] for n in ranks], page_graph(boxes)
    block, label, table, is_stray = (
        np.array([getattr(line, tag) for line in lines])
        for tag in ("block", "label", "table", "is_stray")
    )
    roles = np.array([[line.role is role for role in Role] for line in lines])
    roles[:, Role.CELL] = table > 0
    (first, last), a, b = np.array([line.rows for line in lines]).T, graph.sources, graph.targets
    # A stray mark is read where it stands, and the text runs on past it.
    ranks = np.argsort(np.argsort(np.where(is_stray, len(ranks), ranks)))
    x, y = boxes.lines[:, 0], boxes.lines[:, 2]
    stands_before = np.where(abs(y[b] - y[a]) < LEVEL, x[a] < x[b], y[a] < y[b])
    has_stray, in_table = is_stray[a] | is_stray[b], (table[a] == table[b]) & (table[a] > 0)
    links = {
        Link.NEXT: (ranks[b] == ranks[a] + 1) & ~has_stray,
        Link.BEFORE: np.where(has_stray, stands_before, ranks[a] < ranks[b]),
        Link.BLOCK: block[a] == block[b],
        Link.TABLE: in_table,
        Link.ROW: in_table & (first[a] <= last[b]) & (first[b] <= last[a]),
        Link.VALUE: label[b] == block[a],
    }
    graph = graph._replace(edges=graph.edges.astype(np.float16))
    return Sample(graph, roles, np.column_stack([links[link] for link in Link]))


def batch(samples: list[Sample]) -> Sample:
    """Return them as one graph."""
    graphs = [sample.graph for sample in samples]
    starts = np.cumsum([0, *(len(graph.nodes) for graph in graphs[:-1])])
    graphs = [
        graph._replace(sources=graph.sources + start, targets=graph.targets + start)
        for graph, start in zip(graphs, starts, strict=True)
    ]
    roles, links = (np.vstack([sample[n] for sample in samples]) for n in (1, 2))
    return Sample(Graph(*map(np.concatenate, zip(*graphs, strict=True))), roles, links)
