"""Node events beside edge updates, and both beside a solve, on one graph for each kind of problem.

Random edges, or nodes, leave, and each returns once some others have left. Every call is timed by
itself. The matching is verified at the end.
"""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np
from numpy.random import Generator
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

import evermatch as em
from benchmarks import shapes
from benchmarks.reporting import Plot, Table, best_times, duration, share_of_solve
from benchmarks.shapes import Array

EDGES = 5_000
NODES = 300
"""How many leave, of each."""
AWAY = 20
"""How many are absent at a time."""
COST_SCALE = 1e6
"""Turns a distance within the unit square into a whole cost."""
CHEAPEST = {"objective": "size-then-cost"}


def players(count: int, rng: Generator) -> Array:
    points = rng.random((count, 2))
    nearest = KDTree(points).query(points, range(2, 12))[1]
    ends = shapes.simple(np.column_stack([np.arange(count).repeat(10), nearest.ravel()]))
    lengths = np.hypot(*(points[ends[:, 0]] - points[ends[:, 1]]).T)
    return np.column_stack([ends, COST_SCALE * lengths]).astype(np.int64)


def choices(people: int, options: int, count: int, rng: Generator) -> Array:
    """Rows (person, option, rank)."""
    chosen = np.ravel([rng.choice(options, count, replace=False) for _ in range(people)])
    person, place = np.divmod(np.arange(people * count), count)
    return np.column_stack([person, chosen, place + 1])


def distances(rows: int, columns: int, rng: Generator) -> Array:
    costs = COST_SCALE * cdist(rng.random((rows, 2)), rng.random((columns, 2)))
    return np.column_stack([*np.indices(costs.shape).reshape(2, -1), costs.ravel()]).astype(int)


@dataclass(frozen=True)
class Problem:
    name: str
    kind: Callable[..., Any]
    edges: Callable[[Generator], Array]
    options: dict[str, Any]
    is_in_readme: bool = False


PROBLEMS = (
    Problem(
        "100,000 points, triangulated",
        em.DynamicMatching,
        partial(shapes.triangulation, 100_000),
        {},
        is_in_readme=True,
    ),
    Problem(
        "10,000 workers, 5 of 10,000 shifts each",
        em.BipartiteMatching,
        lambda rng: choices(10_000, 10_000, 5, rng)[:, :2],
        {},
    ),
    Problem(
        "5,000 players, the 10 nearest of each",
        em.WeightedMatching,
        partial(players, 5_000),
        CHEAPEST,
        is_in_readme=True,
    ),
    Problem("50,000 such players", em.WeightedMatching, partial(players, 50_000), CHEAPEST),
    Problem(
        "20,000 students, 10 of 500 projects each",
        em.Assignment,
        partial(choices, 20_000, 500, 10),
        CHEAPEST | {"right_capacity": 42},
    ),
    Problem(
        "1,000 x 1,200 distances, all pairs",
        em.Assignment,
        partial(distances, 1_000, 1_200),
        CHEAPEST,
        is_in_readme=True,
    ),
)


class Event(NamedTuple):
    call: Callable[[], object]
    takes_away: Callable[[tuple[int, int]], bool] = lambda pair: False
    """Whether a pair ends because its own edge or node leaves. Such a pair has not moved."""


class Cost(NamedTuple):
    mean: float
    percentile_99: float
    moved: float

    def cells(self) -> list[str]:
        moved = f"{self.moved:,.{2 if self.moved < 1 else 1 if self.moved < 10 else 0}f}"
        return [duration(self.mean), duration(self.percentile_99), moved]


class Costs(NamedTuple):
    edge: Cost
    node: Cost
    solve: float


def edge_updates(matching: Any, edges: Array, rng: Generator) -> Iterator[Event]:
    absent: deque[list[int]] = deque()
    for edge in rng.choice(edges, EDGES, replace=False).tolist():
        u, v = edge[:2]
        yield Event(partial(matching.remove_edge, u, v), {(u, v), (v, u)}.__contains__)
        absent.append(edge)
        if len(absent) > AWAY:
            yield Event(partial(matching.add_edge, *absent.popleft()))


def node_events(matching: Any, edges: Array, rng: Generator) -> Iterator[Event]:
    """Of two sides, the left nodes come and go. One returns by a single `apply` of its edges."""
    has_sides = hasattr(matching, "remove_left")
    remove = matching.remove_left if has_sides else matching.remove_node
    movable = slice(1 if has_sides else 2)  # the ends of an edge that can leave
    ends = edges[:, movable].T
    leavers = rng.choice(np.unique(ends), NODES, replace=False).tolist()
    # Found beforehand, since a pass over all edges would empty the processor's cache.
    incident = {v: np.insert(edges[(ends == v).any(axis=0)], 0, em.ADD, axis=1) for v in leavers}
    absent: deque[int] = deque()
    for v in leavers:
        yield Event(partial(remove, v), lambda pair, v=v: v in pair[movable])
        absent.append(v)
        if len(absent) > AWAY:
            rows = incident[absent.popleft()]
            is_to_absent = np.isin(rows[:, 1:][:, movable], absent).any(axis=1)
            yield Event(partial(matching.apply, rows[~is_to_absent]))


def cost_of(matching: Any, events: Iterable[Event]) -> Cost:
    seconds, moved = [], []
    matching.changes()
    for call, takes_away in events:
        start = time.perf_counter()
        call()
        seconds.append(time.perf_counter() - start)
        moved.append(sum(not takes_away(pair) for pair in matching.changes().unmatched))
    matching.verify()
    return Cost(np.mean(seconds), np.percentile(seconds, 99), np.mean(moved))


def measure(problem: Problem) -> Costs:
    rng = np.random.default_rng(0)
    edges = problem.edges(rng)
    solve = partial(problem.kind, edges, **problem.options)
    costs = []
    for events in (edge_updates, node_events):
        matching = solve()
        costs.append(cost_of(matching, events(matching, edges, rng)))
    return Costs(*costs, *best_times(solve, rounds=3))


@cache
def measured() -> list[tuple[Problem, Costs]]:
    return [(problem, measure(problem)) for problem in PROBLEMS]


def table() -> Table:
    rows = [
        [f"`{p.kind.__name__}`: {p.name}", *c.edge.cells(), *c.node.cells(), duration(c.solve)]
        for p, c in measured()
    ]
    header = ["problem", "an edge", "99%", "pairs moved", "a node", "99%", "pairs moved", "a solve"]
    return Table("An edge or a node leaves or returns", header, rows)


def in_short() -> Table:
    rows = []
    for problem, (edge, node, solve) in measured():
        if problem.is_in_readme:
            name = f"`{problem.kind.__name__}`: {problem.name}"
            rows.append([name, "an edge", *edge.cells(), share_of_solve(edge.mean, solve)])
            rows.append(["", "a node", *node.cells(), share_of_solve(node.mean, solve)])
    header = ["Problem", "Comes or goes", "Mean", "99th percentile", "Pairs moved", "Of a solve"]
    return Table("The same, for the README", header, rows)


def plot() -> Plot:
    from matplotlib.figure import Figure

    problems, costs = zip(*measured(), strict=True)
    figure, heights = Figure(figsize=(9, 4.8), layout="constrained"), np.arange(len(costs))
    axes = figure.subplots()
    series = (
        ("an edge comes or goes", [c.edge for c in costs], -0.15, "o", "#0072B2"),
        ("a node comes or goes", [c.node for c in costs], 0.15, "s", "#D55E00"),
    )
    for label, each, offset, marker, colour in series:
        means, percentiles, _ = np.transpose(each)
        axes.hlines(heights + offset, means, percentiles, colour)
        axes.plot(percentiles, heights + offset, "|", color=colour)
        axes.plot(means, heights + offset, marker, color=colour, label=label)
    axes.plot([c.solve for c in costs], heights, "D", color="black", label="solving afresh")
    axes.set_yticks(heights, [f"{p.kind.__name__}\n{p.name}" for p in problems])
    axes.set(xscale="log", ylim=(len(costs) - 0.5, -0.5))
    axes.set_xlabel("Mean time, with a line to the 99th percentile")
    axes.xaxis.set_major_formatter(lambda x, _: "{:g} {}".format(*_number_and_unit(x)))
    axes.grid(axis="x", alpha=0.3)
    axes.hlines(heights[1:] - 0.5, 0, 1, "0.85", lw=0.8, transform=axes.get_yaxis_transform())
    figure.legend(loc="outside upper right", ncols=3, frameon=False)
    return Plot("The time of an edge update, a node event and a solve", "events.png", figure)


def _number_and_unit(seconds: float) -> tuple[float, str]:
    number, unit = duration(seconds).split()
    return float(number.replace(",", "")), unit
