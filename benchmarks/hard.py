"""Streams built to make `exact` slow. Each builds a graph, untimed, and then attacks it."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import ArrayLike, NDArray

from benchmarks import workloads
from benchmarks.replay import Stream, race
from benchmarks.reporting import (
    Table,
    duration,
    ratio,
)
from evermatch.experiments import generators

N = 20_000
ROUNDS = 1000
ENTRIES = [("exact", "apply"), ("peer:blossom", "calls")]
Array = NDArray[np.int64]


def inserted(edges: ArrayLike) -> Array:
    return np.insert(np.reshape(edges, (-1, 2)), 0, 1, axis=1)


def toggled(edges: ArrayLike, first_op: int) -> Array:
    updates = inserted(np.repeat(edges, 2, axis=0))
    updates[:, 0] = np.tile([first_op, 1 - first_op], len(updates) // 2)
    return updates


def one_edge(u: int, v: int, first_op: int) -> Array:
    return toggled([(u, v)] * ROUNDS, first_op)


def any_edge(edges: Array) -> Array:
    return toggled(np.random.default_rng(0).choice(edges, ROUNDS), 0)


def path(nodes: int) -> Array:
    return np.column_stack([np.arange(nodes - 1), np.arange(1, nodes)])


def cycle(nodes: int) -> Array:
    return np.concatenate([path(nodes), [[nodes - 1, 0]]])


def odd_core(nodes: int, seed: int) -> Array:
    """A cycle of odd length with random chords: one blossom."""
    chords = generators.uniform(nodes, 3 * nodes, np.random.default_rng(seed))
    return np.concatenate(
        [cycle(nodes), chords[~np.isin(abs(np.diff(chords)[:, 0]), (1, nodes - 1))]]
    )


def with_holes(edges: Array) -> Array:
    hole = np.random.default_rng(0).random(N) < 0.05
    return edges[~hole[edges].any(axis=1)]


def cases() -> Iterator[tuple[str, Array, Array]]:
    odd = np.arange(1, N, 2)
    tree = np.column_stack([odd // 4 * 2, odd, odd, odd + 1])
    yield "an edge at the root of a giant tree", tree, one_edge(0, N + 1, 1)
    yield "an edge at a giant blossom", odd_core(N + 1, 0), one_edge(5, N + 1, 1)
    twins = np.concatenate([odd_core(N // 2 + 1, 1), odd_core(N // 2 + 1, 2) + N // 2 + 1])
    yield "the edge between two giant blossoms", twins, one_edge(0, N // 2 + 1, 1)
    yield "any edge of two giant blossoms", twins, any_edge(twins)
    yield "the middle edge of a long path", path(N + 2), one_edge(N // 2, N // 2 + 1, 0)
    yield "any edge of a long cycle", cycle(N), any_edge(cycle(N))
    star = np.column_stack([np.zeros(10**6, int), np.arange(1, 10**6 + 1)])
    yield "a hub loses its million leaves", star, star[:, [0, 0, 1]]
    clique = np.column_stack(np.triu_indices(501, 1))
    yield "any edge of a clique of 501", clique, any_edge(clique)
    many = np.concatenate([odd_core(201, i) + 201 * i for i in range(N // 201)])
    yield "any edge of 99 odd components", many, any_edge(many)
    triangles = with_holes(generators.mesh(N))
    yield "any edge of a triangle mesh with holes", triangles, any_edge(triangles)
    squares = triangles[np.diff(triangles)[:, 0] != int(N**0.5) + 1]
    yield "any edge of a square mesh with holes", squares, any_edge(squares)


def toggling() -> Table:
    cap, file, rows = workloads.settings.cap, workloads.scratch() / "hard.npy", []
    for name, graph, attack in cases():
        setup = inserted(graph)
        np.save(file, np.concatenate([setup, attack]))
        ours, peer = race(Stream(name, file, len(setup)), ENTRIES, cap).values()
        over, theirs = ("", peer.seconds) if peer else ("over ", cap)
        times = duration(ours.seconds / len(attack)), over + duration(theirs / len(attack))
        scans = f"{ours.scans / len(attack):,.0f}"
        rows.append([name, scans, *times, over + ratio(theirs / ours.seconds)])
    header = ["toggling", "scans", "`exact`", "the peer's `blossom`", "gain"]
    return Table("Hard streams, per update", header, rows)
