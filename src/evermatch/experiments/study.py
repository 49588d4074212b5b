"""The grid of algorithms, instances and seeds."""

import hashlib
import math
import os
import re
from collections import Counter
from collections.abc import Callable, Iterable
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from evermatch.algorithms.description import parse_options
from evermatch.algorithms.registry import ALGORITHMS, WEIGHTED_ALGORITHMS, look_up
from evermatch.api.weighted import WeightedMatching
from evermatch.errors import InputError, OptionError
from evermatch.experiments import machine, outputs, tables
from evermatch.experiments.executors import Job, run_locally, run_on_dask
from evermatch.experiments.instances import as_array
from evermatch.experiments.measuring import Result
from evermatch.experiments.store import Store, key_of
from evermatch.io.reading import read_updates

PathLike = str | os.PathLike[str]


@dataclass(frozen=True)
class Study:
    """What `compare` measured. docs/experiments.md explains the keys.

    runs: a dict per instance, algorithm and seed.
    summary: a dict per instance and algorithm, with geometric means over the seeds.
    environment: the versions and the hardware.
    notes: what the readers assumed, and what the report lacks.
    """

    runs: list[Result]
    summary: list[Result]
    environment: dict[str, object]
    notes: list[str]


def compare(
    files: PathLike | Iterable[PathLike],
    algorithms: str | Iterable[str] | None = None,
    *,
    out: PathLike | None = None,
    repeat: int = 10,
    seed: int = 0,
    timeout: float = 60,
    jobs: int = 1,
    scheduler: str | None = None,
    weighted: bool = False,
    objective: str | None = None,
    on_progress: Callable[[int, int], object] | None = None,
    **reading: Any,
) -> Study:
    r"""Measure each algorithm on each file `repeat` times, verifying every run.

    An algorithm is written like "random-walk:eps=0.25"; the default is all but `recompute`.
    With `out`, runs are kept there as they finish and never repeated, and results.csv,
    results.json and report.html are written. `jobs` local processes do the work, or the Dask
    cluster at `scheduler`. `on_progress` gets the number of finished runs and the total. Other
    keywords go to `read_updates`. With `weighted` or an `objective`, the algorithms are those of
    `WeightedMatching`, and quality is the share of the optimal weight.

    A run takes a process of its own and three passes over the file, each with a repair at every
    update; `timeout` bounds its seconds.

    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = (path := pathlib.Path(folder, "path.txt")).write_text("2 3\n1 2\n3 4\n")
    ...     study = compare(path, ["exact", "naive"], repeat=1)
    >>> [(row["algorithm"], row["quality"]) for row in study.summary]
    [('exact', 1.0), ('naive', 0.5)]
    """
    if repeat < 1 or jobs < 1 or not 0 < timeout < math.inf:
        raise OptionError("repeat, jobs and timeout must be positive")
    if weighted and objective is None:
        objective = "weight"
    contenders = _contenders(algorithms, objective)
    paths = [files] if isinstance(files, str | os.PathLike) else list(dict.fromkeys(files))
    directory = None if out is None else Path(out)
    if directory:
        outputs.check_targets(directory, paths)
    streams, digests, notes = _read_instances(paths, reading, objective is not None)

    environment = machine.environment()
    where = "cluster" if scheduler else [environment, jobs]  # neighbours change the timings
    grid = []
    for instance, digest in digests.items():
        for label, (name, options) in contenders.items():
            for run_seed in range(seed, seed + repeat):
                task = {"algorithm": name, "options": options, "seed": run_seed}
                if objective is not None:
                    task["objective"] = objective
                job = Job(key_of(digest, task, machine.source_digest(), where), digest, task)
                grid.append((instance, label, job))

    store = Store(directory and directory / "runs")
    unique = {job.key: job for _, _, job in grid}
    results = {key: result for key in unique if (result := store.get(key, timeout))}
    if missing := [job for key, job in unique.items() if key not in results]:
        finished = (
            run_on_dask(missing, streams, timeout, scheduler)
            if scheduler
            else run_locally(missing, streams, timeout, jobs)
        )
        with closing(finished):
            for job, result in finished:
                store.put(job.key, result)
                results[job.key] = result
                if on_progress:
                    on_progress(len(results), len(unique))

    runs = [
        {
            "instance": instance,
            "updates": len(streams[job.stream]) // (24 if objective is None else 32),
        }
        | job.task
        | {"algorithm": label}
        | results[job.key]
        for instance, label, job in grid
    ]
    if directory:
        notes += outputs.write_all(directory, runs, environment)
    return Study(runs, tables.summarise(runs), environment, notes)


def _contenders(
    algorithms: str | Iterable[str] | None, objective: str | None
) -> dict[str, tuple[str, Result]]:
    """By label: the algorithm's name and all its settings."""
    known = ALGORITHMS if objective is None else WEIGHTED_ALGORITHMS
    if algorithms is None and objective not in (None, "weight"):
        algorithms = "exact"
    elif algorithms is None:
        algorithms = [name for name in known if name != "recompute"]
    text = algorithms if isinstance(algorithms, str) else ",".join(algorithms)
    contenders = {}
    # A comma before KEY=VALUE continues the options of the algorithm before it.
    for label in re.sub(r",(?=[^,:]*=)", ":", text.replace(" ", "")).strip(",").split(","):
        name, *assignments = label.split(":")
        entry = look_up(name, known)
        settings = entry.settings(parse_options(assignments))
        entry._create(settings)  # refuses a combination now, not once per run
        if objective is not None:
            WeightedMatching(objective=objective, algorithm=name, **settings)
        contenders[label] = name, settings
    return contenders


def _read_instances(
    paths: list[PathLike], reading: dict[str, Any], weighted: bool
) -> tuple[dict[str, bytes], dict[str, str], list[str]]:
    """The streams by digest, the digests by instance name, and the readers' notes."""
    if not paths:
        raise OptionError("compare needs at least one file")
    streams, digests, notes = {}, {}, []
    names = Counter(Path(path).name for path in paths)
    for path in paths:
        name = Path(path).name if names[Path(path).name] == 1 else os.fspath(path)
        name = name.encode(errors="backslashreplace").decode()
        updates = read_updates(path, weighted=weighted, **reading)
        if not (stream := as_array(updates).astype("<f8" if weighted else "<i8").tobytes()):
            raise InputError(f"{path}: there are no updates to measure")
        digests[name] = hashlib.sha256(stream).hexdigest()
        streams[digests[name]] = stream
        notes += [f"{name}: {note}" for note in updates.notes]
    return streams, digests, notes
