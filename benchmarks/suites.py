"""Which benchmarks there are.

A benchmark is a function that returns a `Table` or a `Plot`. It is named as "module.function", here
and in the markers of the pages. Those of one suite run in one process, and may share measurements.
"""

PUBLISHED = {
    "machine": ["machine.description"],
    "events": ["events.plot", "events.table", "events.in_short"],
    "lobbies": ["lobbies.events", "lobbies.plot", "lobbies.move_costs", "lobbies.solves"],
    "weighted": ["weighted.against_heuristic", "weighted.against_solve", "weighted.solves"],
    "assignment": ["assignment.reference", "assignment.saturated"],
    "rules": ["rules.rows", "rules.updates"],
    "assign": ["assign.against_script"],
    "dense": ["dense.reference", "dense.kinds", "dense.small", "dense.many"],
    "points": ["points.growth", "points.against_dense", "points.events", "points.others"],
    "streams": ["streams.against_peer"],
    "parts": ["ordinary.parts"],
    "shapes": ["ordinary.families"],
    "nodes": ["node_events.against_naive", "shifts.against_scipy"],
    "hard": ["hard.toggling"],
    "calls": ["batches.summary", "overheads.calls"],
    "study": ["study.table", "study.quality", "study.profiles"],
    "others": ["others.against_peers", "bounds.work"],
    "scale": ["streams.scale"],
    "dropins": ["dropins.against_libraries", "static.against_scipy"],
    "optima": ["optima.costs", "optima.fairness", "optima.nested_choices"],
    "command": ["overheads.parsing", "command.runs", "service.speed", "service.long_run"],
    "partitioned": ["partitioned.passes", "partitioned.large", "partitioned.estimate"],
}
"""They run by default, and each has its place in docs/performance.md or in the README."""

OPTIONAL = {
    "accelerators": ["accelerators.best_cases"],
    "growth": ["ordinary.growth"],
    "adversaries": ["others.pauses", "others.chosen_ids", "bounds.interrupted"],
    "capacities": ["assignment.hard_shapes", "assignment.huge_capacities", "rules.anchoring"],
}
"""For those who work on the code. They run only when they are named."""

SUITES = PUBLISHED | OPTIONAL
ON_OWN_FILES = ["streams", "others.against_peers"]
"""What `--file` runs by default."""


def benchmarks_of(*suites: str) -> list[str]:
    """A name that is no suite's stands for that one benchmark."""
    return [name for suite in suites for name in SUITES.get(suite, [suite])]
