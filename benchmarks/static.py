"""`maximum_matching` against SciPy and rustworkx, each from its own ready-made input."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import rustworkx
from scipy import sparse
from scipy.sparse.csgraph import maximum_bipartite_matching

import evermatch as em
from benchmarks import workloads
from benchmarks.reporting import best_times, milliseconds, print_table, ratio
from evermatch.experiments import generators

EDGES = 1_000_000


def bipartite_graphs() -> Iterator[tuple[str, sparse.csr_array]]:
    rng = np.random.default_rng(0)
    for name, rows, columns, skew in [
        ("uniform, degree 3", 333_000, 333_000, 1),
        ("uniform, degree 10", 100_000, 100_000, 1),
        ("uniform, degree 100", 10_000, 10_000, 1),
        ("uniform, 50,000 x 200,000", 50_000, 200_000, 1),
        ("power law", 200_000, 200_000, 3),
    ]:
        ends = (rng.random((2, EDGES)) ** skew * [[rows], [columns]]).astype(np.int32)
        yield name, sparse.csr_array((np.ones(EDGES), tuple(ends)), (rows, columns))


def general_streams() -> Iterator[tuple[str, np.ndarray]]:
    """Small ones, since the peer's time grows with nodes times edges."""
    if workloads.has_shared():
        for name in ("words", "astro-churn"):
            yield name, np.load(workloads.reference(name).path)
    else:
        for kind in ("uniform", "power-law"):
            yield f"{kind}, 5,000 nodes", generators.synthetic(kind, 5000)


def report() -> None:
    rows = []
    for name, matrix in bipartite_graphs():
        array = np.column_stack(matrix.nonzero()) + np.array([0, matrix.shape[0]])
        size = int((maximum_bipartite_matching(matrix) >= 0).sum())
        assert size == len(em.maximum_matching(array))
        *ours, peer = best_times(
            partial(em.maximum_matching, matrix, bipartite=True),
            partial(em.maximum_matching, array),
            partial(maximum_bipartite_matching, matrix),
        )
        rows.append([name, *map(milliseconds, (*ours, peer)), *(ratio(peer / t) for t in ours)])
    header = ["a million edges", "from matrix", "from array", "SciPy", "matrix gain", "array gain"]
    print_table("maximum_matching against maximum_bipartite_matching", header, rows)

    rows = []
    for name, updates in general_streams():
        m = em.DynamicMatching()
        m.apply(updates)
        graph = rustworkx.PyGraph()
        graph.extend_from_edge_list(m.edges())
        (ours,) = best_times(partial(em.maximum_matching, np.array(m.edges())))
        (peer,) = best_times(partial(rustworkx.max_weight_matching, graph, True), rounds=1)
        rows.append([name, milliseconds(ours), milliseconds(peer), ratio(peer / ours)])
    print_table("maximum_matching against rustworkx", ["final graph", "ours", "peer", "gain"], rows)
