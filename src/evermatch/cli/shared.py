"""The flags that several commands have, and what they stand for."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import click

from evermatch import (
    ALGORITHMS,
    WEIGHTED_ALGORITHMS,
    Assignment,
    BipartiteMatching,
    DynamicMatching,
    Matching,
    OptionError,
    WeightedMatching,
    load,
)
from evermatch.algorithms.description import parse_options
from evermatch.algorithms.registry import look_up
from evermatch.cli import capacities
from evermatch.runtime.marked_session import checked_move_cost
from evermatch.runtime.objectives import ASSIGNMENT_OBJECTIVES
from evermatch.support.atomic import STDOUT, check_writable, open_descriptor

Decorator = Callable[[Callable[..., None]], Callable[..., None]]


def path_option(name: str, metavar: str, help: str) -> Decorator:
    """For an output file, - is standard output."""

    def to_path(_context: object, _parameter: object, given: str | None) -> Path | None:
        is_output = name not in ("--resume", "--start") and metavar != "DIR"
        return None if given is None else STDOUT if given == "-" and is_output else Path(given)

    return click.option(name, type=click.Path(), callback=to_path, metavar=metavar, help=help)


def takes_stdout(outputs: Iterable[Path | None]) -> bool:
    """If so, what is meant for a person belongs on stderr."""
    return any(open_descriptor(path) == 1 for path in outputs if path)


def _together(*options: Decorator) -> Decorator:
    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for option in reversed(options):
            command = option(command)
        return command

    return decorate


weight_options = _together(
    click.option("--weighted", is_flag=True, help="Read the weights, and optimise for them."),
    click.option(
        "--objective",
        type=click.Choice(list(ASSIGNMENT_OBJECTIVES)),
        help="weight by default. All but size imply --weighted.",
    ),
)
matching_options = _together(
    click.option("-a", "--algorithm", metavar="NAME", help="exact, or see `evermatch algorithms`."),
    click.option("--eps", type=float, help="Short for --option eps=FLOAT."),
    click.option("--seed", type=int, help="For a randomised algorithm; 0 by default."),
    click.option("--option", multiple=True, metavar="KEY=VALUE", help="Of the algorithm."),
    weight_options,
    capacities.option("left"),
    capacities.option("right"),
    capacities.option("left", "minimum"),
    capacities.option("right", "minimum"),
    click.option(
        "--move-cost",
        type=float,
        metavar="X|inf",
        callback=lambda _context, _option, x: None if x is None else checked_move_cost(x),
        help="What it costs to break a pair that the line before left.",
    ),
    path_option("--save", "SNAPSHOT", "Write a snapshot at the end."),
    path_option("--resume", "SNAPSHOT", "Start from this snapshot."),
)
container_options = _together(
    click.option(
        "--format",
        metavar="NAME",
        help="sequence, edges, csv, tsv, konect, metis, dimacs, pace, mtx, jsonl, json, graphml, "
        "gml, parquet, xlsx, npy, npz, preflib or orlib; detected by default.",
    ),
    click.option("--sheet", metavar="NAME", help="Of a workbook."),
    # Eager, because a capacity file is read as soon as its flag is.
    click.option(
        "--encoding", metavar="NAME", is_eager=True, help="Of the text; detected by default."
    ),
)
cell_options = _together(
    click.option("--header/--no-header", default=None, help="Whether the first row has names."),
    click.option(
        "--separator", metavar="TEXT", help="Between cells: comma, tab, blank, or any text."
    ),
    click.option("--decimal", metavar="point|comma", help="For numbers like 1,234."),
)
pair_options = _together(
    click.option(
        "--columns",
        metavar="SPEC",
        help="By name or number: 'worker,shift', 'u=2,v=3,op=1,time=4'.",
    ),
    click.option(
        "--layout",
        metavar="NAME",
        help="edges, events, grid, matrix, adjacency or partners; detected by default.",
    ),
    click.option("--list-separator", metavar="TEXT", help="Between the partners in one cell."),
    click.option(
        "--values",
        metavar="WORD=N,...",
        multiple=True,
        callback=lambda _context, _option, given: ",".join(given) or None,
        help="The weights of words: 'yes=2,maybe=1,conflict=never'.",
    ),
    click.option(
        "--repeats", metavar="HOW", help="For a pair rated twice: last, sum, min, max or mean."
    ),
    click.option("--date-order", metavar="dmy|mdy", help="For dates like 01/02/2026."),
)
graph_options = _together(
    click.option("--bipartite", is_flag=True, help="Separate labels: left 1 is not right 1."),
    click.option("--operations", metavar="ADD,REMOVE", help="Your words for them: hired,fired."),
    click.option(
        "--window", metavar="SPAN", help="Keep an edge this long after its latest event: 7d, 300."
    ),
)
file_options = _together(container_options, cell_options, pair_options, graph_options)
"""Any file needs the first two groups, a table of pairs the third, and a graph or log the last."""
TABLE_FLAGS = ("format", "sheet", "encoding", "header", "separator", "decimal")
"""Those of the first two groups. All are named as the keywords of `read_updates`."""
READING_FLAGS = (
    *TABLE_FLAGS,
    *("columns", "layout", "list_separator", "values", "repeats", "date_order"),
    *("operations", "window"),
)
"""Those of `file_options` but --bipartite."""


def open_matching(flags: Mapping[str, Any], prefer_stable: bool = False) -> Matching:
    """A new matching, or a resumed one that the flags do not contradict."""
    if (path := flags["resume"]) is not None:
        if flags["window"] is not None:
            raise OptionError("--window cannot go on from a snapshot, which holds no times")
        matching = load(path)
        if not isinstance(matching, Matching):
            raise OptionError(f"{path} holds points: only `stream --points` can go on from it")
        check_resumed(matching, path, flags)
        capacities.check_resumed(flags, matching, path)
        return matching
    options = _options(flags)
    has_capacities = bool(capacities.given(flags))
    bipartite = flags["bipartite"] or has_capacities
    has_rules = has_capacities or (bipartite and flags.get("move_cost") is not None)
    implied = "weight" if asks_for_weights(flags) else "size" if has_rules else None
    objective, name = flags["objective"] or implied, flags["algorithm"] or "exact"
    _check_move_cost(flags, objective, name)
    if objective and bipartite and name != "exact":
        raise OptionError(f"two sides with weights or capacities need exact, not {name}")
    entry = look_up(name, WEIGHTED_ALGORITHMS if objective else ALGORITHMS)
    if prefer_stable and name == "exact":
        options.setdefault("stable", True)
    settings, seed = entry.settings(options), flags["seed"] or 0
    if not objective:
        cls = BipartiteMatching if bipartite else DynamicMatching
        return cls(algorithm=name, seed=seed, **settings)
    if bipartite:
        return capacities.new_assignment(flags, objective, settings["stable"])
    if objective == "size":
        raise OptionError("--objective size needs --bipartite; without it, leave out --weighted")
    return WeightedMatching(objective=objective, algorithm=name, seed=seed, **settings)


def _check_move_cost(flags: Mapping[str, Any], objective: str | None, algorithm: str) -> None:
    if flags.get("move_cost") is None:
        return
    if algorithm != "exact":
        raise OptionError(f"--move-cost needs exact, not {algorithm}")
    if not objective:
        raise OptionError(
            "--move-cost needs a matching that is made with --weighted or --objective; without "
            "weights, --objective size-then-weight keeps the most pairs with the fewest moves"
        )


def asks_for_weights(flags: Mapping[str, Any]) -> bool:
    """Whoever gives words a weight, or says how to join two, wants weights."""
    if flags["weighted"] or flags.get("repeats") not in (None, "last"):
        return True
    entries = (flags.get("values") or "").lower().replace(" ", "").split("=")[1:]
    return not all(entry.startswith("never") for entry in entries)


def _options(flags: Mapping[str, Any]) -> dict[str, Any]:
    options = parse_options(flags["option"])
    return options if flags["eps"] is None else {**options, "eps": flags["eps"]}


def check_resumed(matching: Matching, path: Path, flags: Mapping[str, Any]) -> None:
    """The flags may repeat how a stored matching was made, but not contradict it."""
    options = _options(flags)
    objective = getattr(matching, "objective", None)
    if (flags["weighted"] or flags["objective"]) and not objective:
        raise OptionError(f"{path} was saved without weights")
    _check_move_cost(flags, objective, matching.algorithm)
    saved = {"algorithm": matching.algorithm, "objective": objective, **matching.options}
    for name in options:  # some are listed only when they are not at their default
        with suppress(KeyError):
            saved[name] = matching.options[name]
    given = {"algorithm": flags["algorithm"], "objective": flags["objective"], **options}
    if not isinstance(matching, Assignment):  # which makes no random choices
        saved["seed"], given["seed"] = matching.seed, flags["seed"]
    for name, value in given.items():
        if value is not None and value != saved.get(name):
            raise OptionError(f"{path} was saved with {name}={saved.get(name)}, not {value}")
    if flags["bipartite"] and not is_two_sided(matching):
        raise OptionError(f"{path} was not saved from a bipartite graph")


def is_two_sided(matching: Matching) -> bool:
    return isinstance(matching, BipartiteMatching | Assignment)


def notes_on_labels(matching: Any) -> list[str]:
    """For a stream, which remembers no names but those in its graph."""
    from evermatch.io.labels import look_alikes

    sides = ("left_nodes", "right_nodes") if is_two_sided(matching) else ("nodes",)
    return [note for side in sides if (note := look_alikes(list(getattr(matching, side)())))]


def reading_for(matching: Matching, flags: Mapping[str, Any]) -> dict[str, Any]:
    """The keywords of `read_updates` that follow from the kind of matching."""
    objective = getattr(matching, "objective", "size")
    return {
        "bipartite": is_two_sided(matching),
        "weighted": flags["weighted"] or objective != "size",
        "objective": None if objective == "size" else objective,
    }


def check_outputs(outputs: Iterable[Path | None], inputs: Sequence[str | Path | None]) -> None:
    """Before any work: each output can be created, and is no input or other output."""
    taken = {_identity(Path(path)): "an input" for path in inputs if path and path != "-"}
    if "-" in inputs:
        taken[_identity(Path("/dev/stdin"))] = "an input"
    folders = [Path(path).resolve() for path in inputs if path and Path(path).is_dir()]
    for path in filter(None, outputs):
        if path.is_dir() or not path.resolve().parent.is_dir():
            problem = "is a directory" if path.is_dir() else "is in a directory that does not exist"
            raise OptionError(f"cannot write {path}: it {problem}")
        for folder in filter(path.resolve().is_relative_to, folders):
            if not any(x.startswith(("_", ".")) for x in path.resolve().relative_to(folder).parts):
                raise OptionError(f"cannot write {path}: it would be read as part of {folder}")
        if _identity(path) in taken and (path.is_file() or not path.exists()):
            raise OptionError(f"cannot write {path}: it is also {taken[_identity(path)]}")
        taken[_identity(path)] = "another output"
        try:
            check_writable(path)
        except OSError as error:
            raise OptionError(f"cannot write {path}: {error.strerror}") from None


def _identity(path: Path) -> object:
    return (path.stat().st_dev, path.stat().st_ino) if path.exists() else path.resolve()
