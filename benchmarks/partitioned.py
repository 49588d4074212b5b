"""The tables of docs/partitioned.md: passes on many families, and one large graph on two workers.

python -m benchmarks.partitioned passes [EDGES] | large [EDGES] prints one of them.
"""

import multiprocessing
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow
from pyarrow import parquet

import evermatch as em
from benchmarks import families
from benchmarks.reporting import print_table, ratio
from evermatch.experiments.machine import peak_memory
from evermatch.support import cluster

FAMILY_EDGES = 500_000
LARGE_EDGES = 200_000_000
LARGE_NODES = 1_000_000
PART_EDGES = 2_000_000
LEAVES = 1000
CHANGED = 0.001


def report(scratch: Path) -> None:
    report_passes()
    report_large(scratch)


def report_passes(size: int = FAMILY_EDGES) -> None:
    rows = []
    for name in families.ORDINARY | families.HIDDEN:
        edges, bipartite = families.make(name, size)
        steps: list[em.Solution] = []
        found = em.solve(_frame(edges), bipartite=bipartite, on_progress=steps.append)
        assert found.size == len(em.maximum_matching(edges, bipartite=bipartite))
        close = next(step.passes for step in steps if step.upper_bound <= 1.01 * step.size)
        today = edges[np.random.default_rng(1).random(len(edges)) > CHANGED]
        again = em.solve(_frame(today), bipartite=bipartite, pairs=found.pairs())
        kept = f"{found.edges_kept / found.nodes:.1f}"
        rows.append([name, f"{found.nodes:,}", found.passes, close, again.passes, kept])
    header = ["graph", "nodes", "passes", "to 1%", "next day", "edges kept per node"]
    print_table(f"Passes on about {size:,} edges", header, rows)


def report_large(scratch: Path, size: int = LARGE_EDGES) -> None:
    with tempfile.TemporaryDirectory(dir=scratch) as folder:
        for number in range(size // PART_EDGES):
            parquet.write_table(_part(number), Path(folder, f"{number}.parquet"))
        rows = []
        for source in ("files", "frame"):  # each in new processes, whose peaks are their own
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
                rows.append(process.submit(_measure, folder, source).result())
    header = ["from", "Dask reads", "first pass", "second pass", "verifying pass"]
    header += ["coordinator", "largest worker"]
    print_table(f"{size:,} edges on {LARGE_NODES:,} nodes, two workers", header, rows)


def _frame(edges: families.Edges) -> Any:
    return dd.from_pandas(pd.DataFrame(edges), npartitions=4)


def _part(number: int) -> Any:
    """Uniform, but for some leaves on a few hubs: a perfect matching would need only one pass."""
    us, vs = np.random.default_rng(number).integers(LEAVES, LARGE_NODES, (2, PART_EDGES))
    if number == 0:
        us[:LEAVES], vs[:LEAVES] = np.arange(LEAVES), LEAVES + np.arange(LEAVES) % 10
    return pyarrow.table({"u": us, "v": vs})


def _measure(folder: str, source: str) -> list[str]:
    """A pass is timed from one report of progress to the next, with the coordinator's work."""
    with cluster.start(2) as client, client.as_current():
        em.solve(Path(folder, "0.parquet"), eps=1)  # the workers import what they need
        frame = dd.read_parquet(folder, columns=["u", "v"])
        times = [time.perf_counter()]
        em.solve(
            folder if source == "files" else frame,
            verify=True,
            on_progress=lambda _: times.append(time.perf_counter()),
        )
        first, second, verifying = np.diff([*times, time.perf_counter()])
        peaks = peak_memory(), max(client.run(peak_memory).values())
        read = _read_seconds(frame, client)
    passes = (f"{t:.1f} s, {ratio(t / read)}" for t in (first, second, verifying))
    return [source, f"{read:.1f} s", *passes, *(f"{peak / 2**20:.0f} MiB" for peak in peaks)]


def _read_seconds(frame: Any, client: Any) -> float:
    """Partition by partition, since Dask would take the length of the whole from the metadata."""
    lengths = [dask.delayed(len)(part) for part in frame.to_delayed()]
    start = time.perf_counter()
    dask.compute(*lengths, scheduler=client)
    return time.perf_counter() - start


if __name__ == "__main__":
    which, *sizes = sys.argv[1:]
    if which == "passes":
        report_passes(*map(int, sizes))
    else:
        report_large(Path(tempfile.gettempdir()), *map(int, sizes))
