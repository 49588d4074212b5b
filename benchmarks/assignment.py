"""Assignment against SciPy, OR-Tools and WeightedMatching. Every answer is compared too."""

import json
import subprocess
import sys
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from multiprocessing import get_context
from statistics import geometric_mean
from time import perf_counter
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from scipy.sparse import csr_array
from scipy.sparse.csgraph import min_weight_full_bipartite_matching
from scipy.spatial import KDTree

import evermatch as em
from benchmarks import workloads
from benchmarks.reporting import (
    Table,
    best_times,
    duration,
    mean_ratio,
    ratio,
)
from benchmarks.workloads import WrongAnswerError
from evermatch.experiments.machine import peak_memory

Rows = NDArray[np.int64]
OBJECTIVES = ("weight", "size", "size-then-weight", "size-then-cost")
CAPACITIES = {"movies": (10, 1), "reviewers-churn": (4, 3), "market-w100": (2, 3)}


@dataclass(frozen=True)
class Case:
    name: str
    updates: Rows
    capacities: tuple[int, int]
    objective: str = "weight"

    @cached_property
    def edges(self) -> Rows:
        """The final graph, with each side numbered from 0."""
        backwards = self.updates[::-1]
        last = backwards[np.unique(backwards[:, 1] << 32 | backwards[:, 2], return_index=True)[1]]
        _, left, right, weights = last[last[:, 0] == em.ADD].T
        ends = (np.unique(side, return_inverse=True)[1] for side in (left, right))
        return np.column_stack([*ends, weights])

    @property
    def costs(self) -> Rows:
        return self.edges[:, 2] * {"size": 0, "size-then-cost": 1}.get(self.objective, -1)

    def label(self) -> list[str]:
        return [self.name, "{}, {}".format(*self.capacities), self.objective]

    def assignment(self, edges: Rows | None = None) -> em.Assignment:
        left, right = self.capacities
        return em.Assignment(
            edges, objective=self.objective, left_capacity=left, right_capacity=right
        )

    def replay(self) -> em.Report:
        return self.assignment().apply(self.updates, trace=True)

    def check(self, size: int, weight: int, used: NDArray[np.bool_]) -> None:
        """`used` marks the edges of a peer's solution."""
        if (self.objective != "weight" and size != used.sum()) or (
            self.objective != "size" and weight != self.edges[used, 2].sum()
        ):
            raise WrongAnswerError(
                f"{self.label()}: {size} pairs of weight {weight} are not optimal"
            )


def with_scipy(case: Case) -> Callable[[], object]:
    """The smaller side gives the rows, and each has a spare column that stands for no mate."""
    rows, columns = sorted(case.edges[:, :2].T, key=np.max)
    height, width = rows.max() + 1, columns.max() + 1
    shift = np.abs(case.costs).max() + 1  # no entry may be 0
    spare = shift if case.objective == "weight" else 2 * height * shift
    entries = np.concatenate([case.costs + shift, np.full(height, spare)]).astype(float)
    at = np.r_[rows, :height], np.r_[columns, width : width + height]
    matrix = csr_array((entries, tuple(index.astype(np.int32) for index in at)))
    return lambda: min_weight_full_bipartite_matching(matrix)


def with_or_tools(case: Case) -> Callable[[], NDArray[np.bool_]]:
    """From arrays of arcs, as `Assignment` starts from an array of edges."""
    left, right = (case.edges[:, :2].max(axis=0) + 1).tolist()
    source, sink, count = left + right, left + right + 1, len(case.edges)
    room = [min(capacity, count) for capacity in case.capacities]
    supply = min(left * room[0], right * room[1], count)
    tails = np.r_[case.edges[:, 0], [source] * left, left:source, source].astype(np.int32)
    heads = np.r_[case.edges[:, 1] + left, :left, [sink] * right, sink].astype(np.int32)
    bypass = supply if case.objective == "weight" else 0
    capacities = np.r_[[1] * count, [room[0]] * left, [room[1]] * right, bypass]
    costs = np.r_[case.costs, [0] * (left + right + 1)]

    def solve() -> NDArray[np.bool_]:
        flow = SimpleMinCostFlow()
        arcs = flow.add_arcs_with_capacity_and_unit_cost(tails, heads, capacities, costs)
        flow.set_node_supply(source, supply)
        flow.set_node_supply(sink, -supply)
        if (flow.solve() if bypass else flow.solve_max_flow_with_min_cost()) != flow.OPTIMAL:
            raise WrongAnswerError(f"OR-Tools failed on {case.label()}")
        return flow.flows(arcs[:count]) > 0

    return solve


def reference_cases() -> Iterator[Case]:
    """Each is checked at its known checkpoints first."""
    if not workloads.has_shared():
        raise workloads.UnavailableError("the reference streams need ../shared")
    expected = json.loads((workloads.SHARED / "weighted_expected.json").read_text())
    for name, capacities in CAPACITIES.items():
        if not (path := workloads.CACHE / f"{name}.wseq").exists():
            script = workloads.SHARED / "weighted_workloads.py"
            subprocess.run([sys.executable, script, workloads.CACHE, name], check=True)
        lines = path.read_text().splitlines()[1:]
        updates = np.array([[*line.split(), 0][:4] for line in lines], np.int64)
        for known in (known for known in expected if known["stream"] == name):
            sizes = capacities if known["capacities"] else (1, 1)
            case = Case(name, updates, sizes, known["objective"])
            report = case.replay()
            for done, values in known["checkpoints"].items():
                at = int(done) - 1
                found = {"size": report.sizes[at], "weight": report.weights[at]}
                if not values.items() <= found.items():
                    raise WrongAnswerError(f"{case.label()}: {found} after {done}, not {values}")
            yield case


def other_cases() -> Iterator[Case]:
    """Shapes on which such an engine tends to be slow. The edges arrive one by one, and then a
    tenth of them go and return."""
    rng = np.random.default_rng(0)

    def stream(left: Rows, right: Rows, weights: Any) -> Rows:
        edges = np.column_stack([np.full(len(left), em.ADD), left, right, weights])
        edges = rng.permutation(edges[np.unique(left << 32 | right, return_index=True)[1]])
        churn = edges[: len(edges) // 10].repeat(2, axis=0)
        churn[::2, 0] = em.REMOVE
        return np.concatenate([edges, churn])

    students = np.arange(20_000).repeat(4)
    courses = (20 * rng.random(len(students)) ** 2).astype(np.int64)
    for name, top in (("courses", 10**6), ("courses, 5 scores", 5)):
        updates = stream(students, courses, rng.integers(1, top + 1, len(students)))
        yield from (Case(name, updates, (1, 900), objective) for objective in OBJECTIVES[::2])
    left, right = rng.integers(5_000, size=(2, 40_000))
    balanced = Case("balanced", stream(left, right, rng.integers(10**6, size=40_000)), (1, 1))
    yield from (replace(balanced, objective=objective) for objective in ("size", "size-then-cost"))
    left, right = np.indices((200, 200)).reshape(2, -1)
    yield Case("products", stream(left, right, left * right), (2, 2), "size-then-cost")


class Times(NamedTuple):
    """In seconds. NaN where a contender has no capacities."""

    update: float
    general_update: float
    """By `WeightedMatching`."""
    solve: float
    or_tools: float
    scipy: float


def times_of(case: Case, rounds: int) -> Times:
    or_tools, solved = with_or_tools(case), case.assignment(case.edges)
    report, used = case.replay(), or_tools()
    case.check(solved.size, solved.total_weight, used)
    case.check(report.sizes[-1], report.weights[-1], used)
    contenders = {
        "update": case.replay,
        "solve": partial(case.assignment, case.edges),
        "or_tools": or_tools,
    }
    if case.capacities == (1, 1):
        contenders["scipy"] = with_scipy(case)
    if case.capacities == (1, 1) and case.name in CAPACITIES:  # whose sides share no label
        general = partial(em.WeightedMatching, objective=case.objective)
        contenders["general_update"] = lambda: general().apply(case.updates, trace=True)
    took = dict.fromkeys(Times._fields, np.nan)
    took |= zip(contenders, best_times(*contenders.values(), rounds=rounds), strict=True)
    for name in ("update", "general_update"):
        took[name] /= len(case.updates)
    return Times(**took)


def table_of(title: str, cases: Iterable[Case], rounds: int) -> Table:
    """A row has the geometric means over the objectives of one stream and its capacities."""
    groups, rows, gains = defaultdict(list), [], []
    for case in cases:
        groups[*case.label()[:2]].append(times_of(case, rounds))
    for label, each in groups.items():
        mean = Times(*np.exp(np.log(each).mean(axis=0)))
        peers = [np.nanmin([times.or_tools, times.scipy]) for times in each]
        peer = geometric_mean(peers)
        gains.append(peer / mean.solve)
        updating = duration(mean.update), f"{peer / mean.update:,.0f}"
        general = "" if np.isnan(mean.general_update) else ratio(mean.general_update / mean.update)
        rows.append([*label, *updating, general, duration(mean.solve), ratio(gains[-1])])
    rows.append(["geometric mean", *[""] * 5, mean_ratio(gains)])
    header = ["stream", "capacities", "mean update", "updates per peer's solve"]
    return Table(title, [*header, "gain on `WeightedMatching`", "our solve", "its gain"], rows)


def reference() -> Table:
    return table_of("Reference streams", reference_cases(), rounds=2)


def hard_shapes() -> Table:
    return table_of("Hard shapes", other_cases(), rounds=1)


def saturated_cases() -> Iterator[Case]:
    """Both sides are about full, so the last pairs are far apart."""
    rng = np.random.default_rng(0)

    def case(name: str, left: Rows, right: Rows, costs: Any) -> Case:
        columns = [np.full(len(left), em.ADD), left, right, costs]
        return Case(name, np.column_stack(columns).astype(np.int64), (1, 1), "size-then-cost")

    for count, top in ((10_000, 10**6), (100_000, 10**6), (30_000, 5)):
        left, right, costs = rng.integers([count, count, top], size=(8 * count, 3)).T
        yield case(f"random, {count:,} a side, {top:,} costs", left, right, costs)
    distances, nearest = KDTree(rng.random((20_000, 2))).query(rng.random((20_000, 2)), 20)
    left = np.arange(20_000).repeat(20)
    yield case("20 nearest of 20,000 points", left, nearest.ravel(), 1e8 * distances.ravel())
    left, right = np.indices((700, 700)).reshape(2, -1)
    yield case("products i * j, 700 a side", left, right, left * right)


def saturated() -> Table:
    rows = []
    for case in saturated_cases():
        or_tools, start = with_or_tools(case), perf_counter()
        solved, middle = case.assignment(case.edges), perf_counter()
        used, ours, theirs = or_tools(), middle - start, perf_counter() - middle
        case.check(solved.size, solved.total_weight, used)
        times = map(duration, (ours, theirs))
        rows.append([case.name, f"{len(case.edges):,}", *times, ratio(theirs / ours)])
    header = ["graph", "edges", "ours", "OR-Tools", "gain"]
    return Table("One solve of a saturated graph, under size-then-cost", header, rows)


def added_memory(case: Case) -> int:
    """In bytes, by a replay. Only a new process shows it."""
    before = peak_memory() or 0
    case.replay()
    return (peak_memory() or 0) - before


def huge_capacities() -> Table:
    """The same pairs under two right capacities: one above every degree, and 10^9."""
    rows = []
    for case in reference_cases():
        if case.objective == "weight" and case.capacities != (1, 1):
            unreached = int(np.bincount(case.updates[:, 2]).max()) + 1
            both = [replace(case, capacities=(case.capacities[0], x)) for x in (unreached, 10**9)]
            with ProcessPoolExecutor(1, get_context("spawn"), max_tasks_per_child=1) as pool:
                memory = [f"{size / 1e6:.1f} MB" for size in pool.map(added_memory, both)]
            small, huge = best_times(*(x.replay for x in both))
            rows.append([case.name, unreached, *memory, ratio(huge / small)])
    header = ["Stream", "Never reached", "Memory", "With 10^9", "Time with 10^9, over that"]
    return Table("A right capacity that is never reached, against 10^9", header, rows)
