"""`evermatch run` from start to exit: on a tiny file, and on one graph in three spellings."""

import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.reporting import (
    Table,
    best_times,
    duration,
)
from benchmarks.workloads import ROOT, scratch

ROWS = 2_000_000
ROWS_PER_NODE = 5
ROWS_PER_WRITE = 1 << 18
SPELLINGS = {
    "integers": ("source,target", "{0},{1}\n"),
    "names": ("source,target", "person_{0},person_{1}\n"),
    "names and dates": ("source,target,date", "person_{0},person_{1},{2}\n"),
}


def write(path: Path, spelling: str, rows: int) -> Path:
    header, pattern = SPELLINGS[spelling]
    rng = np.random.default_rng(0)
    with path.open("w") as file:
        file.write(f"{header}\n")
        for start in range(0, rows, ROWS_PER_WRITE):
            count = min(ROWS_PER_WRITE, rows - start)
            u, v = rng.integers(0, rows // ROWS_PER_NODE, (2, count)).tolist()
            moments = np.datetime64("2026-01-01T00:00:00") + 7 * np.arange(start, start + count)
            dates = np.datetime_as_string(moments).tolist() if "{2}" in pattern else u
            file.write("".join(map(pattern.format, u, v, dates)))
    return path


def _python(*arguments: object) -> Callable[[], object]:
    command = [sys.executable, *map(str, arguments)]
    return partial(subprocess.run, command, check=True, capture_output=True)


def runs() -> Table:
    run = partial(_python, "-m", "evermatch", "run")
    tiny = ROOT / "examples" / "study-partners.csv"
    seconds = best_times(_python("-c", "import numpy"), run(tiny), rounds=20)
    paths = [write(scratch() / f"{name}.csv", name, ROWS) for name in SPELLINGS]
    seconds += best_times(*map(run, paths), rounds=2)
    names = ['`python -c "import numpy"`', "`evermatch run`, a tiny file"]
    names += [f"`evermatch run`, {ROWS:,} edges as {spelling}" for spelling in SPELLINGS]
    rows = list(zip(names, map(duration, seconds), strict=True))
    return Table("From start to exit", ["command", "time"], rows)
