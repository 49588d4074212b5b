"""Nodes that come and go, batches with many roots, and slacks of very different sizes."""

import math
import random
import sys
import threading
import time

import numpy as np
import pytest
from scipy.spatial import Delaunay, cKDTree
from support import check_invariants
from weighted_support import OBJECTIVES, Impatient, Model, weighted_churn

import evermatch as em

every_objective = pytest.mark.parametrize("objective", OBJECTIVES)


def nearest(points, new, live, k):
    lengths, found = cKDTree(points[live]).query(points[new], k)
    return [(1, new, live[i], int(1e4 * length)) for i, length in zip(found, lengths, strict=True)]


@pytest.mark.parametrize("cls", [em.WeightedMatching, Impatient])
@pytest.mark.parametrize(("nodes", "dimensions"), [(200, 2), (201, 2), (150, 1)])
def test_a_lobby_is_optimal_after_every_node_and_needs_one_search(cls, nodes, dimensions):
    rng, model = np.random.default_rng(0), Model("size-then-cost")
    points, live = rng.random((nodes + 25, dimensions)), list(range(nodes))
    for v in live:
        for update in nearest(points, v, live[:v] + live[v + 1 :], 8):
            model.track(*update)
    matching = cls(model.triples(), objective="size-then-cost")
    before = matching.counters
    for new in range(nodes, len(points)):
        gone = live.pop(rng.integers(nodes))
        matching.remove_node(gone)
        model.weights = {edge: w for edge, w in model.weights.items() if gone not in edge}
        model.assert_optimal(matching)
        arrival = nearest(points, new, live, 8)[::-1]  # each edge beats those before it
        matching.apply(np.array(arrival))
        for update in arrival:
            model.track(*update)
        live.append(new)
        model.assert_optimal(matching)
    assert matching.counters["solves"] == 1
    restarts = 2 if cls is Impatient else 1
    assert matching.counters["searches"] - before["searches"] < 1.5 * 50 * restarts
    matching.verify()


@every_objective
@pytest.mark.parametrize("weights", ["ties", "close"])
def test_batches_across_towns_are_optimal_without_a_solve(objective, weights):
    rng, model, matching = random.Random(0), Model(objective), Impatient(objective=objective)
    streams = [weighted_churn(town, 13, 30, 150, weights) for town in range(3)]
    updates = [
        (op, u + 13 * town, v + 13 * town, *weight)
        for turn in zip(*streams, strict=True)
        for town, (op, u, v, *weight) in enumerate(turn)
    ]
    batches = 0
    while updates:
        count = rng.choice((1, 1, 3, 9))
        batch, updates, batches = updates[:count], updates[count:], batches + 1
        matching.apply(batch)
        for update in batch:
            model.track(*update)
        model.assert_optimal(matching)
        matching.verify()
    assert matching.counters["solves"] < batches / 10


@every_objective
@pytest.mark.parametrize("cls", [em.WeightedMatching, Impatient])
@pytest.mark.parametrize(("rows", "columns"), [(0, 41), (9, 140)])
def test_nodes_with_many_edges_come_and_go_at_once(objective, cls, rows, columns):
    """A complete graph, or a complete bipartite one; each node has a leaf too."""
    rng, model = random.Random(0), Model(objective)
    matching = cls(objective=objective)
    for step in range(max(rows, 12) + 25):
        v = rng.randrange(-rows, 0) if rows else rng.randrange(columns)
        if v in matching:
            pairs = set(matching.pairs())
            with matching.trial():
                matching.remove_node(v)
            assert set(matching.pairs()) == pairs
            matching.remove_node(v)
            model.weights = {edge: w for edge, w in model.weights.items() if v not in edge}
        else:
            others = [u for u in (*range(columns), 1000 + step) if u != v]
            star = [(1, v, u, rng.randint(80, 100)) for u in others]
            matching.apply(np.array(star))
            for update in star:
                model.track(*update)
        model.assert_optimal(matching)
    matching.verify()


NUMBERS = {
    "floats": lambda rng: rng.random(),
    "nearly tied": lambda rng: 1 + rng.randint(0, 9) * 2.0**-50,
    "large integers": lambda rng: 2**52 + rng.randint(0, 300),
    "all magnitudes": lambda rng: rng.choice((-1, 1, 1)) * 10 ** rng.uniform(-2, 4),
    "rare giants": lambda rng: rng.randint(1, 5) * (2**45 if rng.random() < 0.01 else 1),
}


@every_objective
@pytest.mark.parametrize("numbers", NUMBERS)
def test_no_edge_is_missed_wherever_the_bits_of_its_slack_lie(objective, numbers):
    """The invariants are checked in exact arithmetic, and prove the optimum."""
    for seed, move_cost in enumerate((None, 0, math.inf)):
        matching = em.WeightedMatching(objective=objective)
        for count, update in enumerate(weighted_churn(seed, 61, 150, 330, NUMBERS[numbers])):
            matching.apply([update], trace=True)
            if move_cost is not None and count % 40 == 20:
                matching.anchor(move_cost=move_cost)
            if count > 150:
                check_invariants(matching)
        matching.verify()


def test_slacks_as_large_as_a_pair_bring_no_vertex_back_again_and_again():
    rng = np.random.default_rng(0)
    ends = (2000 * rng.random((6000, 2)) ** 3).astype(int)
    updates = np.column_stack([np.ones(6000, int), ends, rng.integers(1, 101, 6000)])
    matching = em.WeightedMatching(objective="size-then-weight")
    matching.apply(updates, trace=True)
    assert matching.counters["edges_scanned"] < 15 * len(updates)


def triangulation(nodes):
    points = np.random.default_rng(0).random((nodes, 2))
    corners = Delaunay(points).simplices
    ends = np.concatenate([corners[:, :2], corners[:, 1:], corners[:, ::2]])
    return np.column_stack([ends, np.hypot(*(points[ends[:, 0]] - points[ends[:, 1]]).T)])


def test_a_large_solve_makes_few_blossoms_and_few_passes():
    matching = em.WeightedMatching(triangulation(30_000), objective="size-then-cost")
    assert matching.counters["blossoms"] < 0.35 * 30_000
    assert matching.counters["edges_scanned"] < 25 * matching.number_of_edges()


def test_other_threads_run_during_a_solve():
    """With so long an interval, a thread loses the GIL only by giving it up."""
    graph, ticks = triangulation(20_000), 0
    solver = threading.Thread(
        target=em.max_weight_matching, args=[graph], kwargs={"objective": "size-then-cost"}
    )
    interval = sys.getswitchinterval()
    sys.setswitchinterval(100)
    try:
        solver.start()
        while solver.is_alive():
            ticks += 1
            time.sleep(0)
    finally:
        sys.setswitchinterval(interval)
    assert ticks > 100
