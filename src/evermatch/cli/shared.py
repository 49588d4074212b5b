"""The flags that several commands have, and what they stand for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from evermatch.algorithms.description import parse_options
from evermatch.algorithms.registry import look_up
from evermatch.api.base import Matching
from evermatch.api.bipartite import BipartiteMatching
from evermatch.api.loading import load
from evermatch.api.matching import DynamicMatching
from evermatch.errors import OptionError

Decorator = Callable[[Callable[..., None]], Callable[..., None]]


def path_option(name: str, metavar: str, help: str) -> Decorator:
    return click.option(name, type=click.Path(path_type=Path), metavar=metavar, help=help)


def _together(*options: Decorator) -> Decorator:
    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


matching_options = _together(
    click.option("-a", "--algorithm", metavar="NAME", help="exact, or see `evermatch algorithms`."),
    click.option("--eps", type=float, help="Short for --option eps=FLOAT."),
    click.option("--seed", type=int, help="For a randomised algorithm; 0 by default."),
    click.option("--option", multiple=True, metavar="KEY=VALUE", help="Of the algorithm."),
    path_option("--save", "SNAPSHOT", "Write a snapshot at the end."),
    path_option("--resume", "SNAPSHOT", "Start from this snapshot."),
)
edge_options = _together(
    click.option(
        "--columns",
        metavar="SPEC",
        help="By name or number: 'worker,shift', 'u=2,v=3,op=1,time=4'.",
    ),
    click.option("--bipartite", is_flag=True, help="Separate labels: left 1 is not right 1."),
)
# These are named as the keywords of `read_updates`.
file_options = _together(
    click.option(
        "--format",
        metavar="NAME",
        help="sequence, edges, csv, tsv, konect, metis, dimacs, mtx, jsonl, parquet or xlsx; "
        "detected by default.",
    ),
    edge_options,
    click.option("--header/--no-header", default=None, help="Else the first row is guessed at."),
    click.option(
        "--window", metavar="SPAN", help="Keep an edge this long after its latest event: 7d, 300."
    ),
    click.option("--encoding", metavar="NAME", help="Of the text; detected by default."),
    click.option("--date-order", metavar="dmy|mdy", help="For dates like 01/02/2026."),
)


def open_matching(flags: Mapping[str, Any], prefer_stable: bool = False) -> Matching:
    """A new matching, or a resumed one that the flags do not contradict."""
    algorithm, seed, bipartite, resume = map(
        flags.get, ("algorithm", "seed", "bipartite", "resume")
    )
    options = parse_options(flags["option"])
    if flags["eps"] is not None:
        options["eps"] = flags["eps"]
    if resume is None:
        entry = look_up(algorithm or "exact")
        if prefer_stable and entry.name == "exact":
            options.setdefault("stable", True)
        cls = BipartiteMatching if bipartite else DynamicMatching
        return cls(algorithm=entry.name, seed=seed or 0, **entry._settings(options))
    matching = load(resume)
    saved = {"algorithm": matching.algorithm, "seed": matching._seed, **matching.options}
    given = {"algorithm": algorithm, "seed": seed, **options}
    for name, value in given.items():
        if value is not None and value != saved.get(name):
            raise OptionError(f"{resume} was saved with {name}={saved.get(name)}, not {value}")
    if bipartite and not isinstance(matching, BipartiteMatching):
        raise OptionError(f"{resume} was not saved from a bipartite graph")
    return matching


def check_outputs(outputs: Iterable[Path | None], inputs: Sequence[str | Path | None]) -> None:
    """Before any work: each output can be created, and is no input or other output."""
    taken = {_identity(Path(path)): "an input" for path in inputs if path and path != "-"}
    if "-" in inputs:
        taken[_identity(Path("/dev/stdin"))] = "an input"
    for path in filter(None, outputs):
        if path.is_dir() or not path.resolve().parent.is_dir():
            problem = "is a directory" if path.is_dir() else "is in a directory that does not exist"
            raise OptionError(f"cannot write {path}: it {problem}")
        if _identity(path) in taken and (path.is_file() or not path.exists()):
            raise OptionError(f"cannot write {path}: it is also {taken[_identity(path)]}")
        taken[_identity(path)] = "another output"


def _identity(path: Path) -> object:
    return (path.stat().st_dev, path.stat().st_ino) if path.exists() else path.resolve()
