"""`WeightedMatching` under "size-then-cost": nodes that come and go, move costs, and large solves.

The graphs are those of ../shared/cost_workloads.py. Every total without rules is checked against
LEMON's, and every one with rules by `verify()`.
"""

import math
import time
from dataclasses import dataclass
from functools import cache, partial
from statistics import geometric_mean

import numpy as np
from numpy.typing import NDArray

import evermatch as em
from benchmarks import weighted_peers as peers
from benchmarks.reporting import (
    Plot,
    Table,
    best_times,
    duration,
    ratio,
)
from benchmarks.weighted_peers import Array
from benchmarks.workloads import cost_workloads

OBJECTIVE = "size-then-cost"
LARGE = {"delaunay": 400_000, "five_costs": 100_000}
MOVE_COSTS = (0.1, 1, math.inf)
"""As multiples of the mean cost of a pair at the start."""


@dataclass
class Run:
    """By event: a node leaves, the next one arrives, and so on."""

    seconds: NDArray[np.float64]
    moved: Array
    """The pairs that were broken although both their nodes stayed."""
    totals: Array
    final_graph: Array


@cache
def lobby(name: str) -> tuple[Array, list[int | Array]]:
    """The first graph; and in turn a node that leaves, and the updates with which one arrives."""
    graph, turns = cost_workloads().LOBBIES[name]()
    steps = []
    for node, rows in turns:
        steps += [node, np.insert(rows, 0, em.ADD, axis=1)]
    return graph, steps


def replay(name: str, move_cost: float | None = None) -> Run:
    """With a move cost, the pairs are anchored after every event, and that is timed with it."""
    graph, steps = lobby(name)
    matching = em.WeightedMatching(graph, objective=OBJECTIVE)
    if move_cost is not None:
        move_cost *= matching.total_weight / matching.size
        move_cost = move_cost if move_cost == math.inf else round(move_cost)
        matching.anchor(move_cost=move_cost)
    matching.changes()
    seconds, moved, totals = [], [], []
    for event in steps:
        act = matching.remove_node if isinstance(event, int) else matching.apply
        start = time.perf_counter()
        act(event)
        if move_cost is not None:
            matching.anchor(move_cost=move_cost)
        seconds.append(time.perf_counter() - start)
        moved.append(sum(u in matching and v in matching for u, v in matching.changes().unmatched))
        totals.append(matching.total_weight)
    if move_cost is not None:
        matching.verify()
    return Run(*map(np.array, (seconds, moved, totals, matching.weighted_edges())))


@cache
def free_run(name: str, rounds: int = 3) -> Run:
    return min((replay(name) for _ in range(rounds)), key=lambda run: run.seconds.sum())


@cache
def anchored_runs(name: str) -> dict[str, Run]:
    """By move cost."""
    return {"no anchor": free_run(name)} | {f"{cost:g}": replay(name, cost) for cost in MOVE_COSTS}


def mean_loss(name: str, run: Run) -> float:
    return float(np.mean(run.totals / free_run(name).totals - 1))


def events() -> Table:
    rows, gains = [], []
    for name in cost_workloads().LOBBIES:
        run = free_run(name)
        lemon = peers.lemon_seconds(run.final_graph, OBJECTIVE, int(run.totals[-1]), rounds=3)
        gains.append(lemon / run.seconds.mean())
        times = run.seconds[::2].mean(), run.seconds[1::2].mean(), np.percentile(run.seconds, 99)
        rows.append([name, *map(duration, times), f"{run.moved.mean():,.0f}"])
        rows[-1] += [duration(lemon), f"{gains[-1]:,.0f}"]
    rows.append(["geometric mean", *[""] * 5, f"{geometric_mean(gains):,.0f}"])
    header = ["lobby", "a node leaves", "arrives", "99%", "pairs moved", "LEMON's solve"]
    return Table("Nodes that come and go", [*header, "events per solve"], rows)


def move_costs() -> Table:
    rows = []
    for name in cost_workloads().LOBBIES:
        for label, run in list(anchored_runs(name).items())[1:]:
            times = map(duration, (run.seconds.mean(), np.percentile(run.seconds, 99)))
            last_loss = run.totals[-1] / free_run(name).totals[-1] - 1
            losses = f"{mean_loss(name, run):.1%}", f"{last_loss:.1%}"
            rows.append([name, label, f"{run.moved.mean():,.1f}", *times, *losses])
    header = ["lobby", "move cost", "pairs moved", "event and anchor", "99%"]
    return Table("Anchoring after each event", [*header, "mean loss", "last loss"], rows)


def solves() -> Table:
    rows = []
    for family, nodes in LARGE.items():
        graph = getattr(cost_workloads(), family)(nodes)
        total = em.WeightedMatching(graph, objective=OBJECTIVE).total_weight
        (ours,) = best_times(partial(em.max_weight_matching, graph, objective=OBJECTIVE), rounds=2)
        lemon = peers.lemon_seconds(graph, OBJECTIVE, total, rounds=2)
        rows.append([f"{family}({nodes:,})", *map(duration, (ours, lemon)), ratio(lemon / ours)])
    return Table("max_weight_matching on large graphs", ["graph", "ours", "LEMON", "gain"], rows)


def plot() -> Plot:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 6), layout="constrained")
    figure.suptitle("A higher move cost: fewer pairs move, and the total cost rises")
    figure.supxlabel("Pairs moved per event. Labels: the move cost, in mean costs of a pair")
    figure.supylabel("Total cost above the free optimum (%)")
    for axes, name in zip(figure.subplots(2, 2).flat, cost_workloads().LOBBIES, strict=True):
        runs = anchored_runs(name)
        moved = [run.moved.mean() for run in runs.values()]
        loss = [100 * mean_loss(name, run) for run in runs.values()]
        axes.plot(moved, loss, "o-")
        for label, *point in zip(runs, moved, loss, strict=True):
            axes.annotate(label, point, xytext=(5, 5), textcoords="offset points")
        axes.set(title=name, xlim=np.multiply((-0.03, 1.3), max(moved)))
        axes.set(ylim=np.multiply((-0.05, 1.2), max(loss)))
        axes.grid(alpha=0.3)
    return Plot("Pairs moved per event against the loss in total cost", "move-costs.png", figure)
