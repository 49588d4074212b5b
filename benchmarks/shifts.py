"""The loop of examples/shifts.py at 20,000 nodes, against solving again with SciPy."""

import random
import time
from functools import partial
from statistics import mean

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching

import evermatch as em
from benchmarks.reporting import (
    Table,
    best_times,
    duration,
    ratio,
)

NODES = 20_000
CHOICES = 5
EVENTS = 20_000
RESOLVES = 20


def against_scipy() -> Table:
    rows = []
    for workers in (11_000, 10_000, 9000):
        ours, peer = _measure(workers, NODES - workers)
        name = f"{workers:,} workers, {NODES - workers:,} shifts"
        rows.append([name, duration(ours), duration(peer), ratio(peer / ours)])
    header = ["rota", "an event", "SciPy's solve", "gain"]
    return Table("Shifts and workers", header, rows)


def _measure(workers: int, shifts: int) -> tuple[float, float]:
    """Seconds per change. SciPy is timed on a sample of states, from a ready-made matrix."""
    rng = random.Random(0)
    graph = [(s, w) for w in range(workers) for s in rng.sample(range(shifts), CHOICES)]
    rota = em.BipartiteMatching(graph, stable=True)
    for shift in range(shifts):
        rota.add_left(shift)
    rota.changes()
    seconds, resolves = 0.0, []
    for _ in range(RESOLVES):
        events = [_event(rng, workers, shifts) for _ in range(EVENTS // RESOLVES // 2)]
        start = time.perf_counter()
        for is_worker, node, edges in events:
            (rota.remove_right if is_worker else rota.remove_left)(node)
            rota.changes()
            for shift, worker in edges:
                rota.add_edge(shift, worker)
            rota.changes()
        seconds += time.perf_counter() - start
        ends = np.array(rota.edges(), np.int32).T
        matrix = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), (shifts, workers))
        assert (maximum_bipartite_matching(matrix) >= 0).sum() == rota.size
        resolves += best_times(partial(maximum_bipartite_matching, matrix), rounds=1)
    return seconds / EVENTS, mean(resolves)


def _event(rng: random.Random, workers: int, shifts: int) -> tuple[bool, int, list]:
    """Somebody leaves, and a newcomer with other choices takes the number."""
    if rng.random() < 0.5:
        worker = rng.randrange(workers)
        return True, worker, [(shift, worker) for shift in rng.sample(range(shifts), CHOICES)]
    shift = rng.randrange(shifts)
    return False, shift, [(shift, worker) for worker in rng.sample(range(workers), CHOICES)]
