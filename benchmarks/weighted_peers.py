"""The libraries that `WeightedMatching` is measured against."""

import importlib.util
import subprocess
import time
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from benchmarks.workloads import CACHE, UnavailableError, WrongAnswerError

Array = NDArray[np.int64]
Event = tuple[bool, int, int, float]


def networkit_events(updates: Array) -> list[Event]:
    """NetworKit has no change of weight, and must be told what a removal weighs. Not timed."""
    present, events = {}, []
    for op, u, v, weight in updates.tolist():
        if (former := present.pop(frozenset((u, v)), None)) is not None:
            events.append((False, u, v, former))
        if op:
            events.append((True, u, v, present.setdefault(frozenset((u, v)), float(weight))))
    return events


def networkit_replay(events: list[Event]) -> tuple[float, float]:
    """Seconds for the dynamic b-Suitor heuristic, which has only single calls, and its weight."""
    if not importlib.util.find_spec("networkit"):
        raise UnavailableError("it needs networkit")
    import networkit as nk
    from networkit.dynamics import GraphEvent

    nk.setNumberOfThreads(1)
    graph = nk.Graph(max(max(u, v) for _, u, v, _ in events) + 1, weighted=True)
    matcher = nk.matching.DynamicBSuitorMatcher(graph, 1)
    matcher.run()
    add, remove, update = graph.addEdge, graph.removeEdge, matcher.update
    addition, removal = GraphEvent.EDGE_ADDITION, GraphEvent.EDGE_REMOVAL
    start = time.perf_counter()
    for adding, u, v, weight in events:
        if adding:
            add(u, v, weight)
            update(GraphEvent(addition, u, v, weight))
        else:
            remove(u, v)
            update(GraphEvent(removal, u, v, weight))
    seconds = time.perf_counter() - start
    matcher.buildBMatching()
    return seconds, matcher.getBMatching().weight()


@cache
def _lemon_program() -> Path:
    program = CACHE.parent / "lemon"
    source = Path(__file__).with_name("lemon.cpp")
    if program.exists() and program.stat().st_mtime > source.stat().st_mtime:
        return program
    program.parent.mkdir(parents=True, exist_ok=True)
    try:
        command = ["c++", "-O3", "-DNDEBUG", "-std=c++14", source, "-llemon", "-o", program]
        subprocess.run(command, check=True, capture_output=True)
    except (OSError, subprocess.CalledProcessError) as error:
        raise UnavailableError("LEMON needs a C++ compiler and liblemon-dev") from error
    return program


def lemon_solve(graph: Array, objective: str, rounds: int) -> tuple[float, int]:
    """Seconds for one solve of (u, v, weight) rows, and the optimal weight."""
    program = _lemon_program()
    nodes, weights = int(graph[:, :2].max()) + 1, graph[:, 2]
    bonus = 0 if objective == "weight" else nodes * int(np.abs(weights).max()) + 1
    gains = bonus + (-weights if objective == "size-then-cost" else weights)
    rows = tuple(np.column_stack([graph[:, :2], gains]).ravel().tolist())
    text = f"{nodes} {len(graph)} {rounds}\n" + "%d %d %d\n" * len(graph) % rows
    answer = subprocess.run(program, input=text, text=True, capture_output=True, check=True)
    seconds, *matched = answer.stdout.split()
    return float(seconds), int(weights[list(map(int, matched))].sum())


def lemon_seconds(graph: Array, objective: str, our_weight: int, rounds: int) -> float:
    seconds, weight = lemon_solve(graph, objective, rounds)
    if weight != our_weight:
        raise WrongAnswerError(f"under {objective} the weight is {our_weight}, not {weight}")
    return seconds
