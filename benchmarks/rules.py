"""What the rules of an Assignment cost, and what a node that comes or goes does."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from time import perf_counter

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment
from scipy.spatial.distance import cdist

import evermatch as em
from benchmarks.assignment import Case, reference_cases
from benchmarks.reporting import (
    Table,
    best_times,
    duration,
    ratio,
)
from benchmarks.workloads import WrongAnswerError

# The size of the groups, and their capacity over the mean load that they have without one.
GROUPS = ((5, 1.25), (5, 1.0), (5, 0.7), (100, 1.25), (100, 0.7))
OBJECTIVES = ("weight", "size-then-cost")
EVENTS = 200
ROUNDS = 3
FLOATS = "floats, as a list of tuples"


@dataclass(frozen=True)
class Ruled:
    """A stream with minimums of half the capacities, and all right nodes in groups of one size."""

    case: Case
    group_size: int
    group_capacity: int

    @classmethod
    def of(cls, case: Case, group_size: int, share: float) -> "Ruled":
        pairs = case.assignment(case.edges).size
        load = pairs / len(np.unique(case.updates[:, 2]))
        return cls(case, group_size, math.ceil(share * load * group_size))

    def empty(self) -> em.Assignment:
        left, right = self.case.capacities
        assignment = em.Assignment(
            objective=self.case.objective,
            left_capacity=left,
            right_capacity=right,
            left_minimum=left // 2,
            right_minimum=right // 2,
        )
        members = np.unique(self.case.updates[:, 2]).tolist()
        for start in range(0, len(members) if self.group_size else 0, self.group_size or 1):
            group = members[start : start + self.group_size]
            assignment.set_right_group(start, group, self.group_capacity)
        return assignment


def replay_time(empty: Callable[[], em.Assignment], case: Case) -> float:
    assignment = empty()
    start = perf_counter()
    assignment.apply(case.updates, trace=True)
    return perf_counter() - start


def updates(rounds: int = 2) -> Table:
    rows = []
    for case in reference_cases():
        if case.capacities == (1, 1) or case.objective not in OBJECTIVES:
            continue
        ruled = [Ruled.of(case, *groups) for groups in ((0, 0), *GROUPS)]
        checked = ruled[-1].empty()
        checked.apply(case.updates, trace=True)
        checked.verify()
        starts = [case.assignment, *(x.empty for x in ruled)]
        plain, *others = np.min([[replay_time(x, case) for x in starts] for _ in range(rounds)], 0)
        update = duration(plain / len(case.updates))
        rows.append([*case.label(), update, *(ratio(took / plain) for took in others)])
    header = ["stream", "capacities", "objective", "capacities alone", "with minimums"]
    header += [f"groups of {size} at {share:.0%}" for size, share in GROUPS]
    title = (
        "A mean update under rules, over that with capacities alone. Minimums are half the "
        "capacities; groups come on top, with a share of the mean load as their capacity."
    )
    return Table(title, header, rows)


def anchoring() -> Table:
    rows = []
    for count in (1_000, 100_000):
        edges = np.random.default_rng(0).integers([count, 2 * count, 100], size=(5 * count, 3))
        assignment = em.Assignment(edges)
        assignment.anchor(move_cost=5)
        took = moved = 0.0
        for pair in assignment.pairs()[:EVENTS]:
            assignment.discard_edge(*pair)
            moved += sum(map(len, assignment.moves()))
            start = perf_counter()
            assignment.anchor(move_cost=5)
            took += perf_counter() - start
        per_call = duration(took / EVENTS)
        rows.append([f"{assignment.size:,}", f"{moved / EVENTS:.1f}", per_call])
    return Table("anchor() after every update", ["pairs", "changed since", "mean call"], rows)


def cost_rows(kind: str, height: int, width: int) -> NDArray[np.int64 | np.float64]:
    """The matrix, and below it the rows that will join."""
    rng, count = np.random.default_rng(0), height + EVENTS // 2
    if kind == FLOATS:
        return rng.random((count, width))
    if kind == "uniform":
        return rng.integers(10**6, size=(count, width))
    return (1e6 * cdist(rng.random((count, 2)), rng.random((width, 2)))).astype(np.int64)


def row_events(
    costs: NDArray[np.int64 | np.float64], height: int, move_cost: float | None
) -> Iterator[tuple[float, int]]:
    """The time of each event, and how many other rows it moves. A row leaves, and one joins."""
    rng, width, live = np.random.default_rng(1), costs.shape[1], list(range(height))
    assignment = em.Assignment.from_matrix(costs[:height], objective="size-then-cost")
    assignment.changes()
    for new in range(height, len(costs)):
        leaving = live.pop(rng.integers(height))
        live.append(new)
        edges = np.column_stack([[em.ADD] * width, [new] * width, range(width), costs[new]])
        if costs.dtype == float:
            edges = [(em.ADD, new, column, cost) for column, cost in enumerate(costs[new].tolist())]
        for event in (partial(assignment.remove_left, leaving), partial(assignment.apply, edges)):
            if move_cost is not None:
                assignment.anchor(move_cost=move_cost)
            start = perf_counter()
            event()
            took = perf_counter() - start
            yield took, sum(row != leaving for row, _ in assignment.changes().unmatched)
    best = costs[live][linear_sum_assignment(costs[live])].sum()
    if move_cost is None and not math.isclose(assignment.total_weight, best, rel_tol=1e-12):
        raise WrongAnswerError("the rows that came and went left no optimum")


def rows(move_costs: tuple[float | None, ...] = (None, 10_000)) -> Table:
    lines = []
    shapes = (1000, 1200), (1000, 1000)
    for kind, (height, width) in [*product(("distances", "uniform"), shapes), (FLOATS, shapes[0])]:
        costs = cost_rows(kind, height, width)
        (solve,) = best_times(partial(linear_sum_assignment, 1.0 * costs[:height]), rounds=ROUNDS)
        for move_cost in (None,) if kind == FLOATS else move_costs:
            runs = (np.transpose(list(row_events(costs, height, move_cost))) for _ in range(ROUNDS))
            times, moved = min(runs, key=lambda run: run[0].sum())
            lines.append(
                [
                    f"{height:,} x {width:,}, {kind}",
                    "none" if move_cost is None else f"{move_cost:,}",
                    *map(duration, (times.mean(), np.percentile(times, 99))),
                    f"{moved.mean():.1f}",
                    duration(solve),
                    f"{solve / times.mean():,.0f}",
                ]
            )
    header = ["costs", "move cost", "mean event", "99%", "pairs moved", "SciPy's solve"]
    title = "A row leaves or joins a complete Assignment, with costs up to about 10^6"
    return Table(title, [*header, "events per solve"], lines)
