"""`evermatch run` on one graph, spelt with integers, with names, and with names and dates."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks.reporting import best_times, print_table, ratio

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


def report(scratch: Path, rows: int = 2_000_000) -> None:
    paths = [write(scratch / f"{name}.csv", name, rows) for name in SPELLINGS]
    commands = ([sys.executable, "-m", "evermatch", "run", path] for path in paths)
    runs = (partial(subprocess.run, x, check=True, capture_output=True) for x in commands)
    seconds = best_times(*runs, rounds=2)
    print_table(
        f"evermatch run on {rows:,} random edges among {rows // ROWS_PER_NODE:,} nodes",
        ["spelling", "time", "against integers"],
        (
            [name, f"{s:.2f} s", ratio(s / seconds[0])]
            for name, s in zip(SPELLINGS, seconds, strict=True)
        ),
    )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        report(Path(folder), *map(int, sys.argv[1:]))
