"""How fair `random_matching` is, and what it, `maximum_matchings` and `explain` cost."""

import time
from collections import Counter
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice

import networkx as nx
import numpy as np
from numpy.typing import NDArray

import evermatch as em
from benchmarks.reporting import (
    Table,
    best_times,
    duration,
    ratio,
)
from evermatch.algorithms.optima import lottery
from evermatch.algorithms.optima.choices import choices
from evermatch.algorithms.optima.sampling import resample
from evermatch.algorithms.static.solvers import solve

Edges = NDArray[np.int32]
DRAWS = 10_000
EDGES = 1_000_000


def edges_of(graph: nx.Graph) -> Edges:
    return np.array(nx.convert_node_labels_to_integers(graph).edges, np.int32)


def allowed(matrix: NDArray[np.bool_]) -> Edges:
    return (np.argwhere(matrix) + np.array([0, len(matrix)])).astype(np.int32)


def distance(draws: Iterable[object], matchings: int) -> str:
    """Total variation from uniform: half the sum of the differences between the shares."""
    counts = np.array(list(Counter(draws).values()))
    missed = (matchings - len(counts)) / matchings
    return f"{(np.abs(counts / counts.sum() - 1 / matchings).sum() + missed) / 2:.3f}"


def chain(edges: Edges, draws: int, steps: float) -> Iterable[NDArray[np.int32]]:
    """The Markov chain by itself, and always from the same matching."""
    start = choices(edges, solve(edges.max() + 1, edges)[0])
    seeds = np.random.default_rng(0).integers(2**63, size=draws).tolist()
    return (resample(*start, seed, 0, 0, steps)[0] for seed in seeds)


def fairness() -> Table:
    couples = np.arange(6) // 2
    graphs = {
        "gifts among 3 couples": allowed(couples[:, None] != couples),
        "Petersen graph less a node": edges_of(nx.petersen_graph().subgraph(range(9))),
        "4 x 4 grid": edges_of(nx.grid_2d_graph(4, 4)),
        "7 nested choices": allowed(np.tri(7, k=1, dtype=bool)),
        "binary tree of 15": edges_of(nx.balanced_tree(2, 3)),
    }
    random, effort, rows = np.random.default_rng(0), lottery.STEPS_PER_VERTEX, []
    for name, edges in graphs.items():
        m = em.DynamicMatching(edges)
        count = sum(1 for _ in m.maximum_matchings())
        draws = (
            random.integers(count, size=DRAWS).tolist(),
            (tuple(m.random_matching(seed)) for seed in range(DRAWS)),
            (mates.tobytes() for mates in chain(edges, DRAWS, effort.least)),
        )
        rows.append([name, count, *(distance(each, count) for each in draws)])
    header = ["graph", "matchings", "fair dice", "`random_matching`", "the chain alone"]
    return Table(f"Distance from uniform, of {DRAWS:,} draws", header, rows)


def nested_choices() -> Table:
    """Row i may take the columns up to i + 1. In half of all matchings it takes the last."""
    rows = []
    for count in (40, 200, 1000):
        m = em.BipartiteMatching(np.tri(count, k=1, dtype=bool))
        draws = [m.random_matching(seed) for seed in range(4000 // count)]
        share = sum(v == u + 1 for pairs in draws for u, v in pairs) / len(draws) / (count - 1)
        rows.append([f"{count:,}", f"{share:.0%}"])
    return Table("Nested choices: rows that take their last, of 50%", ["rows", "share"], rows)


def large_graphs() -> dict[str, Callable[[], em.DynamicMatching | em.BipartiteMatching]]:
    random, side = np.random.default_rng(0), int((EDGES / 2) ** 0.5)
    cells = np.arange(side * side).reshape(side, side)
    lines = [np.column_stack([x[:-1].ravel(), x[1:].ravel()]) for x in (cells, cells.T)]
    sizes = EDGES * 3 // 10, EDGES // 5
    return {
        "random": lambda: em.DynamicMatching(random.integers(EDGES * 2 // 5, size=(EDGES, 2))),
        "two sides, 3 to 2": lambda: em.BipartiteMatching(random.integers(sizes, size=(EDGES, 2))),
        "square grid": lambda: em.DynamicMatching(np.concatenate(lines)),
    }


def costs() -> Table:
    rows = []
    for name, build in large_graphs().items():
        start = time.perf_counter()
        m = build()
        built = time.perf_counter() - start
        listing = m.maximum_matchings()
        seconds = best_times(m.explain, partial(m.random_matching, 0), rounds=1)
        seconds += [best_times(lambda: sum(1 for _ in islice(listing, 5)), rounds=1)[0] / 5]  # noqa: B023
        rows.append([name, duration(built), *(ratio(s / built) for s in seconds)])
    header = ["graph", "constructor", "`explain`", "`random_matching`", "a listed matching"]
    return Table(f"On {EDGES:,} edges, against building the object", header, rows)
