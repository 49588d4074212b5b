"""`solve`: passes on many families, one large graph on two workers, and an estimate from it."""

import multiprocessing
import time
from concurrent.futures import ProcessPoolExecutor
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

import dask
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pyarrow
from pyarrow import parquet

import evermatch as em
from benchmarks import families
from benchmarks.reporting import (
    Table,
    duration,
    ratio,
)
from benchmarks.workloads import scratch
from evermatch.experiments.machine import peak_memory
from evermatch.support import cluster

FAMILY_EDGES = 500_000
LARGE_EDGES = 100_000_000
LARGE_NODES = 1_000_000
PART_EDGES = 2_000_000
LEAVES = 1000
CHANGED = 0.001
WORKERS = 2
SOURCES = ("files", "a Dask DataFrame")

ESTIMATED_EDGES_PER_WORKER = 10**9
ESTIMATED_NODES = (10**6, 10**7, 10**8)
ESTIMATED_PASSES = 5
SERIAL_STEPS = 5
"""On 100 workers: four levels of merges and the coordinator, each with work for every node."""


class LargeRun(NamedTuple):
    """In seconds, and then in bytes."""

    reading: float
    first_pass: float
    second_pass: float
    verifying_pass: float
    sparse_pass: float
    """With one file for each worker. That is mostly the work that grows with the nodes."""
    coordinator_peak: int
    worker_peak: int


def passes(size: int = FAMILY_EDGES) -> Table:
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
    return Table(f"Passes on about {size:,} edges", header, rows)


@cache
def large_runs() -> dict[str, LargeRun]:
    folder, runs = scratch() / "parts", {}
    folder.mkdir(exist_ok=True)
    for number in range(LARGE_EDGES // PART_EDGES):
        parquet.write_table(_part(number), folder / f"{number}.parquet")
    for source in SOURCES:  # each in new processes, whose peaks are their own
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            runs[source] = process.submit(_measure, folder, source).result()
    return runs


def large() -> Table:
    rows = []
    for source, run in large_runs().items():
        times = run.first_pass, run.second_pass, run.verifying_pass
        rows.append(
            [
                source,
                duration(run.reading),
                *(f"{duration(seconds)}, {ratio(seconds / run.reading)}" for seconds in times),
                *(f"{peak / 1e6:,.0f} MB" for peak in (run.coordinator_peak, run.worker_peak)),
            ]
        )
    header = ["from", "Dask reads", "first pass", "second pass", "verifying pass"]
    header += ["peak, coordinator", "peak, worker"]
    return Table(f"{LARGE_EDGES:,} edges on {LARGE_NODES:,} nodes, two workers", header, rows)


def estimate() -> Table:
    run, rows = large_runs()["files"], []
    sifting = run.first_pass * ESTIMATED_EDGES_PER_WORKER / (LARGE_EDGES / WORKERS)
    for nodes in ESTIMATED_NODES:
        merging = SERIAL_STEPS * run.sparse_pass * nodes / LARGE_NODES
        memory = max(run.coordinator_peak, run.worker_peak) * nodes / LARGE_NODES
        times = sifting, merging, ESTIMATED_PASSES * (sifting + merging)
        cells = [*(f"{_roughly(t / 60)} min" for t in times), f"{_roughly(memory / 1e9)} GB"]
        rows.append([f"{nodes:,}", *cells])
    header = ["nodes", "a pass: the edges", "a pass: the nodes", f"{ESTIMATED_PASSES} passes"]
    header = [header[0], *(f"{x} (estimate)" for x in (*header[1:], "memory of a process"))]
    return Table("An estimate for 100 billion edges on 100 workers", header, rows)


def _roughly(value: float) -> str:
    return f"{float(f'{value:.1g}'):,g}"


def _frame(edges: families.Edges) -> Any:
    return dd.from_pandas(pd.DataFrame(edges), npartitions=4)


def _part(number: int) -> Any:
    """Uniform, but for some leaves on a few hubs: a perfect matching would need only one pass."""
    us, vs = np.random.default_rng(number).integers(LEAVES, LARGE_NODES, (2, PART_EDGES))
    if number == 0:
        us[:LEAVES], vs[:LEAVES] = np.arange(LEAVES), LEAVES + np.arange(LEAVES) % 10
    return pyarrow.table({"u": us, "v": vs})


def _measure(folder: Path, source: str) -> LargeRun:
    """A pass is timed from one report of progress to the next, with the coordinator's work."""
    with cluster.start(WORKERS) as client, client.as_current():
        em.solve(folder / "0.parquet", eps=1)  # the workers import what they need
        frame = dd.read_parquet(folder, columns=["u", "v"])
        times = [time.perf_counter()]
        em.solve(
            folder if source == "files" else frame,
            verify=True,
            on_progress=lambda _: times.append(time.perf_counter()),
        )
        first, second, *_, verifying = np.diff([*times, time.perf_counter()])
        peaks = peak_memory(), max(client.run(peak_memory).values())
        reading, start = _read_seconds(frame, client), time.perf_counter()
        em.solve([folder / f"{number}.parquet" for number in range(WORKERS)], eps=1)
        return LargeRun(reading, first, second, verifying, time.perf_counter() - start, *peaks)


def _read_seconds(frame: Any, client: Any) -> float:
    """Partition by partition, since Dask would take the length of the whole from the metadata."""
    lengths = [dask.delayed(len)(part) for part in frame.to_delayed()]
    start = time.perf_counter()
    dask.compute(*lengths, scheduler=client)
    return time.perf_counter() - start
