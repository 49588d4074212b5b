"""`exact` against the peer's cheapest heuristic, on graphs with several parts, sides or layers."""

from collections.abc import Callable

import numpy as np
from numpy.random import Generator

import evermatch as em
from benchmarks import shapes, workloads
from benchmarks.replay import ROUNDS, Entry, Outcome, Stream, race
from benchmarks.reporting import (
    Table,
    duration,
    mean_ratio,
    ratio,
)

NODES = 40_000
DEAREST = 8
"""How many of the families are listed."""
PEER = ("peer:naive", "calls")
EXACT = ("exact", "apply")
SIDED = ("bipartite", "apply")
REFERENCE = ("grid-churn", "balanced-churn", "towns-churn", "two-bands", "almost-bipartite")
REFERENCE += ("towns-and-hub", "nearby-200k", "sparse-500k")

GROWING: dict[str, Callable[[int, Generator], shapes.Array]] = {
    "grid": lambda scale, _: shapes.lattice(141**2 * scale, shapes.SQUARE),
    "balanced": lambda scale, rng: shapes.market(20_000 * scale, 20_000 * scale, 7.5, rng),
    "towns": lambda scale, rng: shapes.towns(24_000 * scale, 8, rng, degree=16),
}
"""The graphs of three reference streams, at any multiple of their size."""


def raced(updates: shapes.Array, entries: list[Entry], rounds: int = ROUNDS) -> list[Outcome]:
    np.save(path := workloads.scratch() / "stream.npy", updates)
    outcomes = race(Stream("", path), entries, workloads.settings.cap, rounds)
    if not outcomes[PEER]:
        raise workloads.UnavailableError("the peer was stopped; try a larger --cap")
    return list(outcomes.values())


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


def parts() -> Table:
    rows = []
    for stream in map(workloads.reference, REFERENCE):
        updates = np.load(stream.path)
        if (sided := left_first(updates)) is None:
            peer, *ours = raced(updates, [PEER, EXACT])
        else:
            peer, *ours = raced(sided, [PEER, EXACT, SIDED])
        exact = ours[0]
        rows.append(
            [
                stream.name,
                f"{exact.memory / 1e6:.1f}",
                f"{exact.scans / len(updates):.0f}",
                *(duration(run.seconds) for run in (exact, peer)),
                *(ratio(run.seconds / peer.seconds) for run in ours),
            ]
        )
    header = ["stream", "MB", "scans", "`exact`", "peer", "cost", "as `BipartiteMatching`"]
    return Table("Our time over the peer's naive", header, rows)


def families(listed: int = DEAREST) -> Table:
    costs, scans = {}, {}
    for name, make in shapes.FAMILIES.items():
        updates = make(NODES, np.random.default_rng(0))
        matching = em.DynamicMatching()
        matching.apply(updates, trace=True)
        matching.verify()
        peer, exact = raced(updates, [PEER, EXACT], rounds=1)
        costs[name], scans[name] = exact.seconds / peer.seconds, exact.scans / len(updates)
    dearest = sorted(costs, key=costs.get, reverse=True)[:listed]
    rows = [[name, f"{scans[name]:.0f}", ratio(costs[name])] for name in dearest]
    rows.append([f"geometric mean of all {len(costs)}", "", mean_ratio(costs.values())])
    title = f"Our time over the peer's naive, on {NODES:,} nodes"
    return Table(title, ["family", "scans", "cost"], rows)


def growth() -> Table:
    rows = []
    for name, make in GROWING.items():
        per_update = []
        for scale in (1, 10):
            rng = np.random.default_rng(0)
            updates = shapes.churn(make(scale, rng), rng, swaps=25_000 * scale)
            peer, exact = raced(updates, [PEER, EXACT])
            per_update.append(np.divide((exact.scans, exact.seconds, peer.seconds), len(updates)))
        rows.append([name, *map(ratio, per_update[1] / per_update[0])])
    header = ["graph", "scans", "time", "the peer's time"]
    return Table("Growth per update at ten times the size", header, rows)
