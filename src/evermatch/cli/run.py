"""`evermatch run`."""

import json
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import click

from evermatch import BipartiteMatching, DynamicMatching, InputError, Matching, OptionError
from evermatch.cli import capacities, shared
from evermatch.cli.showing import Showing
from evermatch.cli.terminal import printable, progress, say, say_notes
from evermatch.runtime.results import Report
from evermatch.runtime.updates import Chunk, UpdateSource

if TYPE_CHECKING:
    from evermatch import Updates
    from evermatch.io.source import Source

MOST_PAIRS_SHOWN = 12
SELF_DESCRIBING = ("sequence", "metis", "dimacs", "pace", "mtx")
"""A program that asks for JSON need not hear on stderr how these were read."""


@click.command()
@click.argument("file")
@shared.matching_options
@shared.file_options
@click.option("--forget-nodes", is_flag=True, help="Drop nodes without edges, to save memory.")
@click.option("--verify", is_flag=True, help="Check the final matching independently.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@shared.path_option("--pairs", "OUT.csv", "Write the final pairs; - is stdout.")
@click.option("--raw-labels", is_flag=True, help="In --pairs, no ' before = + - @: for programs.")
@shared.path_option("--trace", "OUT.csv", "Write the size after each update.")
@shared.path_option("--plot", "OUT.png", "Draw the size over time.")
@click.option("--explain", is_flag=True, help="Say why no more can be paired, and what would help.")
@shared.path_option("--draw", "OUT.png", "Draw the pairs, the free nodes and the bottlenecks.")
@click.option("--shuffle", is_flag=True, help="Pick a maximum matching by lot; see --seed.")
def run(
    file: str,
    forget_nodes: bool,
    verify: bool,
    as_json: bool,
    raw_labels: bool,
    pairs: Path | None,
    trace: Path | None,
    plot: Path | None,
    explain: bool,
    draw: Path | None,
    shuffle: bool,
    save: Path | None,
    **flags: Any,
) -> None:
    """Replay FILE (- for stdin) and report the final matching.

    FILE is a table, a graph, or a log with any of the lines that `evermatch stream` takes.
    """
    from evermatch.io.source import Source

    shared.check_outputs([pairs, trace, plot, draw, save], [file, *capacities.files(flags)])
    shared.check_outputs([pairs, trace, plot, draw], [flags["resume"]])
    for picture in filter(None, (plot, draw)):
        from evermatch.experiments import plots

        plots.check_target(picture)
    seed = int.from_bytes(os.urandom(6)) if flags["seed"] is None else flags["seed"]
    if shuffle and flags["resume"]:  # the seed is the draw's, and need not be the snapshot's
        flags["seed"] = None
    matching = shared.open_matching(flags)
    if shuffle:
        _shuffleable(matching)
    source = Source(file)
    with progress(Path(file).name, source.fraction_read):
        replay = _replay(source, matching, flags, bool(trace or plot), forget_nodes)
        matching, updates, report = replay.matching, replay.updates, replay.report
        drawn = {"seed": seed, "uniform": _shuffleable(matching)._shuffle(seed)} if shuffle else {}
        if verify:
            matching.verify()
    if not as_json or updates.format not in SELF_DESCRIBING:
        say(updates.description)
    say_notes(note for note in updates.notes if note != updates.description)
    say_notes(_notes_on_repeats(flags, updates, report, matching))
    is_log = updates.format == "log"
    if is_log:
        say_notes(shared.notes_on_labels(matching))
    if is_log or not forget_nodes:  # else a name that is not in the graph may well have been
        say_notes(capacities.notes(flags, matching))

    _write_tables(matching, updates.weighted, pairs, trace, report, guard=not raw_labels)
    if plot and report.sizes is not None:
        plots.save(plots.size_of_one_run(Path(file).name, matching.algorithm, report.sizes), plot)
    if save:
        matching.save(save)
    skipped = {"loops": report.loops, "duplicates": report.duplicates, "absent": report.absent}
    if is_log:
        skipped["refused"] = updates.refused
    result = {
        "algorithm": matching.algorithm,
        "options": dict(matching.options),
        "format": updates.format,
        "layout": updates.layout,
        "reading": updates.description,
        "bipartite": updates.bipartite,
        "nodes": matching.number_of_nodes(),
        "edges": matching.number_of_edges(),
        "size": matching.size,
        **_weighing(matching, updates.weighted),
        **capacities.shortfall(flags, matching),
        "updates": report.applied + sum(skipped.values()),
        "applied": report.applied,
        "skipped": skipped,
        "seconds": replay.seconds,
        "read_seconds": replay.read_seconds,
        "guarantee": matching.guarantee._asdict(),
        "verified": verify,
    }
    if shuffle:
        result["shuffle"] = drawn
    showing = Showing(matching, updates, is_resumed=bool(flags["resume"]))
    if as_json:
        if explain:
            result["explanation"] = showing.explanation()
        print(json.dumps(result, default=str))  # a snapshot's labels may be bytes
    else:
        lines = [_summary(result, matching), *(["", *showing.words()] if explain else [])]
        is_taken = shared.takes_stdout([pairs, trace, save])
        print("\n".join(lines), file=sys.stderr if is_taken else sys.stdout)
    if draw:  # last, so that a refusal costs none of the other results
        showing.draw(draw)


class _Replay(NamedTuple):
    matching: Matching
    updates: Any
    """`Updates`, or a `Log`."""
    report: Report
    seconds: float
    read_seconds: float = 0.0


def _replay(
    source: "Source", matching: Matching, flags: dict[str, Any], trace: bool, forget_nodes: bool
) -> _Replay:
    """A file is taken for a table until a line shows it to be a stream's log."""
    from evermatch.io.events import Options
    from evermatch.io.live.logs import LogFinder

    reading = {name: flags[name] for name in shared.READING_FLAGS}
    reading |= shared.reading_for(matching, flags)
    if flags["move_cost"] is None:
        try:
            return _replay_table(source, matching, flags, reading, trace, forget_nodes)
        except InputError as error:  # how many updates came before it is of no use here
            if not LogFinder(source, flags["format"], Options.of(reading)).line:
                raise (
                    error.__cause__ if isinstance(error.__cause__, InputError) else error
                ) from None
    from evermatch.cli.service.replaying import Log

    matching = shared.open_matching(flags, prefer_stable=True)
    log, start = Log(source, flags | reading), time.perf_counter()
    report = log.apply_to(matching, trace)
    return _Replay(matching, log, report, time.perf_counter() - start)


def _replay_table(
    source: "Source",
    matching: Matching,
    flags: dict[str, Any],
    reading: dict[str, Any],
    trace: bool,
    forget_nodes: bool,
) -> _Replay:
    from evermatch.io.events import Options
    from evermatch.io.reading import Updates
    from evermatch.io.times import parse_span

    span = None if flags["window"] is None else parse_span(flags["window"])
    updates = Updates(source, flags["format"], Options.of(reading), span)
    if updates.bipartite and not shared.is_two_sided(matching):  # only the file has shown it
        matching = shared.open_matching(flags | {"bipartite": True})
    timed, start = _TimedSource(updates), time.perf_counter()
    report = matching.apply(timed, trace=trace, forget_nodes=forget_nodes)
    seconds = time.perf_counter() - start - timed.seconds
    return _Replay(matching, updates, report, seconds, timed.seconds)


def _notes_on_repeats(
    flags: dict[str, Any], updates: "Updates", report: Any, matching: Matching
) -> Iterator[str]:
    """A table is a whole graph, but is applied as updates."""
    if updates.layout == "events" or flags["window"] is not None:
        return
    if flags["resume"]:
        yield (
            "--resume only adds this file's edges to the saved ones, so a pair that was struck "
            "out stays; run without it to replace them"
        )
    elif updates.weighted and not flags["repeats"] and report.applied > matching.number_of_edges():
        yield "some pairs come again with another weight, and the last counts; see --repeats"


def _shuffleable(matching: Matching) -> DynamicMatching | BipartiteMatching:
    if not isinstance(matching, DynamicMatching | BipartiteMatching):
        raise OptionError("--shuffle draws among the largest matchings: no weights or capacities")
    if matching.algorithm != "exact":
        raise OptionError(f"--shuffle would replace the pairs of {matching.algorithm}: use exact")
    return matching


class _TimedSource(UpdateSource):
    """Counts the time that goes into reading, so that it can be told from matching."""

    def __init__(self, source: UpdateSource) -> None:
        self._source = source
        self.bipartite, self.weighted = source.bipartite, source.weighted
        self.seconds = 0.0

    def chunks(self) -> Iterator[Chunk]:
        start = time.perf_counter()
        for chunk in self._source.chunks():
            self.seconds += time.perf_counter() - start
            yield chunk
            start = time.perf_counter()


def _weighing(matching: Any, weighted: bool) -> dict[str, Any]:
    keys = ("objective", "total_weight") if weighted else ("objective",)
    return {key: getattr(matching, key) for key in keys if hasattr(matching, key)}


def _pair_rows(matching: Any, weighted: bool) -> list[tuple[Any, ...]]:
    return [(*pair, matching.weight(*pair)) if weighted else pair for pair in matching.pairs()]


def _write_tables(
    matching: Matching,
    weighted: bool,
    pairs: Path | None,
    trace: Path | None,
    report: Any,
    guard: bool,
) -> None:
    from evermatch.io.writing import write_csv

    if pairs:
        ends = ("left", "right") if shared.is_two_sided(matching) else ("u", "v")
        header = (*ends, "weight") if weighted else ends
        write_csv(pairs, header, _pair_rows(matching, weighted), guard)
    if trace:
        columns = {"update": range(1, len(report.sizes) + 1), "size": report.sizes.tolist()}
        if weighted:
            columns["total_weight"] = report.weights.tolist()
        write_csv(trace, list(columns), zip(*columns.values(), strict=True))


def _summary(result: dict[str, Any], matching: Matching) -> str:
    ratio, weighted = matching.guarantee.ratio, "total_weight" in result
    size_claim = "maximum" if ratio == 1 else f"maximal, within {ratio:g} of the maximum"
    weight_claim = "optimal" if ratio == 1 else f"within {ratio:g} of the greatest"
    verified, objective = "verified " * result["verified"], result.get("objective", "size")
    skipped = ", ".join(f"{count} {kind}" for kind, count in result["skipped"].items() if count)
    lines = [
        f"algorithm  {result['algorithm']}",
        f"updates    {result['updates']} in {result['seconds']:.3f} s"
        + (f" (skipped: {skipped})" if skipped else ""),
        f"graph      {result['nodes']} nodes, {result['edges']} edges"
        + (", bipartite" if result["bipartite"] else ""),
        f"size       {result['size']}" + f" ({verified}{size_claim})" * (objective != "weight"),
    ]
    if weighted:
        claim = f" ({verified}{weight_claim} for {objective})" * (objective != "size")
        lines.append(f"weight     {result['total_weight']}{claim}")
    if "shortfall" in result:
        lines.append(f"shortfall  {result['shortfall']} below the minimums")
    if drawn := result.get("shuffle"):
        fairness = (
            "all equally likely"
            if drawn["uniform"]
            else "by a Markov chain, so not exactly uniform"
        )
        lines.append(f"shuffle    --seed {drawn['seed']} ({fairness})")
    if matching.size <= MOST_PAIRS_SHOWN:
        for u, v, *weight in _pair_rows(matching, weighted):
            line = f"pair       {printable(u)} -- {printable(v)}"
            lines.append(f"{line} ({weight[0]})" if weight else line)
    return "\n".join(lines)
