"""The costs around the algorithm: a call, and parsing."""

from collections import defaultdict, deque
from functools import partial

import numpy as np

import evermatch as em
from benchmarks.reporting import Table, best_times, duration, ratio
from benchmarks.workloads import scratch
from evermatch.experiments import generators


def calls() -> Table:
    rows = []
    for nodes, label in ((1000, int), (100_000, int), (1000, str), (100_000, str)):
        names = [label(v) for v in range(nodes)]
        pairs = list(zip(names[::2], names[1::2], strict=True))
        ends = generators.uniform(nodes, 4 * nodes, np.random.default_rng(0)).tolist()
        edges = [(names[u], names[v]) for u, v in ends if u // 2 != v // 2]
        m, adjacent = em.DynamicMatching(pairs), defaultdict(set)  # a perfect matching: no search
        for u, v in pairs:
            adjacent[u].add(v)
            adjacent[v].add(u)
        loops = [partial(f, m, edges) for f in (_add_ours, _remove_ours)]
        loops += [partial(f, adjacent, edges) for f in (_add_sets, _remove_sets)]
        times = [t / len(edges) * 1e9 for t in best_times(*loops, rounds=5 + 200_000 // nodes)]
        assert m.counters["augmentations"] == 0
        cells = [
            (f"{times[i]:.0f} / {times[i + 2]:.0f} ns", ratio(times[i + 2] / times[i]))
            for i in (0, 1)
        ]
        rows.append([f"{nodes:,} {label.__name__} labels", *cells[0], *cells[1]])
    header = ["graph", "add, ours / sets", "gain", "remove, ours / sets", "gain"]
    return Table("One call without a search, against a dict of sets updated in line", header, rows)


def _add_ours(m: em.DynamicMatching, edges: list) -> None:
    for u, v in edges:
        m.add_edge(u, v)


def _remove_ours(m: em.DynamicMatching, edges: list) -> None:
    for u, v in edges:
        m.remove_edge(u, v)


def _add_sets(adjacent: dict, edges: list) -> None:
    for u, v in edges:
        adjacent[u].add(v)
        adjacent[v].add(u)


def _remove_sets(adjacent: dict, edges: list) -> None:
    for u, v in edges:
        adjacent[u].remove(v)
        adjacent[v].remove(u)


def parsing() -> Table:
    updates = generators.synthetic("power-law", 300_000, 1_500_000, churn=400_000)
    rows = []
    for name, array, delimiter in (
        ("sequence.seq", updates, " "),
        ("edges.txt", updates[:, 1:], "\t"),
        ("edges.csv", updates[:, 1:], ","),
    ):
        np.savetxt(path := scratch() / name, array, "%d", delimiter)
        ours, peer = best_times(
            lambda path=path: deque(em.read_updates(path).chunks(), maxlen=0),
            partial(np.loadtxt, path, np.int64, delimiter=delimiter),
        )
        rows.append([name, duration(ours), duration(peer), ratio(peer / ours)])
    return Table(
        "Parsing 2,000,000 rows", ["file", "`read_updates`", "`numpy.loadtxt`", "gain"], rows
    )
