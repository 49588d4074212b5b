"""Nodes that leave and return, on large graphs with long augmenting paths.

`exact` against the peer's cheapest heuristic. The graph is built untimed, and each event is timed
by itself. The peer has no nodes that leave, so it is given their edges.
"""

import time
from collections import deque
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

import evermatch as em
from benchmarks import shapes
from benchmarks.reporting import (
    Table,
    duration,
    ratio,
)

NODES = 400_000
DEPARTURES = 5_000
AWAY = 100
"""How many nodes are absent at a time."""

GRAPHS: dict[str, Callable[[int, Generator], shapes.Array]] = {
    "triangulation": shapes.triangulation,
    "small world": lambda n, rng: shapes.small_world(n, degree=6, rewired=0.01, rng=rng),
    "communities of 50": lambda n, rng: shapes.communities(n, size=50, degree=10, rng=rng),
}


class Event(NamedTuple):
    arrives: bool
    node: int
    edges: list[tuple[int, int]]
    """To the nodes that are present."""


def come_and_go(edges: shapes.Array, departures: int, away: int, rng: Generator) -> list[Event]:
    """Random nodes leave, and each returns once `away` others have left after it."""
    leavers = rng.choice(np.unique(edges), departures, replace=False)
    adjacent: dict[int, list[int]] = {v: [] for v in leavers.tolist()}
    arcs = np.concatenate([edges, edges[:, ::-1]])
    for v, w in arcs[np.isin(arcs[:, 0], leavers)].tolist():
        adjacent[v].append(w)
    absent: deque[int] = deque()

    def event(arrives: bool, v: int) -> Event:
        return Event(arrives, v, [(v, w) for w in adjacent[v] if w not in absent])

    events = []
    for v in adjacent:
        events.append(event(False, v))
        absent.append(v)
        if len(absent) > away:
            events.append(event(True, absent.popleft()))
    return events


def apply_event(matching: em.DynamicMatching, event: Event) -> None:
    if not event.arrives:
        matching.remove_node(event.node)
        return
    matching.add_node(event.node)
    for u, v in event.edges:
        matching.add_edge(u, v)


def time_exact(edges: shapes.Array, events: list[Event]) -> tuple[list[float], list[int], int]:
    """The seconds and the moved pairs of each event, and the final size."""
    matching = em.DynamicMatching(edges)
    matching.changes()
    seconds, moved = [], []
    for event in events:
        start = time.perf_counter()
        apply_event(matching, event)
        seconds.append(time.perf_counter() - start)
        moved.append(sum(event.node not in pair for pair in matching.changes().unmatched))
    matching.verify()
    return seconds, moved, matching.size


def time_peer(edges: shapes.Array, events: list[Event]) -> tuple[list[float], int]:
    import chszlablib

    peer = chszlablib.DynMatching(int(edges.max()) + 1, "naive")
    for u, v in zip(*edges.T.tolist(), strict=True):
        peer.insert_edge(u, v)
    seconds = []
    for event in events:
        change = peer.insert_edge if event.arrives else peer.delete_edge
        start = time.perf_counter()
        for u, v in event.edges:
            change(u, v)
        seconds.append(time.perf_counter() - start)
    return seconds, peer.get_current_solution().matching_size


def against_naive(nodes: int = NODES) -> Table:
    rows = []
    for name, make in GRAPHS.items():
        rng = np.random.default_rng(0)
        edges = make(nodes, rng)
        events = come_and_go(edges, DEPARTURES, AWAY, rng)
        ours, moved, size = time_exact(edges, events)
        theirs, peer_size = time_peer(edges, events)
        times = [f(each) for each in (ours, theirs) for f in (np.mean, percentile_99)]
        rows.append(
            [
                name,
                *map(duration, times),
                ratio(sum(ours) / sum(theirs)),
                *(f"{f(moved):,.0f}" for f in (np.mean, percentile_99)),
                f"{peer_size / size:.1%}",
            ]
        )
    header = ["graph", "`exact`", "99%", "peer", "99%", "cost", "pairs moved", "99%"]
    header.append("the peer's pairs")
    return Table(f"A node leaves or returns, on {nodes:,} nodes", header, rows)


def percentile_99(values: list) -> float:
    return float(np.percentile(values, 99))
