"""What a user of NetworkX, or of a type checker, tries first."""

import pickle
import random

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from support import assert_guarantee, check_invariants, churn, every_configuration, track, unordered

import evermatch as em

CLASSES = pytest.mark.parametrize("cls", [em.DynamicMatching, em.BipartiteMatching])


@CLASSES
def test_the_graph_reads_as_in_networkx(cls):
    m = cls()
    m.apply(list(churn(0, 60, 400, 1500, "skewed")))
    graph = m.to_networkx()
    assert list(m) == list(graph) and all(node in m for node in graph)
    for node in graph:
        assert sorted(m.neighbors(node)) == sorted(graph[node])
        assert m.degree(node) == graph.degree(node)
    m.remove_nodes_from(node for node in m if m.degree(node) % 2)
    graph.remove_nodes_from([node for node in graph if graph.degree(node) % 2])
    assert nx.utils.graphs_equal(nx.Graph(m.to_networkx().edges), nx.Graph(graph.edges))
    m.verify()


def test_nodes_of_two_sides_are_named_with_their_side():
    m = em.BipartiteMatching([(1, 2)])
    assert ("left", 1) in m and ("right", 2) in m
    assert not any(x in m for x in [("right", 1), 1, None, ("left", []), ["left", 1], (1, 2)])
    for method in (m.degree, m.neighbors, m.remove_if_isolated):
        with pytest.raises(em.LabelError, match='"left", label'):
            method(1)
    for method in (m.degree, m.neighbors):
        with pytest.raises(em.MissingNodeError):
            method(("right", 1))


@CLASSES
@pytest.mark.parametrize(
    "shape",
    [
        list,
        iter,
        np.array,
        lambda e: np.array(e, np.uint8),
        lambda e: sparse.coo_array((np.ones(len(e)), np.array(e).T), (6, 6)),
    ],
    ids=["list", "iterator", "array", "bytes", "sparse"],
)
def test_edges_come_and_go_in_any_shape(cls, shape):
    m = cls([(0, 1)])
    assert m.add_edges_from(shape([(0, 1), (2, 3), (4, 5)])).applied == 2
    report = m.remove_edges_from(shape([(2, 3), (0, 5)]))
    assert (report.applied, report.absent, m.pairs()) == (1, 1, [(0, 1), (4, 5)])


def test_bad_input_in_bulk_changes_nothing():
    m = em.DynamicMatching([(1, 2)])
    for call, argument in [
        (m.add_edges_from, [(3, 4), (5,)]),
        (m.remove_edges_from, [(1, 2), (None, 1)]),
        (m.add_nodes_from, [3, []]),
        (m.add_nodes_from, 3),
        (m.remove_nodes_from, [1, None]),
        (m.add_edges_from, em.BipartiteMatching([(7, 8)])),
    ]:
        with pytest.raises(em.EvermatchError):
            call(argument)
        assert (m.nodes(), m.edges()) == ([1, 2], [(1, 2)])


def test_only_an_isolated_node_is_removed_as_such():
    m = em.DynamicMatching([(1, 2), (3, 3)])
    assert [m.remove_if_isolated(v) for v in (1, 3, 3)] == [False, True, False]
    assert list(m) == [1, 2]


@CLASSES
def test_an_empty_matching_is_true(cls):
    assert cls() and list(cls()) == [] and isinstance(cls(), em.Matching)


@every_configuration
def test_a_copy_and_a_cleared_matching_go_on_by_themselves(config):
    m, edges = em.DynamicMatching(seed=3, **config), set()
    for update in m.replay(churn(1, 40, 60, 200)):
        track(edges, update)
    pairs, twin = m.changes().matched, m.copy()
    m.remove_node(m.nodes()[3])
    m.clear()
    assert (m.size, m.nodes(), m.number_of_edges()) == (0, [], 0)
    assert unordered(m.changes().unmatched) == unordered(pairs) == unordered(twin.pairs())
    assert (twin.options, twin.seed) == (m.options, 3)
    assert_guarantee(twin, edges)
    m.add_nodes_from("abc")
    assert list(m) == ["a", "b", "c"]
    edges = set()
    for update in m.replay(churn(2, 40, 60, 200)):
        track(edges, update)
        check_invariants(m)
    assert_guarantee(m, edges)


@CLASSES
@pytest.mark.parametrize("seed", range(10))
def test_a_trial_takes_back_a_clear(cls, seed):
    m = cls()
    m.apply(list(churn(seed, 50, 70, 300)))
    m.remove_nodes_from(random.Random(seed).sample(m.nodes(), 5))
    m.changes()
    before = m.nodes(), m.edges(), m.pairs()
    with m.trial():
        m.clear()
        m.apply(list(churn(seed + 1, 80, 70, 100)))
        m.verify()
    assert (m.nodes(), m.edges(), m.pairs()) == before and not m.changes()
    check_invariants(m)


def test_clearing_from_the_generator_that_feeds_apply():
    def updates():
        yield from churn(0, 30, 40, 100)
        m.clear()
        yield em.ADD, "a", "b"

    for algorithm in ("exact", "lookahead"):
        m = em.DynamicMatching(algorithm=algorithm)
        m.apply(updates())
        assert m.has_edge("a", "b")
        m.verify()


def test_a_class_with_label_types_is_the_class():
    class Local:
        pass

    class Roster(em.BipartiteMatching[str, int]):
        pass

    assert Roster([("ann", 1)]).right_of("ann") == 1
    twin = pickle.loads(pickle.dumps(em.DynamicMatching[Local]([(1, 2)])))
    assert (type(twin), twin.pairs()) == (em.DynamicMatching, [(1, 2)])


def test_a_caller_may_keep_a_seed_of_its_own():
    m = em.DynamicMatching(seed=4)
    assert m.seed == 4
    m.seed = "mine"
    assert m.copy().seed == "mine"
