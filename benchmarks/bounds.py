"""Work per update against n, on streams that cost `naive` Theta(n). Counts, not times."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import evermatch as em
from benchmarks.reporting import (
    Table,
)
from evermatch.experiments import generators

SIZES = (1000, 16000)
CHASES = 200
MOST_WORK = 2 * 10**9
DYNAMIC = [name for name in em.ALGORITHMS if name != "recompute"]
INTERRUPTED = 600
INTERRUPTIONS = {
    "add_node in replay": ("replay", lambda m, new: m.add_node(new)),
    "add_edge in replay": ("replay", lambda m, new: m.add_edge(0, new)),
    "apply in replay": ("replay", lambda m, new: m.apply([(em.ADD, 0, new)])),
    "remove_node between batches": ("apply", lambda m, new: m.remove_node(_joined(m, new))),
}


class Work(NamedTuple):
    mean: float
    worst: int


def _joined(m: em.DynamicMatching, new: int) -> int:
    m.apply([(em.ADD, 0, new)])
    return new


def work_on(stream: NDArray[np.int64], algorithm: str) -> float:
    """Edges scanned per update over the whole stream; or over its start, if that is enough."""
    m = em.DynamicMatching(algorithm=algorithm)
    done = 0
    for part in np.array_split(stream, 1 if algorithm == "lookahead" else 200):
        done += m.apply(part, trace=True).applied
        if m.counters["edges_scanned"] > MOST_WORK:
            break
    return m.counters["edges_scanned"] / done


def work_against_chaser(nodes: int, algorithm: str) -> Work:
    """An adaptive adversary: it looks up the hub's mate, removes that edge and puts it back."""
    m = em.DynamicMatching(algorithm=algorithm)
    m.add_edge(0, 1)  # first, or the hub would own no edge in `solomon`, and never look at one
    m.apply(generators.naive_hub(nodes, 0))
    scanned = [m.counters["edges_scanned"]]
    for _ in range(CHASES):
        mate = m.mate(0)
        for update in (m.remove_edge, m.add_edge):
            update(0, mate)
            scanned.append(m.counters["edges_scanned"])
    return Work(float(np.diff(scanned).mean()), int(np.diff(scanned).max()))


def interrupted_work(stream: NDArray[np.int64], interruption: str) -> float:
    """Edges that `lookahead` scans for each of the last updates, with a call after every one."""
    m = em.DynamicMatching(algorithm="lookahead")
    m.apply(stream[:-INTERRUPTED])
    before, rest = m.counters["edges_scanned"], stream[-INTERRUPTED:]
    where, call = INTERRUPTIONS[interruption]
    for step, _ in enumerate(m.replay(rest) if where == "replay" else map(m.apply, rest[:, None])):
        call(m, -1 - step)
    return (m.counters["edges_scanned"] - before) / INTERRUPTED


def work() -> Table:
    streams = {
        f"{kind.removeprefix('naive-')}, {n:,}": make(n, 4 * n)
        for kind, make in generators.ADVERSARIES.items()
        for n in SIZES
    }
    rows = []
    for name in DYNAMIC:
        scans = [work_on(stream, name) for stream in streams.values()]
        scans += [work_against_chaser(n, name).mean for n in SIZES]
        rows.append([f"`{name}`", *(f"{each:,.1f}" for each in scans)])
    header = ["algorithm", *streams, *(f"chaser, {n:,}" for n in SIZES)]
    return Table("Edges scanned per update", header, rows)


def interrupted() -> Table:
    streams = {
        f"{kind}, {n:,}": generators.synthetic(kind, n, churn=INTERRUPTED)
        for kind in ("uniform", "naive-hubs")
        for n in SIZES
    }
    rows = [
        [call, *(f"{interrupted_work(stream, call):,.1f}" for stream in streams.values())]
        for call in INTERRUPTIONS
    ]
    return Table("Edges scanned per update by lookahead", ["call", *streams], rows)
