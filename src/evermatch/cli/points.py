"""`evermatch points`, and the flags that `stream --points` shares with it."""

import json
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from evermatch import OptionError
from evermatch.cli import capacities, shared
from evermatch.cli.terminal import printable, progress, say, say_notes

if TYPE_CHECKING:
    from evermatch.io.points import PointTables

MOST_PAIRS_SHOWN = 12

metric_option = click.option(
    "--metric",
    metavar="NAME",
    help="euclidean (default), sqeuclidean, cityblock, mahalanobis, or haversine, which takes "
    "latitude and longitude and gives metres.",
)
max_distance_option = click.option(
    "--max-distance", type=float, metavar="X", help="Pair no points that are further apart."
)


@click.command(short_help="Pair points by distance, exactly and without the matrix.")
@click.argument("file")
@click.argument("right_file", required=False)
@click.option("--coordinates", metavar="A,B,...", help="These columns, by name or number.")
@click.option("--label", metavar="COLUMN", help="The column that names the points.")
@click.option(
    "--sides",
    metavar="COLUMN[=VALUE]",
    help="Split FILE in two by this column. Its 1, yes or treated, or VALUE, is the left side.",
)
@metric_option
@max_distance_option
@capacities.option("left")
@capacities.option("right")
@capacities.option("left", "minimum")
@capacities.option("right", "minimum")
@click.option("--verify", is_flag=True, help="Check the result against every pair: quadratic.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@shared.path_option("--pairs", "OUT.csv", "Write the pairs and their distances; - is stdout.")
@click.option("--raw-labels", is_flag=True, help="In --pairs, no ' before = + - @: for programs.")
@shared.path_option("--draw", "OUT.png", "Draw the points and their pairs.")
@shared.path_option("--save", "SNAPSHOT", "Write a snapshot, for `stream --points --resume`.")
@shared.container_options
@shared.cell_options
def points(
    file: str,
    right_file: str | None,
    pairs: Path | None,
    draw: Path | None,
    save: Path | None,
    **flags: Any,
) -> None:
    """Make the most pairs of points, and among those the least total distance.

    Each row is a point. With two files, or with --sides, each pair has a point of either side.
    Otherwise any two rows may pair.

    \b
      evermatch points cars.csv riders.csv --coordinates lat,lon --metric haversine
      evermatch points patients.csv --sides treated --coordinates age,income --metric mahalanobis
      evermatch points players.csv --coordinates rating --pairs games.csv
    """
    from evermatch.converters.points import checked_max_distance, checked_metric
    from evermatch.io.points import read_point_tables

    files = [file] if right_file is None else [file, right_file]
    shared.check_outputs([pairs, draw, save], [*files, *capacities.files(flags)])
    if draw:
        from evermatch.experiments import plots

        plots.check_target(draw)
    metric = checked_metric(flags["metric"] or "euclidean")
    checked_max_distance(flags["max_distance"])
    if flags["sides"] and right_file is not None:
        raise OptionError("--sides splits one file; two files are the two sides already")
    is_two_sided = bool(flags["sides"]) or right_file is not None
    if capacities.given(flags) and not is_two_sided:
        raise OptionError("capacities and minimums need two sides: give two files, or --sides")
    columns = flags["coordinates"], flags["label"], flags["sides"]
    reading = {name: flags[name] for name in shared.TABLE_FLAGS}
    tables = read_point_tables(files, *columns, metric, reading)
    for description in tables.descriptions:
        say(description)
    say_notes(tables.notes)

    began = time.perf_counter()
    matching = unsolved(flags, *tables.sides)
    with progress("matching", matching._core.progress):
        matching._repair()
    seconds = time.perf_counter() - began
    if flags["verify"]:
        matching.verify()
    say_notes(capacities.notes(flags, matching))

    rows = [(u, v, matching.distance(u, v)) for u, v in matching.pairs()]
    if pairs:
        from evermatch.io.writing import write_csv

        header = ("left", "right", "distance") if is_two_sided else ("u", "v", "distance")
        write_csv(pairs, header, rows, guard=not flags["raw_labels"])
    if save:
        matching.save(save)
    result = _result(matching, tables, flags) | {"seconds": seconds, "pairs": rows}
    stream = sys.stderr if shared.takes_stdout([pairs, save]) else sys.stdout
    if flags["as_json"]:
        print(json.dumps(result, default=str), file=stream)
    else:
        print("\n".join(map(printable, _summary(result, tables))), file=stream)
    if draw:  # last, so that a failure costs none of the other results
        from evermatch.drawing import points as drawing

        drawing.save(matching._scatter(tables.side_names), draw)


def unsolved(flags: dict[str, Any], *sides: Any) -> Any:
    """The matching that the flags ask for. Its first reader solves it."""
    from evermatch import PointAssignment, PointMatching

    cls: Any = PointAssignment if len(sides) == 2 else PointMatching
    limits = {f"{x.side}_{x.noun}": x.named or x.usual for x in capacities.given(flags)}
    matching = cls.__new__(cls)
    matching._prepare(flags["metric"] or "euclidean", flags["max_distance"], None, **limits)
    matching._load(*sides)
    return matching


def _result(matching: Any, tables: "PointTables", flags: dict[str, Any]) -> dict[str, Any]:
    result = {
        "metric": matching.metric,
        "max_distance": matching.max_distance,
        "coordinates": tables.sides[0].names,
        "bipartite": len(tables.sides) == 2,
        "nodes": matching.number_of_nodes(),
        "free": len(matching.free_nodes()),
        "size": matching.size,
        "total_weight": matching.total_weight,
        "verified": flags["verify"],
    }
    if any(limit.noun == "minimum" for limit in capacities.given(flags)):
        result["shortfall"] = matching.shortfall().total
    if flags["sides"]:
        from evermatch.explaining.balance import standardised_differences

        scatter = matching._scatter(None)
        differences = standardised_differences(scatter.coordinates, scatter.sides, scatter.pairs)
        result["balance"] = {
            name: {"before": before, "after": after}
            for name, (before, after) in zip(result["coordinates"], differences, strict=True)
        }
    return result


def _summary(result: dict[str, Any], tables: "PointTables") -> Iterator[str]:
    verified, unit = "verified " * result["verified"], " m" * (result["metric"] == "haversine")
    counts = " and ".join(str(len(side.labels)) for side in tables.sides)
    yield f"points     {counts}, of which {result['free']} are free"
    yield f"size       {result['size']} ({verified}maximum) in {result['seconds']:.3f} s"
    yield f"distance   {result['total_weight']:.10g}{unit} ({verified}least for that size)"
    if result["size"]:
        lengths = [distance for _, _, distance in result["pairs"]]
        mean = result["total_weight"] / result["size"]
        yield f"per pair   {mean:.6g}{unit} on average, {max(lengths):.6g}{unit} at most"
    if "shortfall" in result:
        yield f"shortfall  {result['shortfall']} below the minimums"
    if result["size"] <= MOST_PAIRS_SHOWN:
        yield from (f"pair       {u} -- {v} ({d:.6g}{unit})" for u, v, d in result["pairs"])
    if balance := result.get("balance"):
        heading = "standardised difference"
        width = max(map(len, [heading, *balance]))
        yield ""
        yield f"{heading:{width}}  {'before':>8}  {'after':>8}"
        for name, both in balance.items():
            before, after = ("-" if x is None else f"{x:z.3f}" for x in both.values())
            yield f"{name:{width}}  {before:>8}  {after:>8}"
