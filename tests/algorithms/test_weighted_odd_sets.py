"""Sparse graphs with size first: a large odd part, and a fringe that it can take vertices from."""

import math
import random

import numpy as np
import pytest
from support import check_invariants
from weighted_support import OBJECTIVES, WEIGHTS, Impatient, Model, weighted_churn

import evermatch as em

every_objective = pytest.mark.parametrize("objective", OBJECTIVES)


def heavy_tailed(rng):
    return int(10 * rng.paretovariate(1))


def fringed_edge(rng, nodes):
    """The low nodes are well connected, and many of the high ones are leaves."""
    while True:
        u, v = int(nodes * rng.random() ** 3), int(nodes * rng.random() ** 1.5)
        if u != v:
            return u, v


def change(rng, model, nodes, edges, draw):
    """An update that keeps the number of edges near `edges`."""
    if len(model.weights) > edges:
        return 0, *rng.choice(list(model.weights))
    if model.weights and rng.random() < 0.25:
        return 1, *rng.choice(list(model.weights)), draw(rng)
    return 1, *fringed_edge(rng, nodes), draw(rng)


@every_objective
@pytest.mark.parametrize("draw", [heavy_tailed, WEIGHTS["close"], WEIGHTS["ties"]])
@pytest.mark.parametrize(("nodes", "seeds"), [(14, 6), (45, 4), (250, 1)])
def test_every_state_is_optimal(objective, draw, nodes, seeds):
    dummies = 0
    for seed in range(seeds):
        rng, model = random.Random(seed), Model(objective)
        for _ in range(2 * nodes):
            model.track(1, *fringed_edge(rng, nodes), draw(rng))
        matching = Impatient(model.triples(), objective=objective, stable=seed == 3)
        for _ in range(130):
            roll, v = rng.random(), rng.choice(list(matching.nodes()))
            if roll < 0.04:
                matching.remove_node(v)
                model.priorities.pop(v, None)
                model.weights = {edge: w for edge, w in model.weights.items() if v not in edge}
            elif roll < 0.12 * (seed % 2):
                model.priorities[v] = draw(rng) - draw(rng)
                matching.set_priority(v, model.priorities[v])
            else:
                update = change(rng, model, nodes, 1.7 * nodes, draw)
                matching.apply([update], trace=True)
                model.track(*update)
            model.assert_optimal(matching)
        matching.verify()
        dummies += matching.counters["floor_blossoms"]
    assert dummies


@every_objective
@pytest.mark.parametrize("move_cost", [0, 0.25, math.inf])
def test_exits_follow_pins_anchors_and_trials(objective, move_cost):
    for seed in range(3):
        rng, model, matching = random.Random(seed), Model(objective), Impatient(objective=objective)
        for step in range(200):
            update = change(rng, model, 30, 50, heavy_tailed)
            model.track(*update)
            matching.apply([update], trace=True)
            if step % 7 == 0:
                matching.anchor(move_cost=move_cost)
            if step % 23 == 0 and matching.size:
                matching.pin(*rng.choice(matching.pairs()))
            if step % 11 == 0:
                pairs = set(matching.pairs())
                with matching.trial():
                    matching.remove_node(update[1])
                assert set(matching.pairs()) == pairs
            check_invariants(matching)
            matching.verify()


def cliques_of_authors(rng, authors):
    """Each paper joins two to four authors, some of whom write many."""
    edges = {}
    for _ in range(authors):
        team = {int(authors * rng.random() ** 1.6) for _ in range(rng.randint(2, 4))}
        edges |= {(u, v): heavy_tailed(rng) for u in team for v in team if u < v}
    return [(*edge, weight) for edge, weight in edges.items()]


@pytest.mark.parametrize("objective", OBJECTIVES[1:])
def test_no_giant_blossom_is_built_again_and_again(objective):
    rng = random.Random(0)
    edges = cliques_of_authors(rng, 6000)
    rng.shuffle(edges)
    absent, present = edges[: len(edges) // 5], edges[len(edges) // 5 :]
    matching = em.WeightedMatching(present, objective=objective)
    before, updates = matching.counters, []
    for leaving, coming in zip(present, absent[:2000], strict=False):
        updates += [(0, *leaving), (1, *coming)]
    matching.apply(np.array(updates), trace=True)
    matching.verify()
    assert matching.counters["blossoms"] - before["blossoms"] < 3 * len(updates)
    assert matching.counters["edges_scanned"] - before["edges_scanned"] < 1200 * len(updates)


@pytest.mark.parametrize("algorithm", ["exact", "anand"])
def test_the_total_is_right_however_seldom_it_is_read(algorithm):
    rng, matching = random.Random(0), em.WeightedMatching(algorithm=algorithm)
    for op, u, v, *weight in weighted_churn(0, 20, 40, 2000, "close", matching=matching):
        if op:
            matching.add_edge(u, v, weight[0] + 0.5 * (rng.random() < 0.01))
        else:
            matching.remove_edge(u, v)
        if rng.random() < 0.1:
            assert matching.total_weight == sum(matching.weight(*pair) for pair in matching.pairs())
