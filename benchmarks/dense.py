"""`evermatch.dense` against the fastest of SciPy, lapcpp, LAP1015 and POT, on one thread.

A peer is stopped once it is slower than the fastest so far. `python -m benchmarks.dense N KIND...`
measures some kinds of `matrices.py` at one size.
"""

import itertools
import multiprocessing
import signal
import statistics
import sys
import time
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import fastlap
import lapcpp
import numpy as np
import ot
import scipy.optimize
from py_lap_solver.solvers import Solvers

import evermatch as em
from benchmarks import workloads
from benchmarks.matrices import KINDS, Array
from benchmarks.reporting import (
    Table,
    best_times,
    duration,
    mean_ratio,
    ratio,
)
from evermatch import dense

SIZES = (1000, 4000)
KIND_SIZES = (200, 1000)
LEAST = 4
"""How many of the other kinds are listed, by their gain."""
FIRST_LIMIT = 0.05
"""Seconds that each peer gets at first. If none finishes, they all get four times as long."""
REPEATED_BELOW = 0.5
"""A peer that takes fewer seconds is timed again, in turns with ours."""


def by_lap1015(costs: Array) -> float:
    column_of = Solvers.Lap1015Sequential.solve_single(costs)
    return total(costs, (np.flatnonzero(column_of >= 0), column_of[column_of >= 0]))


def by_pot(costs: Array) -> float:
    ones = np.ones(len(costs))
    return float(ot.emd2(ones, ones, costs.astype(float, copy=False), numItermax=10**9))


PEERS: dict[str, Callable[[Array], float]] = {
    "lapcpp": lambda costs: lapcpp.lapjv(costs, extend_cost=True)[0],
    "LAP1015": by_lap1015,
    "POT": by_pot,
    "SciPy": lambda costs: total(costs, scipy.optimize.linear_sum_assignment(costs)),
}


def total(costs: Array, pairs: tuple[Array, Array]) -> float:
    return float(costs[pairs].sum(dtype=float))


def within(seconds: float, solve: Callable[[], float]) -> tuple[float, float] | None:
    """The time and the result, from a process that is ended if it takes longer."""

    def run() -> None:
        signal.setitimer(signal.ITIMER_REAL, seconds)
        start = time.perf_counter()
        result = solve()
        results.put((time.perf_counter() - start, result))

    context = multiprocessing.get_context("fork")
    results = context.SimpleQueue()
    process = context.Process(target=run)
    process.start()
    process.join()
    return None if process.exitcode else results.get()


def fastest_peer(costs: Array, ours: float, own_time: float) -> tuple[str, float]:
    """Of those that find our total."""
    names = [name for name in PEERS if name != "POT" or costs.shape[0] == costs.shape[1]]
    winner, limit = "", max(FIRST_LIMIT, 4 * own_time)
    while True:
        for name in names:
            if finished := within(limit, partial(PEERS[name], costs)):
                is_equal = np.isclose(finished[1], ours, rtol=1e-9)
                assert is_equal or name in ("LAP1015", "POT"), "only those two may be inexact"
                if is_equal and finished[0] < limit:
                    winner, limit = name, finished[0]
        if winner:
            return winner, limit
        limit *= 4


class Race(NamedTuple):
    peer: str
    theirs: float
    ours: float

    @classmethod
    def on(cls, costs: Array) -> "Race":
        solve = partial(dense.linear_sum_assignment, costs)
        (own,) = best_times(solve, rounds=3)
        peer, theirs = fastest_peer(costs, total(costs, solve()), own)
        if theirs < REPEATED_BELOW:
            again = best_times(solve, partial(PEERS[peer], costs), rounds=2)
            own, theirs = min(own, again[0]), min(theirs, again[1])
        return cls(peer, theirs, own)

    @property
    def gain(self) -> float:
        return self.theirs / self.ours

    def cells(self) -> list[str]:
        return [duration(self.ours), self.peer, ratio(self.gain)]


def from_matrix_gain(costs: Array) -> float:
    """That of `Assignment.from_matrix` on SciPy."""
    build = partial(em.Assignment.from_matrix, costs, objective="size-then-cost")
    (own,) = best_times(build, rounds=2)
    start = time.perf_counter()
    best = PEERS["SciPy"](costs)
    theirs = time.perf_counter() - start
    assert np.isclose(build().total_weight, best, rtol=1e-9)
    return theirs / own


def reference() -> Table:
    rows, gains = [], []
    for name, make in workloads.cost_workloads().MATRICES.items():
        first, second = (Race.on(make(n)) for n in SIZES)
        gains.append((first.gain, second.gain, from_matrix_gain(make(SIZES[0]))))
        rows.append([name, *first.cells(), *second.cells(), ratio(gains[-1][2])])
    means = [mean_ratio(column) for column in zip(*gains, strict=True)]
    rows.append(["geometric mean", "", "", means[0], "", "", *means[1:]])
    header = ["matrix", *(x for n in SIZES for x in (f"ours, n = {n:,}", "fastest peer", "gain"))]
    return Table("Reference matrices", [*header, "`from_matrix` on SciPy"], rows)


def kinds(sizes: Sequence[int] = KIND_SIZES, names: Sequence[str] = ()) -> Table:
    rows = []
    for n in sizes:
        races = {name: Race.on(KINDS[name](np.random.default_rng(2), n)) for name in names or KINDS}
        listed = names or sorted(races, key=lambda name: races[name].gain)[:LEAST]
        rows += [[name, f"{n:,}", *races[name].cells()] for name in listed]
        mean = mean_ratio(race.gain for race in races.values())
        rows.append([f"geometric mean of all {len(races)}", f"{n:,}", "", "", mean])
    return Table("Other kinds of matrix", ["matrix", "n", "ours", "fastest peer", "gain"], rows)


def each(solve: Callable[[Array], Any], matrices: Any) -> Callable[[], list[Any]]:
    return lambda: [solve(costs) for costs in matrices]


def small() -> Table:
    makers: list[Callable[..., Array]] = [lambda rng, n: rng.random((n, n))]
    makers += map(KINDS.get, ("tracking", "integers-1000", "constant", "rank-1", "line", "tall"))
    columns = {}
    for n in (3, 5, 10, 30, 100):
        calls, gains = [], []
        for make in makers:
            matrices = [make(np.random.default_rng(seed), n) for seed in range(1500 // n)]
            solvers = dense.linear_sum_assignment, scipy.optimize.linear_sum_assignment
            own, theirs = best_times(*(each(solve, matrices) for solve in solvers))
            calls.append(own / len(matrices))
            gains.append(theirs / own)
        call = duration(statistics.geometric_mean(calls))
        columns[f"n = {n}"] = call, mean_ratio(gains), ratio(min(gains))
    names = "a call, geometric mean", "gain on SciPy, geometric mean", "lowest gain"
    rows = list(zip(names, *columns.values(), strict=True))
    return Table("Small matrices", [f"{len(makers)} kinds of matrix", *columns], rows)


def many(ranked: int = 200) -> Table:
    matrices = np.random.default_rng(2).random((10_000, 30, 30))
    solvers = [partial(dense.solve_many, matrices, threads=threads) for threads in (1, 2)]
    loop, *ours = best_times(each(lapcpp.lapjv, matrices), *solvers)
    cases = [
        (f"`solve_many`, 10,000 of 30 x 30, {threads}", own, "a loop over lapcpp", loop)
        for threads, own in zip(("one thread", "two threads"), ours, strict=True)
    ]
    costs = np.random.default_rng(2).random((100, 100))

    def best() -> list[float]:
        return [found[0] for found in itertools.islice(dense.best_assignments(costs), ranked)]

    start = time.perf_counter()
    totals = [found[0] for found in fastlap.solve_lap_kbest(costs, ranked)]
    theirs, (own,) = time.perf_counter() - start, best_times(best)
    assert np.allclose(best(), totals, rtol=1e-9)
    cases.append((f"`best_assignments`, {ranked} of 100 x 100", own, "fastlap", theirs))
    rows = [[call, duration(own), peer, ratio(theirs / own)] for call, own, peer, theirs in cases]
    return Table("Many matrices, and many answers", ["call", "ours", "peer", "gain"], rows)


if __name__ == "__main__":
    print(kinds([int(sys.argv[1])], sys.argv[2:]))
