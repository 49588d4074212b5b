import random

import numpy as np
import pytest
from support import check_invariants, maximum_size

import evermatch as em


def state(m):
    return m.nodes(), m.edges(), m.pairs()


def explore(m, rng, nodes, depth):
    for _ in range(rng.randrange(12 if depth else 60, 14 if depth else 61)):
        roll, u, v = rng.random(), rng.randrange(nodes), rng.randrange(nodes)
        if roll < 0.12 and depth < 3:
            before, commit = state(m), rng.random() < 0.3
            with m.trial() as trial:
                explore(m, rng, nodes, depth + 1)
                inside = state(m)
                if commit:
                    trial.commit()
            assert state(m) == (inside if commit else before)
        elif roll < 0.2 and u in m:
            m.remove_node(u)
        elif roll < 0.35 and m.size:
            m.remove_edge(*rng.choice(m.pairs()))
        elif roll < 0.4:
            m.decomposition()
        else:
            m.add_edge(u, v)
        check_invariants(m)
    assert m.size == maximum_size(m.edges())


@pytest.mark.parametrize("nodes", [8, 25, 200])
def test_random_nested_trials(any_budget, nodes):
    for seed in range(2000 // (nodes + 80)):
        rng = random.Random(seed)
        edges = [(rng.randrange(nodes), rng.randrange(nodes)) for _ in range(3 * nodes // 2)]
        explore(em.DynamicMatching(edges), rng, nodes, 0)


def test_an_exception_rolls_back_and_is_no_change():
    m = em.DynamicMatching([("a", "b"), ("b", "c")])
    before = state(m)
    m.changes()
    with pytest.raises(ZeroDivisionError), m.trial():
        m.remove_node("a")
        m.apply(np.array([[1, 5, 6]]))
        raise ZeroDivisionError
    assert state(m) == before and not m.changes()


def test_changes_taken_inside_a_trial_are_reversed_after_it():
    m = em.BipartiteMatching([(1, 1)])
    m.changes()
    with m.trial():
        m.remove_right(1)
        m.add_edge(1, "other")
        assert m.changes() == ([(1, "other")], [(1, 1)])
    assert m.changes() == ([(1, 1)], [(1, "other")])


def test_a_trial_that_is_not_open():
    m = em.DynamicMatching()
    with m.trial() as trial, pytest.raises(em.StateError), trial:
        pass
    with pytest.raises(em.StateError):
        trial.commit()


def test_the_cost_does_not_follow_the_size_of_the_graph():
    def work(nodes):
        m = em.DynamicMatching(np.random.default_rng(0).integers(0, nodes, (nodes, 2)))
        before = sum(m.counters.values())
        for pair in m.pairs()[:200]:
            with m.trial():
                m.remove_edge(*pair)
        return sum(m.counters.values()) - before

    assert work(128_000) < 2 * work(2000)
