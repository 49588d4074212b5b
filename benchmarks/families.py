"""Graphs on which to count the passes of a partitioned solve. The tests use small ones."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

Edges = NDArray[np.int64]
Maker = Callable[[int, np.random.Generator], Edges]
"""From about how many edges there should be."""

DEGREE = 50


def uniform(size: int, rng: np.random.Generator, degree: int = DEGREE, skew: int = 1) -> Edges:
    return (rng.random((size, 2)) ** skew * (2 * size // degree)).astype(np.int64)


def band(size: int, lowest: int) -> Edges:
    """Row i has the DEGREE columns from i + lowest on."""
    order = size // DEGREE
    rows = np.repeat(np.arange(order), DEGREE)
    columns = rows + lowest + np.tile(np.arange(DEGREE), order)
    return np.column_stack([rows, columns])[(columns >= 0) & (columns < order)]


def diagonal(order: int) -> Edges:
    return np.column_stack([np.arange(order)] * 2)


def triangle(size: int) -> Edges:
    return np.column_stack(np.triu_indices(int((2 * size) ** 0.5)))


def sparse_triangle(size: int, rng: np.random.Generator) -> Edges:
    return np.vstack([np.sort(uniform(size, rng, 2 * DEGREE)), diagonal(size // DEGREE)])


def layers(size: int, rng: np.random.Generator, count: int = 50) -> Edges:
    """Each row has its own column, and useless ones in the next layer."""
    width = size // DEGREE // count
    rows = np.repeat(np.arange((count - 1) * width), DEGREE)
    columns = (rows // width + 1) * width + rng.integers(0, width, len(rows))
    return np.vstack([np.column_stack([rows, columns]), diagonal(count * width)])


def apart(edges: Edges) -> Edges:
    """A matrix as a general graph."""
    return edges + np.array([0, edges.max() + 1])


def triangle_and_clique(size: int) -> Edges:
    half = triangle(size // 2)
    return np.vstack([apart(half), half])


def odd_columns(size: int, rng: np.random.Generator) -> Edges:
    """A sparse triangular matrix in which every column is a cycle of three nodes."""
    rows, columns = sparse_triangle(size, rng).T
    order = size // DEGREE
    entries = np.column_stack([rows, order + 3 * columns + rng.integers(0, 3, len(rows))])
    cycles = [order + 3 * diagonal(order) + side for side in ([0, 1], [1, 2], [2, 0])]
    return np.vstack([entries, *cycles])


ORDINARY: dict[str, tuple[Maker, bool]] = {
    "uniform": (uniform, False),
    "uniform, degree 6": (lambda size, rng: uniform(size, rng, degree=6), False),
    "power law": (lambda size, rng: uniform(size, rng, degree=16, skew=4), False),
    "power law, bipartite": (lambda size, rng: uniform(size, rng, degree=20, skew=4), True),
    "band": (lambda size, rng: band(size, 1), False),
    "band matrix": (lambda size, rng: band(size, -DEGREE // 2), True),
}
HIDDEN: dict[str, tuple[Maker, bool]] = {
    "triangular matrix": (lambda size, rng: triangle(size), True),
    "sparse triangular matrix": (sparse_triangle, True),
    "triangular band, as a general graph": (lambda size, rng: apart(band(size, 0)), False),
    "50 layers": (layers, True),
    "triangular, the rows a clique": (lambda size, rng: triangle_and_clique(size), False),
    "triangular, the columns odd cycles": (odd_columns, False),
}
"""The perfect matching hides among useless edges. Each comes with whether it is bipartite."""


def make(name: str, size: int, seed: int = 0) -> tuple[Edges, bool]:
    """With the ids shuffled, so that their order gives nothing away."""
    maker, bipartite = (ORDINARY | HIDDEN)[name]
    rng = np.random.default_rng(seed)
    edges = maker(size, rng)
    first, second = (rng.permutation(edges.max() + 1) for _ in range(2))
    columns = first[edges[:, 0]], (second if bipartite else first)[edges[:, 1]]
    return np.column_stack(columns), bipartite
