"""The whole `evermatch assign` command against a script with pandas and OR-Tools."""

import json
import subprocess
import sys
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.reporting import (
    Table,
    best_times,
    duration,
    ratio,
)
from benchmarks.workloads import WrongAnswerError, scratch

STUDENTS, PROJECTS, CHOICES = 20_000, 500, 10
SHAPES = {
    "equally popular, 10% spare places": (0.0, 44),
    "Zipf 0.5, no spare places": (0.5, 40),
    "Zipf 1, 10% spare places": (1.0, 44),
}
"""The exponent of the projects' popularity, and their capacity."""
SCRIPT = """
import sys
import numpy as np
import pandas as pd
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

wishes, projects = pd.read_csv(sys.argv[1]), pd.read_csv(sys.argv[2])
choices = wishes.filter(like="Choice")
(n, k), p = choices.shape, len(projects)
students, ranks = np.repeat(np.arange(n), k), np.tile(np.arange(1, k + 1), n)
chosen = pd.Index(projects["Project"]).get_indexer(choices.to_numpy().ravel())
flow = SimpleMinCostFlow()
arcs = flow.add_arcs_with_capacity_and_unit_cost(students, n + chosen, np.ones(n * k, int), ranks)
flow.set_nodes_supplies(np.arange(n + p), np.append(np.ones(n, int), -projects["Capacity"]))
flow.solve_max_flow_with_min_cost()
used = flow.flows(arcs) > 0
names, titles = wishes["Student"].to_numpy(), projects["Project"].to_numpy()
columns = {"Student": names[students[used]], "Project": titles[chosen[used]], "Rank": ranks[used]}
pd.DataFrame(columns).to_csv(sys.argv[3], index=False)
print([int(used.sum()), flow.optimal_cost()])
"""


def write_tables(folder: Path, exponent: float, capacity: int) -> tuple[Path, Path]:
    random = np.random.default_rng(0)
    appeal = -exponent * np.log(np.arange(1, PROJECTS + 1))
    wishes, projects = folder / "wishes.csv", folder / "projects.csv"
    with wishes.open("w") as file:
        print("Student", *(f"Choice {k + 1}" for k in range(CHOICES)), sep=",", file=file)
        for student in range(STUDENTS):  # Gumbel noise makes it a draw without replacement
            order = np.argsort(-appeal - random.gumbel(size=PROJECTS))[:CHOICES]
            print(f"Student {student}", *(f"Project {x}" for x in order), sep=",", file=file)
    rows = "".join(f"Project {x},{capacity}\n" for x in range(PROJECTS))
    projects.write_text(f"Project,Capacity\n{rows}")
    return wishes, projects


def output_of(*arguments: object) -> str:
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def against_script(rounds: int = 3) -> Table:
    rows = []
    for name, shape in SHAPES.items():
        wishes, projects = write_tables(scratch(), *shape)
        out = scratch() / "result.csv"
        script = partial(output_of, "-c", SCRIPT, wishes, projects, out)
        flags = "--right-capacity", projects, "--out", out
        ours = partial(output_of, "-m", "evermatch", "assign", wishes, *flags)
        size, cost = json.loads(script())
        summary = ours()
        if not summary.startswith(f"{size:,} of") or f"total rank ({cost:,})" not in summary:
            raise WrongAnswerError(f"{name}: OR-Tools has {size} pairs that cost {cost}")
        peer, total, fair = best_times(
            script, ours, partial(ours, "--prefer", "fair"), rounds=rounds
        )
        times = map(duration, (peer, total, fair))
        rows.append([name, *times, ratio(peer / total), ratio(fair / total)])
    return Table(
        f"evermatch assign: {STUDENTS:,} students, {CHOICES} choices among {PROJECTS} projects",
        ["projects", "script", "ours", "with `--prefer fair`", "gain", "cost of `fair`"],
        rows,
    )
