"""Work per update against n, on streams that cost `naive` Theta(n). Counts, not times."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

import evermatch as em
from benchmarks.reporting import print_table
from evermatch.experiments import generators

SIZES = (250, 1000, 4000, 16000)
CHASES = 200
MOST_WORK = 2 * 10**9


class Work(NamedTuple):
    mean: float
    worst: int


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
    m.apply(generators.naive_hub(nodes, 0))
    m.add_edge(0, 1)
    scanned = [m.counters["edges_scanned"]]
    for _ in range(CHASES):
        mate = m.mate(0)
        for update in (m.remove_edge, m.add_edge):
            update(0, mate)
            scanned.append(m.counters["edges_scanned"])
    return Work(float(np.diff(scanned).mean()), int(np.diff(scanned).max()))


def report() -> None:
    header = ["algorithm", *(f"n = {n:,}" for n in SIZES)]
    for kind, make in generators.ADVERSARIES.items():
        streams = [make(n, 4 * n) for n in SIZES]
        rows = [[name, *(f"{work_on(s, name):,.1f}" for s in streams)] for name in em.ALGORITHMS]
        print_table(f"Edges scanned per update on {kind}, 4n rounds", header, rows)
    rows = [
        [name, *(f"{work_against_chaser(n, name).mean:,.1f}" for n in SIZES)]
        for name in em.ALGORITHMS
    ]
    print_table("Edges scanned per update against an adversary that sees the pairs", header, rows)
