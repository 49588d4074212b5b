"""Seeded update streams. Each is clean: no loop, no repeated insertion, no absent removal."""

import math
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import OptionError
from evermatch.experiments.instances import as_array
from evermatch.runtime.updates import ADD, MAX_NODES, REMOVE, UpdateSource

Edges = NDArray[np.int64]
Stream = NDArray[np.int64]
Random = np.random.Generator

POWER_LAW_EXPONENT = 2.5
PRESENT_UNDER_CHURN = 0.8
HUB_COUNT = 8


def synthetic(
    kind: str,
    nodes: int,
    edges: int | None = None,
    order: str = "random",
    undo: float = 0,
    churn: int = 0,
    seed: int = 0,
) -> Stream:
    """For the two adversarial kinds, `churn` is the number of rounds, by default `nodes`."""
    if not 4 <= nodes <= MAX_NODES or (edges or 0) < 0:
        raise OptionError(f"--nodes must be 4 to {MAX_NODES:,}, and --edges not negative")
    if edges is not None and kind not in RANDOM_GRAPHS:
        raise OptionError(f"--edges does not apply to {kind}, whose size follows from --nodes")
    _check_plan(order, undo, churn)
    if kind in ADVERSARIES:
        if undo:
            raise OptionError(f"--undo does not apply to {kind}")
        return ADVERSARIES[kind](nodes, churn or nodes)
    rng = np.random.default_rng(seed % 2**64)
    graph = mesh(nodes) if kind == "mesh" else RANDOM_GRAPHS[kind](nodes, edges, rng)
    return _planned(graph, order, undo, churn, rng)


def from_graph(
    source: UpdateSource, order: str, undo: float, churn: int, seed: int
) -> NDArray[Any]:
    """From the edges that are present at the end of a file, in order of first insertion.

    If the file is read with weights, each edge keeps its last.
    """
    _check_plan(order, undo, churn)
    read = as_array(source)
    read = read[read[:, 1] != read[:, 2]]
    updates = read[:, :3].astype(np.int64)
    keys = _keys(updates[:, 1:])
    _, first = np.unique(keys, return_index=True)
    _, from_end = np.unique(keys[::-1], return_index=True)
    last = len(updates) - 1 - from_end
    present = np.flatnonzero(updates[last, 0] == ADD)
    present = present[np.argsort(first[present])]
    graph = np.unique(updates[first[present], 1:], return_inverse=True)[1].reshape(-1, 2)
    stream = _planned(graph, order, undo, churn, np.random.default_rng(seed % 2**64))
    if not source.weighted:
        return stream
    by_key = np.argsort(_keys(graph))
    edge = by_key[np.searchsorted(_keys(graph)[by_key], _keys(stream[:, 1:]))]
    return np.column_stack([stream, read[last[present[edge]], 3] * stream[:, 0]])


def randomly_weighted(stream: Stream, heaviest: int, seed: int) -> Stream:
    """Every insertion draws a weight from 1 to `heaviest`. A removal's is 0."""
    if not 1 <= heaviest < 2**53:
        raise OptionError("--heaviest must be at least 1, and below 2**53")
    rng = np.random.default_rng([seed % 2**64, 1])  # not the numbers that drew the graph
    weights = rng.integers(1, heaviest, len(stream), endpoint=True)
    return np.column_stack([stream, weights * stream[:, 0]])


def check_is_file(source: str) -> None:
    if source != "-" and not Path(source).exists():
        raise OptionError(f"{source} is neither a file nor one of {', '.join(KINDS)}")


# Graphs.


def uniform(nodes: int, edges: int | None, rng: Random) -> Edges:
    possible = nodes * (nodes - 1) // 2
    index = rng.choice(possible, _edge_count(nodes, edges, possible), replace=False)
    # Every node, with each of the (n - 1) / 2 that follow it round a circle.
    u = index % nodes
    return np.column_stack([u, (u + 1 + index // nodes) % nodes])


def bipartite(nodes: int, edges: int | None, rng: Random) -> Edges:
    left, right = nodes // 2, nodes - nodes // 2
    index = rng.choice(left * right, _edge_count(nodes, edges, left * right), replace=False)
    return np.column_stack([index % left, left + index // left])


def power_law(nodes: int, edges: int | None, rng: Random) -> Edges:
    """Chung-Lu: each end is drawn with a weight that falls as a power of its rank."""
    count = _edge_count(nodes, edges, nodes * (nodes - 1) // 4)
    power = (POWER_LAW_EXPONENT - 1) / (POWER_LAW_EXPONENT - 2)
    graph = np.empty((0, 2), np.int64)
    while len(graph) < count:
        drawn = (nodes * rng.random((count + 16, 2)) ** power).astype(np.int64)
        graph = np.concatenate([graph, drawn[drawn[:, 0] != drawn[:, 1]]])
        graph = graph[np.sort(np.unique(_keys(graph), return_index=True)[1])]
    return graph[:count]


def mesh(nodes: int) -> Edges:
    """A square grid with one diagonal in each cell, row by row."""
    width = math.isqrt(nodes)
    u = np.repeat(np.arange(nodes), 3)
    step = np.tile([1, width, width + 1], nodes)
    wraps = (u % width == width - 1) & (step != width)
    inside = (u + step < nodes) & ~wraps
    return np.column_stack([u[inside], (u + step)[inside]])


def _edge_count(nodes: int, edges: int | None, most: int) -> int:
    if edges is not None and edges > most:
        raise OptionError(f"with {nodes:,} nodes, this kind can have at most {most:,} edges")
    return min(4 * nodes, most) if edges is None else edges


def _keys(edges: Edges) -> NDArray[np.int64]:
    return np.minimum(edges[:, 0], edges[:, 1]) << 32 | np.maximum(edges[:, 0], edges[:, 1])


# From a graph to a stream.


def _check_plan(order: str, undo: float, churn: int) -> None:
    if order not in ("file", "random"):
        raise OptionError(f"--order must be file or random, not {order!r}")
    if not 0 <= undo <= 100 or churn < 0 or (undo and churn):
        raise OptionError("give either --undo, from 0 to 100, or a positive --churn")


def _planned(graph: Edges, order: str, undo: float, churn: int, rng: Random) -> Stream:
    if order == "random":
        graph = rng.permutation(graph)
    if churn:
        return _churned(graph, churn, rng)
    undone = graph[::-1][: round(len(graph) * undo / 100)]
    return np.concatenate([_all(ADD, graph), _all(REMOVE, undone)])


def _churned(graph: Edges, swaps: int, rng: Random) -> Stream:
    """Each round swaps distinct random edges, so that it can be drawn all at once."""
    if len(graph) < 2:
        raise OptionError("--churn needs a graph with at least two edges")
    present, absent = np.split(graph.copy(), [int(len(graph) * PRESENT_UNDER_CHURN)])
    parts = [_all(ADD, present)]
    while swaps:
        count = min(swaps, (len(absent) + 1) // 2)
        leaving = rng.choice(len(present), count, replace=False)
        arriving = rng.choice(len(absent), count, replace=False)
        parts.append(_interleaved(_all(REMOVE, present[leaving]), _all(ADD, absent[arriving])))
        present[leaving], absent[arriving] = absent[arriving], present[leaving]
        swaps -= count
    return np.concatenate(parts)


def _all(op: int, edges: Edges) -> Stream:
    return np.column_stack([np.full(len(edges), op), edges])


def _interleaved(*streams: Stream) -> Stream:
    return np.stack(streams, axis=1).reshape(-1, 3)


# Streams, fixed in advance, on which `naive` does Theta(n) work per update.


def naive_hub(nodes: int, rounds: int) -> Stream:
    """A hub whose neighbours are all matched keeps losing and regaining its only other edge."""
    pairs = np.arange(2, nodes - nodes % 2).reshape(-1, 2)
    spokes = np.column_stack([np.zeros(len(pairs), np.int64), pairs[:, 0]])
    toggles = np.tile([[ADD, 0, 1], [REMOVE, 0, 1]], (rounds, 1))
    return np.concatenate([_all(ADD, pairs), _all(ADD, spokes), toggles])


def naive_hubs(nodes: int, rounds: int) -> Stream:
    """Several such hubs, toggled in pairs, whose other edges also go and return in turn.

    That sweep hits whichever mate a cleverer algorithm has found for a hub.
    """
    hubs = HUB_COUNT if nodes >= 4 * HUB_COUNT else 2
    pairs = np.arange(hubs, nodes - nodes % 2).reshape(-1, 2)
    spokes = np.column_stack([np.tile(np.arange(hubs), len(pairs)), np.repeat(pairs[:, 0], hubs)])
    turn = np.arange(rounds)
    between = np.column_stack([2 * turn % hubs, 2 * turn % hubs + 1])
    swept = spokes[turn % len(spokes)]
    steps = (_all(ADD, between), _all(REMOVE, between), _all(REMOVE, swept), _all(ADD, swept))
    return np.concatenate([_all(ADD, pairs), _all(ADD, spokes), _interleaved(*steps)])


RANDOM_GRAPHS: dict[str, Callable[[int, int | None, Random], Edges]] = {
    "uniform": uniform,
    "power-law": power_law,
    "bipartite": bipartite,
}
ADVERSARIES = {"naive-hub": naive_hub, "naive-hubs": naive_hubs}
KINDS = (*RANDOM_GRAPHS, "mesh", *ADVERSARIES)
