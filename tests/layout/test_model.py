"""The layout model on generated boxes that it was not trained on, and the use of its links."""

from itertools import pairwise

import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from ocrmypdf_lineclean.layout.graph import page_graph
from ocrmypdf_lineclean.layout.model import Link, Prediction, predict
from ocrmypdf_lineclean.layout.order import in_reading_order
from synthetic.boxes import generate
from training.order.samples import page_boxes


def test_most_lines_are_followed_by_their_true_successors():
    steps = []
    for seed in range(40):
        boxes, ranks = page_boxes(generate(("test", seed)))
        order = in_reading_order(
            [[n] for n in range(len(ranks))], predict(boxes), boxes.lines[:, :2]
        )
        steps += [ranks[b] - ranks[a] for (a,), (b,) in pairwise(order)]
    assert np.mean(np.equal(steps, 1)) > 0.88


@given(st.integers(0, 10**6))
def test_a_line_has_few_edges_and_each_has_its_twin(seed):
    graph = page_graph(page_boxes(generate(seed))[0])
    edges = {*zip(graph.sources.tolist(), graph.targets.tolist(), strict=True)}
    assert edges == {(b, a) for a, b in edges}
    assert len(edges) <= 26 * len(graph.nodes)
    assert np.isfinite(graph.nodes).all() and np.isfinite(graph.edges).all()


@given(st.integers(0, 10**6))
def test_whatever_the_model_says_each_line_comes_once(seed):
    graph, dice = page_graph(page_boxes(generate(seed))[0]), np.random.default_rng(seed)
    links, lines = dice.normal(0, 4, (len(graph.sources), len(Link))), range(len(graph.nodes))
    links[:, Link.ROW] += links[np.lexsort((graph.sources, graph.targets)), Link.ROW]
    prediction = Prediction(graph.nodes, links, graph.sources, graph.targets)
    units = in_reading_order(prediction.groups(Link.ROW, lines), prediction, graph.nodes[:, :2])
    assert sorted(line for unit in units for line in unit) == [*lines]


def test_no_line_is_chained_to_one_straight_above_it():
    sources, targets = np.array([0, 1]), np.array([1, 0])
    links = np.zeros((2, len(Link)))
    links[:, Link.NEXT] = -1, 8
    prediction = Prediction(np.zeros((2, 4)), links, sources, targets)
    assert in_reading_order([[0], [1]], prediction, np.array([(0, 20), (0, 20)])) == [[0], [1]]
    assert in_reading_order([[0], [1]], prediction, np.array([(30, 50), (0, 20)])) == [[1], [0]]


def test_no_line_is_chained_across_the_gutter_past_a_line_that_comes_between():
    # Line 2 ends the left column. The right one has lines 0 and 1.
    sources, targets = np.array([0, 0, 1, 1, 2, 2]), np.array([1, 2, 0, 2, 0, 1])
    links = np.zeros((6, len(Link)))
    links[:, Link.NEXT], links[:, Link.BEFORE] = (3, -8, -8, -8, -2, 6), (8, -8, -8, -8, 8, 8)
    prediction = Prediction(np.zeros((3, 4)), links, sources, targets)
    sides = np.array([(30, 50), (30, 50), (0, 20)])
    assert in_reading_order([[0], [1], [2]], prediction, sides) == [[2], [0], [1]]


def test_one_wrong_link_joins_no_two_groups():
    odds = {(0, 1): 6, (2, 3): 6, (1, 2): 2, (0, 2): -3, (1, 3): -3}
    edges = sorted([*odds.items(), *(((b, a), value) for (a, b), value in odds.items())])
    sources, targets = np.array([pair for pair, _ in edges]).T
    links = np.array([[value] * len(Link) for _, value in edges], float)
    prediction = Prediction(np.zeros((4, 4)), links, sources, targets)
    assert prediction.groups(Link.ROW, range(4)) == [[0, 1], [2, 3]]
