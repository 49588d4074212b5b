"""`exact` against the peer's cheapest heuristic, on graphs with several parts, sides or layers."""

from collections.abc import Callable
from pathlib import Path
from statistics import geometric_mean

import numpy as np
from numpy.random import Generator

import evermatch as em
from benchmarks import shapes, workloads
from benchmarks.replay import Stream, race
from benchmarks.reporting import milliseconds, print_table, ratio

NODES = 40_000
PEER = ("peer:naive", "calls")
EXACT = ("exact", "apply")
STABLE = ("exact:stable=true", "apply")
SIDED = ("bipartite", "apply")
REFERENCE = ("grid-churn", "balanced-churn", "towns-churn", "two-bands", "almost-bipartite")
REFERENCE += ("towns-and-hub", "nearby-200k", "sparse-500k")

GROWING: dict[str, Callable[[int, Generator], shapes.Array]] = {
    "grid": lambda scale, _: shapes.lattice(141**2 * scale, shapes.SQUARE),
    "balanced": lambda scale, rng: shapes.market(20_000 * scale, 20_000 * scale, 7.5, rng),
    "towns": lambda scale, rng: shapes.towns(24_000 * scale, 8, rng, degree=16),
}
"""The graphs of three reference streams, at any multiple of their size."""


def saved(name: str, updates: shapes.Array, scratch: Path) -> Stream:
    np.save(scratch / "stream.npy", updates)
    return Stream(name, scratch / "stream.npy")


def left_first(updates: shapes.Array) -> shapes.Array | None:
    """The updates with the same side always first, or None if the graph has an odd cycle."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    # Every edge leads to the other of two copies of the nodes. Only an odd cycle joins a node's.
    n, (u, v) = updates.max() + 1, updates[:, 1:].T
    cover = coo_array((np.ones(2 * len(u)), (np.r_[u, v], np.r_[v, u] + n)), (2 * n, 2 * n))
    own, twin = connected_components(cover, directed=False)[1].reshape(2, n)
    if (own == twin).any():
        return None
    return np.where((own < twin)[u, None], updates, updates[:, [0, 2, 1]])


def report_reference(scratch: Path, cap: float) -> None:
    rows = []
    for stream in map(workloads.reference, REFERENCE):
        updates = np.load(stream.path)
        sided = left_first(updates)
        entries = [PEER, EXACT, STABLE]
        if sided is not None:
            stream = saved(stream.name, sided, scratch)
            entries.append(SIDED)
        runs = race(stream, entries, cap)
        peer, exact = runs[PEER], runs[EXACT]
        if not peer or not exact:
            rows.append([stream.name, *[f"over {cap:g} s"] * 7])
            continue
        ours = map(runs.get, (EXACT, STABLE, SIDED))
        rows.append(
            [
                stream.name,
                f"{exact.scans / len(updates):.0f}",
                milliseconds(exact.seconds),
                milliseconds(peer.seconds),
                *(ratio(run.seconds / peer.seconds) if run else "" for run in ours),
                f"{exact.memory / (48 * exact.edges + 96 * exact.nodes):.0%}",
            ]
        )
    header = ["stream", "scans", "exact", "peer", "cost", "stable", "BipartiteMatching", "memory"]
    print_table("Our time over the peer's naive; memory of 48 B/edge + 96 B/node", header, rows)


def report_shapes(scratch: Path, cap: float, nodes: int = NODES) -> None:
    rows, costs = [], []
    for name, make in shapes.FAMILIES.items():
        updates = make(nodes, np.random.default_rng(0))
        matching = em.DynamicMatching()
        matching.apply(updates, trace=True)
        matching.verify()
        peer, exact = race(saved(name, updates, scratch), [PEER, EXACT], cap, rounds=1).values()
        costs.append(exact.seconds / peer.seconds if peer and exact else float("inf"))
        scans = matching.counters["edges_scanned"] / len(updates)
        rows.append([name, f"{scans:.0f}", ratio(costs[-1])])
    rows.append([f"geometric mean of {len(costs)}", "", ratio(geometric_mean(costs))])
    title = f"Our time over the peer's naive, on {nodes:,} nodes"
    print_table(title, ["family", "scans", "cost"], rows)


def report_growth(scratch: Path, cap: float) -> None:
    rows = []
    for name, make in GROWING.items():
        per_update = []
        for scale in (1, 10):
            rng = np.random.default_rng(0)
            updates = shapes.churn(make(scale, rng), rng, swaps=25_000 * scale)
            peer, exact = race(saved(name, updates, scratch), [PEER, EXACT], cap).values()
            totals = (exact.scans, exact.seconds, peer.seconds) if peer and exact else [np.nan] * 3
            per_update.append(np.divide(totals, len(updates)))
        rows.append([name, *map(ratio, per_update[1] / per_update[0])])
    header = ["graph", "scans", "time", "the peer's time"]
    print_table("Growth per update at ten times the size", header, rows)
