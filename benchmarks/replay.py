"""Replay one stream through one contender, in a process of its own.

A contender is "exact", "blossom:safe=false" and so on, "bipartite" for `BipartiteMatching`, or
"peer:" and a chszlablib algorithm. `apply` is traced, so that it repairs at every update.
"""

import json
import os
import signal
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import evermatch as em
from evermatch.algorithms.description import parse_options
from evermatch.experiments.machine import peak_memory

ROUNDS = 2
SECONDS_PER_ROUND = 0.4
LONG_RUN = 4.0
"""Seconds. A longer run averages out the noise by itself, and is made once."""


class Stream(NamedTuple):
    name: str
    path: Path
    """An .npy file of clean updates on the vertices 0..n-1."""
    untimed: int = 0
    """Updates at the start that only build the graph."""


class Outcome(NamedTuple):
    seconds: float
    size: int
    memory: int
    nodes: int
    edges: int
    scans: int


Entry = tuple[str, str]
"""A contender, and "apply" or "calls"."""


def race(
    stream: Stream, entries: list[Entry], cap: float, rounds: int = ROUNDS
) -> dict[Entry, Outcome | None]:
    """The best outcome of each, or None for a peer beyond the cap. They take turns."""
    best: dict[Entry, Outcome | None] = {}
    for _ in range(rounds):
        for entry in entries:
            known = best.get(entry)
            if entry not in best or (known and known.seconds < LONG_RUN):
                outcomes = (known, _in_child(stream, entry, cap))
                best[entry] = min(filter(None, outcomes), default=None)
    return best


def _in_child(stream: Stream, entry: Entry, cap: float) -> Outcome | None:
    command = [sys.executable, "-m", "benchmarks.replay", stream.path, stream.untimed, cap, *entry]
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    child = subprocess.run(list(map(str, command)), stdout=subprocess.PIPE, env=environment)
    if child.returncode == -signal.SIGALRM:
        return None
    child.check_returncode()
    return Outcome(*json.loads(child.stdout.splitlines()[-1]))


def call_by_call(add: Callable[..., Any], remove: Callable[..., Any], updates: Any) -> None:
    for op, u, v in updates:
        if op:
            add(u, v)
        else:
            remove(u, v)


def _replay(setup: Any, timed: Any, nodes: int, contender: str, cap: float) -> Outcome:
    name, *options = contender.split(":")
    memory_before = peak_memory() or 0
    if name == "peer":
        import chszlablib

        memory_before = peak_memory() or 0
        peer = chszlablib.DynMatching(nodes, options[0])
        call_by_call(peer.insert_edge, peer.delete_edge, setup)
        signal.setitimer(signal.ITIMER_REAL, cap)  # the signal ends the process
        start = time.perf_counter()
        call_by_call(peer.insert_edge, peer.delete_edge, timed)
        seconds = time.perf_counter() - start
        signal.setitimer(signal.ITIMER_REAL, 0)
        memory = (peak_memory() or 0) - memory_before
        return Outcome(seconds, peer.get_current_solution().matching_size, memory, 0, 0, 0)
    if name == "bipartite":
        m = em.BipartiteMatching()
    else:
        m = em.DynamicMatching(algorithm=name, **parse_options(options))
    m.apply(setup, trace=True)
    scans = m.counters["edges_scanned"]
    start = time.perf_counter()
    trace = 0  # the array of sizes is the caller's, and no part of the matching
    if isinstance(timed, list):
        call_by_call(m.add_edge, m.remove_edge, timed)
    else:
        trace = m.apply(timed, trace=True).sizes.nbytes
    seconds = time.perf_counter() - start
    memory = (peak_memory() or 0) - memory_before - trace
    scans = m.counters["edges_scanned"] - scans
    return Outcome(seconds, m.size, memory, m.number_of_nodes(), m.number_of_edges(), scans)


def main(path: str, untimed: str, cap: str, contender: str, mode: str) -> None:
    updates = np.load(path)
    parts = np.split(updates, [int(untimed)])
    setup, timed = [part.tolist() for part in parts] if mode == "calls" else parts
    deadline = time.perf_counter() + SECONDS_PER_ROUND
    outcomes: list[Outcome] = []
    while not outcomes or time.perf_counter() < deadline:
        outcomes.append(_replay(setup, timed, int(updates.max()) + 1, contender, float(cap)))
    print(json.dumps(outcomes[0]._replace(seconds=min(outcomes).seconds)))


if __name__ == "__main__":
    main(*sys.argv[1:])
