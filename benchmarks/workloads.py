"""The reference streams, or any files, as arrays that the peer can replay too.

The reference streams are in ../shared. Without it, the synthetic ones are drawn afresh with the
same sizes by the project's own generators, and those of real graphs are left out.
"""

import json
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import ModuleType

import numpy as np
from numpy.typing import NDArray

import evermatch as em
from benchmarks.replay import Stream
from evermatch.converters.graphs import GraphInput
from evermatch.experiments import generators
from evermatch.experiments.instances import as_array
from evermatch.io.writing import save_sequence

ROOT = Path(__file__).resolve().parent.parent
SHARED = ROOT.parent / "shared"
CACHE = ROOT / "build" / "streams"

DYNMATCH = "https://github.com/DynGraphLab/DynMatch"
NETWORKIT = "the input folder of https://github.com/networkit/networkit"
REAL = {
    "digg": f"munmun_digg (KONECT), as a sequence in {DYNMATCH}",
    "words": f"wordassociation-2011 (Laboratory for Web Algorithmics), as a sequence in {DYNMATCH}",
    "college-7d": "CollegeMsg, at https://snap.stanford.edu/data/CollegeMsg.html",
    "astro-churn": f"astro-ph, in {NETWORKIT}",
    "mesh-churn": f"4elt, in {NETWORKIT}",
}
"""Where the graph of each is published."""
SYNTHETIC = ("sparse-churn", "dense-churn", "market-churn", "skewed-1m")


def _market(left: int, right: int, edges: int, churn: int) -> NDArray[np.int64]:
    index = np.random.default_rng(0).choice(left * right, edges, replace=False)
    graph = GraphInput(np.column_stack([index % left, left + index // left]))
    return generators.from_graph(graph, "random", undo=0, churn=churn, seed=0)


GENERATED = {
    "triangles-churn": partial(generators.synthetic, "mesh", 15_606, churn=25_000),  # as 4elt
    "sparse-churn": partial(generators.synthetic, "uniform", 50_000, 100_000, churn=25_000),
    "dense-churn": partial(generators.synthetic, "uniform", 10_001, 125_000, churn=25_000),
    "market-churn": partial(_market, 10_000, 11_000, 75_000, churn=25_000),
    "skewed-1m": partial(generators.synthetic, "power-law", 200_000, 750_000, churn=200_000),
    "skewed-10m": partial(generators.synthetic, "power-law", 2_000_000, 7_500_000, churn=2_000_000),
}


class UnavailableError(Exception):
    """A benchmark cannot run here."""


class WrongAnswerError(Exception):
    """A result is not the known optimum, or not the peer's."""


@dataclass
class Settings:
    """From the command line."""

    files: tuple[Path, ...] = ()
    """To replay in place of the usual streams."""
    cap: float = 10.0
    """Seconds for one replay by a peer."""


settings = Settings()
_temporary_folder = cache(tempfile.TemporaryDirectory)


def scratch() -> Path:
    """A folder that lasts as long as the process."""
    return Path(_temporary_folder().name)


def has_shared() -> bool:
    return (SHARED / "workloads.py").is_file()


def usual_names() -> list[str]:
    """The streams on which all algorithms are measured."""
    return [*REAL, *SYNTHETIC] if has_shared() else ["triangles-churn", *SYNTHETIC]


def chosen_streams() -> list[Stream]:
    return [from_file(path) for path in settings.files] or list(map(reference, usual_names()))


def cost_workloads() -> ModuleType:
    """The reference matrices, points and lobbies."""
    if not (SHARED / "cost_workloads.py").is_file():
        raise UnavailableError("it needs ../shared/cost_workloads.py")
    if str(SHARED) not in sys.path:
        sys.path.append(str(SHARED))
    return import_module("cost_workloads")


def say_what_is_missing() -> None:
    if not has_shared():
        print(
            "\nThere is no ../shared, so the streams come from evermatch's own generators: the same"
            " kinds and sizes as in the docs, but other random edges. Those of real graphs are left"
            " out. To measure one, fetch it and give it to `python -m benchmarks --file`:\n"
        )
        for name, source in REAL.items():
            print(f"- {name}: {source}", flush=True)


def checkpoints() -> dict[str, dict[str, int]]:
    if not has_shared():
        raise UnavailableError("the reference streams need ../shared; name your own with --file")
    return json.loads((SHARED / "expected.json").read_text())


def sequence_file(name: str) -> Path:
    """Written once, with the same updates beside it as an .npy file."""
    if not has_shared() and name not in GENERATED:
        raise UnavailableError(f"the stream {name} needs ../shared")
    path = (CACHE if has_shared() else CACHE / "generated") / f"{name}.seq"
    if not path.with_suffix(".npy").exists():
        if has_shared():
            subprocess.run([sys.executable, SHARED / "workloads.py", CACHE, name], check=True)
        else:
            path.parent.mkdir(parents=True, exist_ok=True)
            save_sequence(path, GENERATED[name]())
        np.save(path.with_suffix(".npy"), as_array(em.read_updates(path)))
    return path


def reference(name: str) -> Stream:
    """Also checks `exact` on it: by its certificate at the end, and at every known checkpoint."""
    stream = Stream(name, sequence_file(name).with_suffix(".npy"))
    matching = em.DynamicMatching()
    sizes = matching.apply(np.load(stream.path), trace=True).sizes
    matching.verify()
    for count, size in checkpoints()[name].items() if has_shared() else ():
        if sizes[int(count) - 1] != size:
            raise WrongAnswerError(f"{name}: not {size} pairs after {count} updates")
    return stream


def from_file(path: Path) -> Stream:
    """Without its redundant updates, which the peer does not expect."""
    present, clean = set(), []
    for op, u, v in as_array(em.read_updates(path)).tolist():
        if u != v and (frozenset((u, v)) in present) != bool(op):
            present ^= {frozenset((u, v))}
            clean.append((op, u, v))
    target = scratch() / f"{len(list(scratch().iterdir()))}.npy"
    np.save(target, np.array(clean, np.int64).reshape(-1, 3))
    return Stream(path.name, target)
