import sys

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pytest
from scipy import sparse
from scipy.sparse.csgraph import structural_rank

import evermatch as em


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_networkx_graphs_lose_direction_repeats_and_loops(kind):
    graph = kind([("a", "b"), ("b", "a"), ("b", "c"), ("c", "c"), ("c", "d")])
    graph.add_node("alone")
    m = em.DynamicMatching(graph)
    assert (m.nodes(), m.number_of_edges(), m.size) == (list(graph), 3, 2)
    assert len(em.maximum_matching(graph)) == 2


def test_networkx_accepts_what_comes_out():
    graph = nx.petersen_graph()
    m = em.DynamicMatching(graph)
    assert nx.is_perfect_matching(graph, m.pairs())
    assert nx.is_perfect_matching(graph, em.maximum_matching(graph))
    back = m.to_networkx()
    assert nx.utils.edges_equal(back.edges, graph.edges)
    assert nx.utils.edges_equal([e for *e, on in back.edges(data="matched") if on], m.pairs())


def test_bipartite_networkx_graphs_go_by_their_attribute():
    graph = nx.complete_bipartite_graph(2, 3)
    m = em.BipartiteMatching(graph)
    assert (m.left_nodes(), m.right_nodes(), m.size) == ([0, 1], [2, 3, 4], 2)
    assert em.BipartiteMatching(m.to_networkx()).number_of_edges() == 6
    graph.add_edge(0, 1)
    with pytest.raises(em.InputError, match="same side"):
        em.BipartiteMatching(graph)
    with pytest.raises(em.InputError, match="attribute bipartite"):
        em.BipartiteMatching(nx.path_graph(2))


@pytest.mark.parametrize("kind", [sparse.csr_array, sparse.coo_array, sparse.csc_matrix])
def test_a_stored_zero_is_an_edge(kind):
    matrix = kind(sparse.coo_array(([0.0, 1.0, 5.0], ([0, 2, 3], [1, 3, 3])), shape=(5, 5)))
    m = em.DynamicMatching(matrix)
    assert (m.nodes(), m.pairs()) == (list(range(5)), [(0, 1), (2, 3)])
    assert em.maximum_matching(matrix) == {(0, 1), (2, 3)}


@pytest.mark.parametrize("shape", [(60, 60), (40, 70)])
def test_biadjacency_matrices_give_the_structural_rank(shape):
    matrix = sparse.random(*shape, density=0.03, format="csr", random_state=0)
    m = em.BipartiteMatching(matrix)
    pairs = em.maximum_matching(matrix, bipartite=shape[0] == shape[1])
    assert m.size == len(pairs) == structural_rank(matrix)
    assert all(matrix[row, column] for row, column in [*pairs, *m.pairs()])
    assert m.number_of_nodes() == sum(shape)


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_frames(frame):
    big = 2**62 + 1
    assert em.DynamicMatching(frame({"a": [1, big], "b": [2, 3]})).pairs() == [(1, 2), (big, 3)]
    assert em.BipartiteMatching(frame({"a": [big], "b": ["x"]})).pairs() == [(big, "x")]
    assert em.DynamicMatching(frame({"a": [big], "b": [0.5]})).pairs() == [(big, 0.5)]
    with pytest.raises(em.InputError, match="missing values"):
        em.DynamicMatching(frame({"a": [1, None], "b": [2, 3]}))
    with pytest.raises(em.InputError, match="two columns"):
        em.DynamicMatching(frame({"a": [1], "b": [2], "weight": [3]}))


@pytest.mark.parametrize(
    "graph",
    [
        "ab",
        ["ab"],
        [(1, 2, 3)],
        5,
        np.eye(3),
        np.array([[1, np.nan]]),
        sparse.coo_array((2, 3)),
        sparse.coo_array((10**12, 10**12)),
    ],
    ids=lambda graph: type(graph).__name__,
)
def test_what_is_no_graph(graph):
    with pytest.raises(em.InputError):
        em.DynamicMatching(graph)


def test_a_missing_extra_names_its_install_command(monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(em.MissingExtraError, match=r"pip install 'evermatch\[networkx\]'"):
        em.DynamicMatching([(1, 2)]).to_networkx()
