"""`WeightedMatching`, repaired at every update, against a dynamic heuristic and against LEMON.

The streams are those of ../shared, and every checkpoint of theirs is checked. Without it, the
synthetic ones are drawn afresh by the project's own generators.
"""

import json
import subprocess
import sys
import time
from collections.abc import Iterable
from functools import cache, partial

import numpy as np

import evermatch as em
from benchmarks import weighted_peers as peers
from benchmarks import workloads
from benchmarks.reporting import (
    Table,
    best_times,
    duration,
    mean_ratio,
    ratio,
)
from benchmarks.weighted_peers import Array
from evermatch.experiments import generators
from evermatch.experiments.instances import as_array

USUAL = (
    "bitcoin",
    "coauthors-churn",
    "coauthors-drift",
    "sparse-w100",
    "mesh-w100",
    "skewed-w100",
    "movies",
    "reviewers-churn",
    "market-w100",
)
HARD = ("astro-w5", "usa-churn", "dense-w100")
"""Many ties, or large nested blossoms."""
SIZE_FIRST = {
    "coauthors-churn": ("size-then-weight", "size-then-cost"),
    "usa-churn": ("size-then-weight", "size-then-cost"),
    "bitcoin": ("size-then-cost",),
    "market-w100": ("size-then-cost",),
}
LONG_REPLAY = 2.0
"""Seconds. A replay that takes longer is made only once."""
GENERATED = {
    "sparse-w100": "sparse-churn",
    "mesh-w100": "triangles-churn",
    "skewed-w100": "skewed-1m",
    "market-w100": "market-churn",
    "dense-w100": "dense-churn",
}
"""The unweighted stream that each is made from where there is no ../shared."""
TOWNS = "eight-towns"
"""Separate dense random graphs, each with an odd number of nodes."""

MEMORY_PROBE = """
import sys, numpy as np, evermatch as em
from evermatch.experiments.machine import peak_memory
updates = np.load(sys.argv[1])
em.WeightedMatching().apply(updates[:64])
before, m = peak_memory(), em.WeightedMatching()
for start in range(0, len(updates), 4096):
    m.apply(updates[start : start + 4096], trace=True)
print(peak_memory() - before)
"""


def available(names: Iterable[str]) -> list[str]:
    return [name for name in names if workloads.has_shared() or name in GENERATED]


@cache
def stream(name: str) -> Array:
    if name == TOWNS:
        return _towns(count=8, nodes=3001, edges=240_000, swaps=20_000)
    if not workloads.has_shared():
        return generators.randomly_weighted(workloads.GENERATED[GENERATED[name]](), 100, seed=0)
    path = workloads.CACHE / f"{name}.wseq"
    if not path.with_suffix(".npy").exists():
        script = workloads.SHARED / "weighted_workloads.py"
        subprocess.run([sys.executable, script, workloads.CACHE, name], check=True)
        updates = as_array(em.read_updates(path, format="sequence", weighted=True))
        np.save(path.with_suffix(".npy"), updates)
    return np.load(path.with_suffix(".npy"))


@cache
def final_graph(name: str) -> Array:
    """Rows (u, v, weight), in the order in which the stream last added them."""
    updates = stream(name)[::-1]
    ends = np.sort(updates[:, 1:3])
    last = updates[np.sort(np.unique(ends[:, 0] << 32 | ends[:, 1], return_index=True)[1])][::-1]
    return last[last[:, 0] == em.ADD, 1:]


def replay(name: str, objective: str = "weight") -> tuple[float, int]:
    """Seconds through `apply`, and the final weight. The answers are checked afterwards."""
    updates, matching = stream(name), em.WeightedMatching(objective=objective)
    start = time.perf_counter()
    report = matching.apply(updates, trace=True)
    seconds = time.perf_counter() - start
    for count, expected in _checkpoints(name, objective).items():
        found = {"size": report.sizes[int(count) - 1], "weight": report.weights[int(count) - 1]}
        if any(found[key] != value for key, value in expected.items()):
            raise workloads.WrongAnswerError(f"{name}, {objective}: {found}, not {expected}")
    return seconds, matching.total_weight


def call_by_call(name: str) -> float:
    updates, matching = stream(name).tolist(), em.WeightedMatching()
    add, remove = matching.add_edge, matching.remove_edge
    start = time.perf_counter()
    for op, u, v, weight in updates:
        if op:
            add(u, v, weight)
        else:
            remove(u, v)
    return time.perf_counter() - start


@cache
def best_replay(name: str, objective: str) -> tuple[float, int]:
    first = replay(name, objective)
    return first if first[0] > LONG_REPLAY else min(first, replay(name, objective))


def added_memory(name: str) -> int:
    """In bytes. Only a new process shows it."""
    np.save(path := workloads.scratch() / "probe.npy", stream(name))
    return int(subprocess.check_output([sys.executable, "-c", MEMORY_PROBE, path]))


def against_heuristic(names: Iterable[str] = USUAL, rounds: int = 3) -> Table:
    rows, gains = [], []
    for name in available(names):
        events = peers.networkit_events(stream(name))
        runs = [
            (replay(name), call_by_call(name), peers.networkit_replay(events))
            for _ in range(rounds)
        ]
        (applied, weight), called, (peer, peer_weight) = map(min, zip(*runs, strict=True))
        gains.append((peer / applied, peer / called))
        rows.append([name, *map(duration, (applied, called, peer)), *map(ratio, gains[-1])])
        rows[-1] += [f"{peer_weight / weight:.0%}", f"{added_memory(name) / 1e6:.1f}"]
    rows.append(["geometric mean", "", "", "", *map(mean_ratio, zip(*gains, strict=True))])
    header = ["stream", "`apply`", "calls", "NetworKit", "gain", "by calls", "its weight", "our MB"]
    return Table("Exact weights against NetworKit's heuristic", header, rows)


def against_solve(cases: Iterable[tuple[str, str]] = ()) -> Table:
    """Each case is a stream and an objective."""
    cases = list(cases) or [
        *((name, "weight") for name in (*available(HARD), TOWNS)),
        *((name, objective) for name in available(SIZE_FIRST) for objective in SIZE_FIRST[name]),
    ]
    rows = []
    for name, objective in cases:
        seconds, weight = best_replay(name, objective)
        update = seconds / len(stream(name))
        lemon = peers.lemon_seconds(final_graph(name), objective, weight, rounds=2)
        rows.append([name, objective, duration(update), duration(lemon), f"{lemon / update:,.0f}"])
        if objective != "weight":
            rows[-1].append(ratio(seconds / best_replay(name, "weight")[0]))
    header = ["stream", "objective", "mean update", "LEMON's solve", "updates per solve"]
    title = "An update against a solve of the final graph"
    return Table(title, [*header, 'cost over `"weight"`'], rows)


def solves(names: Iterable[str] = USUAL + HARD) -> Table:
    times = {}
    for name in available(names):
        graph = final_graph(name)
        weight = em.WeightedMatching(graph).total_weight
        (ours,) = best_times(partial(em.max_weight_matching, graph), rounds=2)
        times[name] = ours, peers.lemon_seconds(graph, "weight", weight, rounds=2)
    gains = {name: lemon / ours for name, (ours, lemon) in times.items()}
    extremes = {"lowest": min(gains, key=gains.get), "highest": max(gains, key=gains.get)}
    rows = [
        [f"{which} gain: {name}", *map(duration, times[name]), ratio(gains[name])]
        for which, name in extremes.items()
    ]
    rows.append([f"geometric mean of {len(gains)}", "", "", mean_ratio(gains.values())])
    return Table("max_weight_matching", ["final graph", "ours", "LEMON", "gain"], rows)


def _towns(count: int, nodes: int, edges: int, swaps: int) -> Array:
    rng, total = np.random.default_rng(0), edges + swaps
    ends = rng.integers(0, nodes, (total, 2)) + nodes * rng.integers(0, count, (total, 1))
    added = np.column_stack([np.full(total, em.ADD), ends, rng.integers(1, 101, total)])
    added = added[ends[:, 0] != ends[:, 1]]
    removed = added[:swaps] * [em.REMOVE, 1, 1, 0]
    return np.concatenate([added[:-swaps], np.hstack([removed, added[-swaps:]]).reshape(-1, 4)])


@cache
def _checkpoints(name: str, objective: str) -> dict[str, dict[str, int]]:
    if not workloads.has_shared():
        return {}
    for case in json.loads((workloads.SHARED / "weighted_expected.json").read_text()):
        if (case["stream"], case["objective"], case["capacities"]) == (name, objective, None):
            return case["checkpoints"]
    return {}
