"""`maximum_matching` against SciPy, each from its own ready-made input."""

from collections.abc import Iterator
from functools import partial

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


def against_scipy() -> Table:
    rows = []
    for name, matrix in bipartite_graphs():
        array = np.column_stack(matrix.nonzero()) + np.array([0, matrix.shape[0]])
        size = int((maximum_bipartite_matching(matrix) >= 0).sum())
        assert size == len(em.maximum_matching(array))
        *ours, peer = best_times(
            partial(em.maximum_matching, matrix, bipartite=True),
            partial(em.maximum_matching, array),
            partial(maximum_bipartite_matching, matrix),
            rounds=2,
        )
        rows.append([name, *map(duration, (*ours, peer)), *(ratio(peer / t) for t in ours)])
    header = ["a million edges", "from matrix", "from array", "SciPy", "matrix gain", "array gain"]
    return Table("maximum_matching against maximum_bipartite_matching", header, rows)
