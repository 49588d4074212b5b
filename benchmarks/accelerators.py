"""What each accelerator of `exact` gains: the cost without it, over the cost with all of them.

One that gains under 10% on every family is to be removed. `python -m benchmarks.accelerators NAME`
switches one off on every family, to find its best case. Any change to a search changes all later
ones, so a single seed can be off by half: confirm the case on other seeds, as `best_cases` does.
"""

import sys
import time
from collections.abc import Sequence
from functools import cache
from statistics import geometric_mean
from typing import NamedTuple
from unittest.mock import patch

import numpy as np

import evermatch as em
from benchmarks import hard, shapes
from benchmarks.reporting import (
    Table,
    ratio,
)
from evermatch.algorithms.exact import engine

NODES = 20_000
SEEDS = (1, 2, 3)
MOST_GAIN = 10
"""A replay stops once it has scanned this many times too much."""
PIECE = 500
"""Updates between two looks at the scans."""

BEST_CASES = {
    "backward search": ("any edge of a square mesh with holes", hard.N),
    "reconnection": ("nodes of towns and a hub", NODES),
    "postponed blossoms": ("nodes of towns in a row", 200_000),
    "prefetching": ("sparse random", 150_000),
    "dovetailing": ("square lattice", NODES),
    "assumed lifting": ("triangular lattice", NODES),
    "deferred merge": ("nodes of towns and a hub", NODES),
    "bipartite regions": ("nodes of a market", NODES),
    "kept bases": ("nodes of markets, 12 bridges", 40_000),
    "monochromatic edges": ("nodes of a market, 4 extra edges", NODES),
    "patch recolouring": ("sparse market, 6 extra edges", NODES),
    "vertex recolouring": ("nodes of a market, 4 extra edges", NODES),
    "colour extension": ("any edge of a square mesh with holes", hard.N),
    "two-colouring": ("nodes of blocks", 80_000),
    "monochromatic waypoints": ("nodes of a market, 4 extra edges", NODES),
    "cut-edge waypoints": ("nodes of towns in a row", NODES),
    "landmarks": ("nodes of towns in a row", NODES),
    "several landmarks": ("nodes of a square lattice", NODES),
    "distances to free vertices": ("layers, shuffled", NODES),
}
"""For each, a family on which it gains much, and the number of nodes."""


class Replay(NamedTuple):
    setup: shapes.Array
    """Updates that only build the graph."""
    updates: shapes.Array


class Gain(NamedTuple):
    scans: float
    seconds: float
    is_cut_short: bool


@cache
def hard_families() -> dict[str, Replay]:
    """They have one size and seed. The largest are left out: they hardly search."""
    cases = (case for case in hard.cases() if len(case[1]) <= 5 * hard.N)
    return {name: Replay(hard.inserted(graph), attack) for name, graph, attack in cases}


def make(family: str, nodes: int, seed: int) -> Replay:
    if family not in shapes.FAMILIES:
        return hard_families()[family]
    updates = shapes.FAMILIES[family](nodes, np.random.default_rng(seed))
    return Replay(updates[:0], updates)


def cost(replay: Replay, disabled: Sequence[str], most_scans: float) -> tuple[int, float]:
    """Scans, with one more for each update, and seconds."""
    with patch.object(engine, "DISABLED", disabled):
        matching = em.DynamicMatching()
        matching.apply(replay.setup, trace=True)
        before, start = matching.counters["edges_scanned"], time.process_time()
        for first in range(0, len(replay.updates), PIECE):
            matching.apply(replay.updates[first : first + PIECE], trace=True)
            scans = matching.counters["edges_scanned"] - before + len(replay.updates)
            if scans > most_scans:
                break
    return scans, time.process_time() - start


def gain(accelerator: str, replay: Replay) -> Gain:
    usual = cost(replay, [], np.inf)
    without = cost(replay, [accelerator], MOST_GAIN * usual[0])
    return Gain(*np.divide(without, usual), without[0] > MOST_GAIN * usual[0])


def cells(gains: list[Gain]) -> list[str]:
    scans, seconds, cut_short = zip(*gains, strict=True)
    return [
        ("over " if any(cut_short) else "") + ratio(geometric_mean(x)) for x in (scans, seconds)
    ]


def best_cases() -> Table:
    rows = []
    for accelerator, (family, nodes) in BEST_CASES.items():
        gains = [gain(accelerator, make(family, nodes, seed)) for seed in SEEDS]
        rows.append([accelerator, family, f"{nodes:,}", *cells(gains)])
    header = ["accelerator", "family", "nodes", "scans", "time"]
    return Table(f"The cost of doing without, in geometric mean of {len(SEEDS)} runs", header, rows)


def on_all_families(accelerator: str) -> Table:
    families = [*shapes.FAMILIES, *hard_families()]
    rows = [[name, *cells([gain(accelerator, make(name, NODES, 0))])] for name in families]
    return Table(f"The cost of doing without {accelerator}", ["family", "scans", "time"], rows)


if __name__ == "__main__":
    print(on_all_families(*sys.argv[1:]))
