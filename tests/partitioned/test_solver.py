"""The passes, on Dask frames in this process, against the in-memory solver and rustworkx."""

import itertools
import random

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from support import SHAPES, assert_matching, maximum_size, random_edge, unordered

import evermatch as em
from benchmarks import families
from evermatch.partitioned import bounds, sieves, solver
from evermatch.partitioned.batches import Batch


def frame(edges, parts=3, dtype="int64"):
    table = pd.DataFrame(np.array(edges, dtype).reshape(-1, 2), columns=["u", "v"])
    return dd.from_pandas(table, npartitions=parts)


@pytest.fixture
def cramped(monkeypatch):
    """One edge per list, and nothing carried over but what the proof of progress needs."""
    monkeypatch.setattr(sieves, "SAMPLE", 1)
    monkeypatch.setattr(sieves, "SHORTLIST", 1)
    monkeypatch.setattr(solver, "KEPT_PER_NODE", 0)
    monkeypatch.setattr(solver, "ALWAYS_KEPT", 0)


@pytest.mark.parametrize("bipartite", [False, True])
@pytest.mark.parametrize("shape", SHAPES)
def test_every_pass_brackets_the_maximum(cramped, shape, bipartite):
    for seed, (nodes, degree) in enumerate([(7, 2), (40, 1), (300, 1), (301, 2), (200, 5)]):
        rng = random.Random(seed)
        edges = [random_edge(rng, nodes, shape) for _ in range(nodes * degree)]
        general = [(u, ~v if bipartite else v) for u, v in edges]
        best, steps = maximum_size(general), []
        found = em.solve(frame(edges), bipartite=bipartite, verify=True, on_progress=steps.append)
        assert [step.passes for step in steps] == list(range(1, found.passes + 1))
        for step in steps:
            assert step.size <= best <= step.upper_bound
            pairs = [(u, ~v if bipartite else v) for u, v in step.pairs()]
            assert_matching(unordered(general), pairs, maximal=False)
        assert (found.size, found.proven, found.edges_read) == (best, True, len(edges))
        em.check_certificate(edges, found.pairs(), found.certificate())


@pytest.mark.parametrize("name", families.ORDINARY | families.HIDDEN)
def test_few_passes_and_few_edges(name, monkeypatch):
    monkeypatch.setattr(solver, "ALWAYS_KEPT", 0)
    edges, bipartite = families.make(name, 100_000)
    found = em.solve(frame(edges), bipartite=bipartite)
    assert found.size == len(em.maximum_matching(edges, bipartite=bipartite))
    assert found.passes <= (6 if name in families.ORDINARY else 15)
    assert found.edges_kept <= 16 * found.nodes


def test_it_ends_even_if_the_prices_mislead(cramped, monkeypatch):
    monkeypatch.setattr(solver, "prices", lambda _, mates, *rest: np.zeros_like(mates))
    edges, _ = families.make("triangular, the rows a clique", 600)
    assert len(em.maximum_matching(frame(edges, 1))) == maximum_size(edges.tolist())


def test_the_result_ignores_order_repeats_and_partitions():
    edges, _ = families.make("triangular band, as a general graph", 20_000)
    shuffled = np.random.default_rng(0).permutation(np.vstack([edges, edges[::3, ::-1]]))
    first, second = em.solve(frame(edges, 1)), em.solve(frame(shuffled, 19))
    assert first.passes == second.passes > 1 and first.edges_kept == second.edges_kept
    assert first.pairs() == second.pairs()


@pytest.mark.parametrize(
    ("ids", "dtype"),
    [
        ([-(2**63), -1, 0, 2**63 - 1], "int64"),
        ([0, 2**63, 2**63 + 1, 2**64 - 1], "uint64"),
        ([-128, 5, 6, 127], "int8"),
    ],
)
def test_any_integer_ids(ids, dtype):
    pairs = em.maximum_matching(frame(list(itertools.pairwise(ids)), 2, dtype), pairs=[ids[1:3]])
    assert unordered(pairs) == unordered([ids[:2], ids[2:]])


def test_ids_far_apart():
    edges, _ = families.make("triangular, the rows a clique", 20_000)
    spread = (edges << 40) - (1 << 45)
    spread[edges % 3 == 0] = edges[edges % 3 == 0] + 1
    found = em.solve(frame(spread), verify=True)
    assert found.size == len(em.maximum_matching(edges))
    em.check_certificate(spread, found.pairs(), found.certificate())


def test_a_call_that_is_repeated_loses_nothing():
    edges, _ = families.make("uniform", 20_000)
    first, rest = (Batch(*part.T, len(part)) for part in np.array_split(edges, 2))
    start = Batch(*edges[:1].T, 1)
    whole = sieves.Sample(start, False).sift([first, rest])
    sieve = sieves.Sample(start, False)
    sieve.sift([first, rest])  # the result is lost, but the lists are not
    merged = sieve.sift([sieve.sift([rest]), sieve.sift([first])])
    expected = unordered(zip(*whole[:2], strict=True))
    assert unordered(zip(*merged[:2], strict=True)) == expected and frozenset(edges[0]) in expected


def test_sides_of_different_types():
    table = pd.DataFrame({"u": [-1], "v": np.array([2**64 - 1], np.uint64)})
    assert em.maximum_matching(dd.from_pandas(table), bipartite=True) == {(-1, 2**64 - 1)}
    with pytest.raises(em.InputError, match="negative"):
        em.maximum_matching(dd.from_pandas(table))


def test_empty_graphs_and_loops():
    assert em.maximum_matching(frame([])) == em.maximal_matching(frame([(5, 5)])) == set()
    assert em.solve(frame([(5, 5)]), pairs=[(5, 5)], verify=True).nodes == 0
    assert em.maximum_matching(frame([(5, 5)]), bipartite=True) == {(5, 5)}


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"u": ["a", "b"], "v": ["c", "d"]}, "factorize"),
        ({"u": [1, 2], "v": pd.array([3, None], "Int64")}, "partition 1 .* 'v' has a missing"),
        ({"u": [1.0, 2.0], "v": [3, 4]}, "floats"),
        ({"u": [1, 2], "v": [3, 4], "w": [5, 6]}, "two columns"),
    ],
)
def test_bad_frames(columns, message):
    with pytest.raises(em.InputError, match=message):
        em.maximum_matching(dd.from_pandas(pd.DataFrame(columns), npartitions=2))


@pytest.mark.parametrize("later", [[(1, 2), (1, 3), (1, 9)], [(1, 2), (1, 3)]])
def test_edges_that_change_between_passes(later):
    versions = iter([[(1, 2), (1, 3), (1, 4)], later])
    edges = dd.from_map(lambda _: pd.DataFrame(next(versions)), [0], meta={0: int, 1: int})
    with pytest.raises(em.InputError, match="changed"):
        em.maximum_matching(edges)


def test_yesterdays_pairs_save_passes():
    edges, _ = families.make("triangular matrix", 100_000)
    before = em.solve(frame(edges), bipartite=True)
    gone = before.pairs()[200]
    today = np.vstack([edges[(edges != gone).any(axis=1)], [(-1, -1)]])
    after = em.solve(frame(today), bipartite=True, pairs=[*before.pairs(), (-7, -8)], verify=True)
    assert after.size == len(em.maximum_matching(today, bipartite=True))
    assert gone not in after.pairs() and after.passes <= 4 < before.passes
    assert em.solve(frame(edges), bipartite=True, pairs=before.pairs()).passes == 1


@pytest.mark.parametrize("wrap", [list, np.array, frame])
def test_pairs_to_start_from(wrap):
    ring = wrap([(0, 1), (1, 2), (2, 3), (3, 0), (7, 8), (8, 9)])
    for start in ([(0, 1), (2, 3), (8, 7)], [(1, 2), (0, 3), (8, 9)]):
        assert unordered(em.maximum_matching(ring, pairs=start)) == unordered(start)
    assert len(em.maximum_matching(ring, pairs=[(0, 2), (7, 9), (50, 51), (1, 1)])) == 3
    assert (0, 1) in em.maximum_matching(ring, pairs=[(1, 0), (0, 1)], bipartite=True)
    with pytest.raises(em.InputError, match="share the node 1"):
        em.maximum_matching(ring, pairs=[(0, 1), (1, 2)])


def test_eps_stops_early():
    edges, _ = families.make("triangular matrix", 100_000)
    exact, close = (em.solve(frame(edges), bipartite=True, eps=e, verify=True) for e in (None, 0.1))
    assert close.passes < exact.passes and not close.proven
    assert close.size < exact.size <= close.upper_bound <= 1.1 * close.size


def test_verify_catches_a_false_certificate(cramped, monkeypatch):
    honest = bounds.after_pass
    monkeypatch.setattr(bounds, "after_pass", lambda groups, e, nodes: honest(groups, e[:0], nodes))
    with pytest.raises(em.VerificationError, match="does not cover"):
        em.solve(frame(families.triangle(2000)), bipartite=True, verify=True)


def test_verify_catches_a_false_bound(monkeypatch):
    honest = bounds.from_nodes_alone
    monkeypatch.setattr(bounds, "from_nodes_alone", lambda nodes: honest(nodes)._replace(size=1))
    with pytest.raises(em.VerificationError, match="allows 2 pairs"):
        em.solve(frame([(0, 1), (0, 2), (0, 3)]), verify=True)


def test_verify_catches_a_false_pair(monkeypatch):
    monkeypatch.setattr(solver, "solve", lambda *_, start: (np.int32([1, 0, 3, 2]), []))
    with pytest.raises(em.VerificationError, match=r"\(12, 13\) is not an edge"):
        em.solve(frame([(10, 11), (10, 12), (10, 13)]), verify=True)
