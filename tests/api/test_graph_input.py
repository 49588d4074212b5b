"""Graphs in the containers that people hold."""

from collections import namedtuple
from dataclasses import make_dataclass

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from support import unordered

import evermatch as em

PATH = [("a", "b"), ("b", "c")]
Trip = namedtuple("Trip", "cost source target")
Link = make_dataclass("Link", ["v", "u"])
SQUARE = {"a": [0, 1, 0], "b": [1, 0, 1], "c": [0, 1, 0]}
GRAPHS = {
    "dict of lists": {"a": ["b"], "b": ("c",)},
    "dict of dicts": nx.to_dict_of_dicts(nx.Graph(PATH)),
    "adjacency view": nx.Graph(PATH).adj,
    "edge view": nx.Graph(PATH).edges,
    "edges with data": nx.Graph(PATH).edges(data=True),
    "a list of them": list(nx.MultiGraph(PATH).edges(keys=True, data=True)),
    "edges with a weight": nx.Graph(PATH).edges(data="weight"),
    "weights by edge": dict.fromkeys(PATH, 0.5),
    "attributes by edge": {edge: {"weight": 1} for edge in PATH},
    "records": [{"w": 1, "to": v, "from": u} for u, v in PATH],
    "records of two": ({"worker": u, "shift": v} for u, v in PATH),
    "named tuples": [Trip(1, u, v) for u, v in PATH],
    "data classes": [Link(v, u) for u, v in PATH],
    "columns": {"source": ["a", "b"], "target": ["b", "c"]},
    "wide frame": pd.DataFrame({"w": [1, 2], "source": ["a", "b"], "target": ["b", "c"]}),
    "indexed frame": pd.DataFrame(PATH, index=["e1", "e2"]),
    "lists in a frame": pl.DataFrame({"node": ["b"], "next": [["a", "c"]]}),
    "pandas matrix": pd.DataFrame(SQUARE, index=list(SQUARE)),
    "polars matrix": pl.DataFrame(SQUARE),
}


@pytest.mark.parametrize("kind", GRAPHS)
def test_a_path_in_any_container(kind):
    assert unordered(em.DynamicMatching(GRAPHS[kind]).edges()) == unordered(PATH)


def test_tuples_as_the_nodes_of_a_dict():
    m = em.DynamicMatching({(0, 0): [(0, 1)], (5, 5): []})
    assert (m.edges(), m.free_nodes()) == ([((0, 0), (0, 1))], [(5, 5)])


@pytest.mark.parametrize("width", [1, 2, 3, 5])
def test_a_boolean_matrix_of_any_width(width):
    matrix = np.eye(3, width, dtype=bool)
    pairs = [(n, n) for n in range(min(3, width))]
    for given in (matrix, matrix.tolist()):
        m = em.BipartiteMatching(given)
        assert (m.edges(), m.number_of_nodes()) == (pairs, 3 + width)
        assert em.maximum_matching(given, bipartite=width == 3) == set(pairs)
    assert em.DynamicMatching(~np.eye(2, dtype=bool)).edges() == [(0, 1)]


def test_a_directed_graph_is_tails_against_heads():
    m = em.BipartiteMatching(nx.DiGraph(PATH))
    assert (m.pairs(), m.left_nodes(), m.right_nodes()) == (PATH, ["a", "b"], ["b", "c"])


@pytest.mark.parametrize("yes, no", [(1, 0), (True, False), ("x", None), (0.5, np.nan)])
@pytest.mark.parametrize("days", [["Mon", "Tue"], ["early", "late", "night"]])
def test_a_labelled_grid(yes, no, days):
    people = ["Ann", "Bo", "Cy"]
    cells = {day: [yes if i == j else no for i in range(3)] for j, day in enumerate(days)}
    named = pd.DataFrame({"name": people, **cells})
    for frame in (named.set_index("name"), named, pl.from_pandas(named)):
        assert em.BipartiteMatching(frame).edges() == list(zip(people, days, strict=False))
        assert em.maximum_matching(frame) == set(zip(people, days, strict=False))


def test_integers_beyond_64_bits():
    frame = pl.DataFrame({"a": pl.Series([2**100, 1], dtype=pl.Int128), "b": [2, 3]})
    assert em.DynamicMatching(frame).pairs() == [(2**100, 2), (1, 3)]


@pytest.mark.parametrize(
    "graph",
    [
        {(0, 1): [3, 4]},
        {"a": "b"},
        {"worker": ["a", "b"], "shift": ["x", "x"]},
        [{"a": 1, "b": 2, "c": 3}],
        [{"op": "remove", "u": 1, "v": 2}],
        pd.DataFrame({"op": [0], "u": [1], "v": [2]}),
        pd.DataFrame([[3, 5], [4, 2]], index=["Ann", "Bo"], columns=["worker", "x"]),
        pd.DataFrame([[3, 5], [4, 2]], index=["e1", "e2"], columns=["a", "b"]),
        np.ones((2, 3), bool),
    ],
    ids=lambda graph: str(graph)[:20],
)
def test_what_may_mean_something_else_is_refused(graph):
    with pytest.raises(em.InputError):
        em.DynamicMatching(graph)
