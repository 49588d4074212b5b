"""Points: against the matrix and a dense solver, at scale, under updates, and on one side."""

import importlib
import math
import multiprocessing
import resource
import sys
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy.optimize import linear_sum_assignment
from scipy.spatial import cKDTree
from scipy.spatial.distance import cdist

import evermatch as em
from benchmarks.reporting import (
    Table,
    best_times,
    duration,
    mean_ratio,
    ratio,
)
from benchmarks.weighted_peers import lemon_solve
from benchmarks.workloads import cost_workloads

EARTH_RADIUS = 6_371_008.8
EVENTS = 600
GROWTH = {
    "square": (10_000, 100_000),
    "unequal-squares": (10_000, 100_000),
    "scores": (10_000, 100_000),
    "cube": (10_000, 100_000, 1_000_000),
}
"""Points on the smaller side."""
LONGEST_PEER = 6.0
"""Seconds. A peer is also stopped once it has taken longer than another."""


def matrix_of(left: Any, right: Any, metric: str) -> Any:
    if metric != "haversine":
        return cdist(left, right, metric)
    vectors = [  # several times quicker than the usual formula on every pair
        np.c_[np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)] / 2
        for north, east in (np.radians(left).T, np.radians(right).T)
    ]
    return 2 * EARTH_RADIUS * np.arcsin(cdist(*vectors))


def by_scipy(costs: Any) -> float:
    return float(costs[linear_sum_assignment(costs)].sum())


def by_lapcpp(costs: Any) -> float:
    _, rows, columns = importlib.import_module("lapcpp").lapjv(costs, extend_cost=True)
    return float(costs[rows, columns].sum())


def by_lap1015(costs: Any) -> float:
    solvers = importlib.import_module("py_lap_solver.solvers").Solvers
    columns = solvers.Lap1015Sequential.solve_single(costs)[: len(costs)]
    return float(costs[np.arange(len(costs)), columns].sum())


def by_pot(costs: Any) -> float:
    """One more row takes the columns that are to spare."""
    rows, columns = costs.shape
    supply = np.ones(rows)
    if rows < columns:
        supply, costs = np.r_[supply, columns - rows], np.r_[costs, np.zeros((1, columns))]
    return float(
        importlib.import_module("ot").emd2(supply, np.ones(columns), costs, numItermax=10**9)
    )


PEERS = {"lapcpp": by_lapcpp, "LAP1015": by_lap1015, "POT": by_pot, "SciPy": by_scipy}


def timed(work: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    result = work()
    return time.perf_counter() - start, result


def in_child(work: Callable[[], Any], cap: float | None) -> Any:
    """None after `cap` seconds."""
    ours, theirs = multiprocessing.Pipe()
    child = multiprocessing.get_context("fork").Process(target=lambda: theirs.send(work()))
    child.start()
    theirs.close()
    try:
        return ours.recv() if ours.poll(cap) else None
    finally:
        child.kill()
        child.join()


def installed_peers() -> dict[str, Callable[[Any], float]]:
    peers = {}
    for name, solve in PEERS.items():
        try:
            solve(np.eye(2))
            peers[name] = solve
        except ImportError:
            print(f"\n{name} is left out: it is not installed.")
    return peers


def against_dense(n: int = 3000) -> Table:
    rows, ratios, peers, sets = [], [], installed_peers(), cost_workloads().POINTS
    for name, (points, metric) in sets.items():
        left, right = points(n)
        solve = partial(em.PointAssignment, left, right, metric=metric)
        ours, matrix = best_times(solve, partial(matrix_of, left, right, metric), rounds=3)
        costs, total = matrix_of(left, right, metric), solve().total_weight
        best, fastest = LONGEST_PEER, "none: all were stopped"
        for peer, by_peer in peers.items():
            outcome = in_child(partial(timed, partial(by_peer, costs)), best + 0.1)
            if outcome and outcome[0] < best:
                assert math.isclose(outcome[1], total, rel_tol=1e-7), (name, peer, outcome, total)
                best, fastest = outcome[0], peer
        ratios.append((matrix + best) / ours)
        times = map(duration, (ours, matrix, best))
        rows.append([name, f"{len(left):,} x {len(right):,}", *times, fastest, ratio(ratios[-1])])
    rows.append(["geometric mean", *[""] * 5, mean_ratio(ratios)])
    header = ["points", "size", "ours", "the matrix", "its solve", "by", "gain on both"]
    return Table("A solve, against the matrix and the fastest dense solver", header, rows)


def solve_once(name: str, n: int) -> tuple[float, float]:
    """Seconds, and the growth of the peak memory in bytes a point."""
    points, metric = cost_workloads().POINTS[name]
    left, right = points(n)
    em.PointAssignment([0], [1])
    before = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    seconds, _ = timed(partial(em.PointAssignment, left, right, metric=metric))
    growth = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss - before
    return seconds, growth * (1 if sys.platform == "darwin" else 1024) / (len(left) + len(right))


def growth() -> Table:
    """It runs first in its suite, while the process is small."""
    cost_workloads()
    rows = []
    for name, sizes in GROWTH.items():
        seconds, memory = np.transpose(
            [in_child(partial(solve_once, name, n), None) for n in sizes]
        )
        rows.append([name, f"{memory[-1]:,.0f}", *map(duration, seconds)])
    header = ["points", "bytes a point", *(f"{n:,}" for n in max(GROWTH.values(), key=len))]
    return Table("One solve, by the points on the smaller side", header, rows)


def event_times(fleet: Any, sides: list[Any], sizes: list[int], count: int) -> Any:
    """A point of either side arrives, leaves or moves, by lot, to a place after `sizes`."""
    rng, seconds = np.random.default_rng(0), []
    live = [list(range(size)) for size in sizes]
    for event in range(count):
        side, kind = rng.integers(2), rng.choice(["arrives", "leaves", "moves"])
        name, fresh = ("left", "right")[side], sizes[side] + event
        if kind == "leaves":
            leaving = live[side].pop(rng.integers(len(live[side])))
            update = partial(getattr(fleet, f"remove_{name}"), leaving)
        else:
            label = fresh if kind == "arrives" else live[side][rng.integers(len(live[side]))]
            live[side] += [fresh] * (kind == "arrives")
            update = partial(getattr(fleet, f"add_{name}"), label, sides[side][fresh])
        seconds.append(timed(update)[0])
    return np.array(seconds)


def events(n: int = 10_000) -> Table:
    rows, module = [], cost_workloads()
    sets = {x: module.POINTS[x] for x in ("square", "unequal-squares", "cube", "scores")}
    spare = lambda n: (module.uniform(n, 2), module.uniform(n + n // 5, 2, seed=2))  # noqa: E731
    sets["square, a fifth to spare"] = spare, "euclidean"
    for name, (points, metric) in sets.items():
        sides, sizes = points(n + EVENTS), list(map(len, points(n)))
        first = (side[:size] for side, size in zip(sides, sizes, strict=True))
        solve = partial(em.PointAssignment, *first, metric=metric)
        [whole] = best_times(solve, rounds=2)
        seconds = event_times(solve(), sides, sizes, EVENTS)
        figures = seconds.mean(), *np.quantile(seconds, [0.5, 0.99])
        rows.append([name, *map(duration, (*figures, whole)), f"{whole / seconds.mean():,.0f}"])
    header = ["points", "mean event", "median", "99%", "our solve", "events per solve"]
    return Table(f"A point arrives, leaves or moves, at {n:,} a side", header, rows)


def one_side() -> list[list[str]]:
    import networkx as nx

    towns = np.concatenate(cost_workloads().towns(6755))
    nearest = cKDTree(towns).query(towns, range(2, 12))[1]
    ends = np.unique(np.sort(np.c_[np.arange(nearest.size) // 10, nearest.ravel()]), axis=0)
    lengths = np.hypot(*(towns[ends[:, 0]] - towns[ends[:, 1]]).T).round().astype(np.int64)
    lemon, _ = lemon_solve(np.c_[ends, lengths], "size-then-cost", 3)
    [ours] = best_times(partial(em.PointMatching, towns), rounds=3)
    name = f"`PointMatching`, {len(towns):,} towns"
    rows = [[name, duration(ours), "LEMON on the 10 nearest", duration(lemon), ratio(lemon / ours)]]

    some = towns[:1000]
    [ours] = best_times(partial(em.PointMatching, some))
    graph, costs = nx.Graph(), cdist(some, some)
    graph.add_weighted_edges_from((u, v, costs[u, v]) for u in range(1000) for v in range(u))
    cap = 2000 * ours  # it takes minutes
    outcome = in_child(partial(timed, partial(nx.min_weight_matching, graph)), cap)
    over, theirs = ("", outcome[0]) if outcome else ("over ", cap)
    peer = "NetworkX on all pairs", over + duration(theirs), over + ratio(theirs / ours)
    return [*rows, ["`PointMatching`, 1,000 towns", duration(ours), *peer]]


def others() -> Table:
    rows = one_side()
    for n in (1000, 3000):
        left, right = np.random.default_rng(1).random((2, n, 64))
        ours, theirs = best_times(
            partial(em.PointAssignment, left, right),
            lambda left=left, right=right: by_scipy(cdist(left, right)),  # type: ignore[misc]
            rounds=2,
        )
        peer = "cdist and SciPy", duration(theirs), ratio(theirs / ours)
        rows.append([f"64 dimensions, {n:,} a side", duration(ours), *peer])
    header = ["points", "ours", "peer", "its time", "gain"]
    return Table("One side, and many dimensions", header, rows)
