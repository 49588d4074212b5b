"""`evermatch stream`."""

from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from evermatch import Matching, OptionError, SnapshotError
from evermatch.cli import capacities, points, shared
from evermatch.cli.terminal import say_notes

if TYPE_CHECKING:
    from evermatch.cli.service.pipes import Pipes
    from evermatch.cli.service.serving import Service

NO_LOOKAHEAD = (
    "lookahead sees no lines ahead in a stream, so each update costs O(sqrt m); "
    "`evermatch run` gives it its window"
)


@click.command(short_help="Follow updates on stdin, and print the changed pairs.")
@shared.matching_options
@shared.path_option("--state", "FILE", "Create or resume this state, and keep it up to date.")
@click.option(
    "--checkpoint",
    type=float,
    default=1.0,
    metavar="SECONDS",
    help="The least time between two writes of the state; 1 by default.",
)
@shared.cell_options
@shared.pair_options
@shared.graph_options
@click.option("--points", is_flag=True, help="Follow points, and pair them by distance.")
@points.metric_option
@points.max_distance_option
@click.option("--strict", is_flag=True, help="Stop at a bad line instead of skipping it.")
def stream(save: Path | None, **flags: Any) -> None:
    """Follow updates on stdin, and print one JSON line for each that changes the pairs.

    A line is `add u v`, `remove u v`, `1 u v`, `0 u v` or `u v`, with blanks or commas, or a
    JSON object with the keys op, u and v. The other lines are `remove_node v`, `set_priority v p`,
    `set_capacity left v k`, `set_minimum left v k`, `pin u v` and `unpin u v`. The record
    {"op": "batch", "updates": [...]} holds other records, and is applied whole or not at all.

    With --points there are no edges. A point comes or moves with `add_node v x y`, or the record
    {"op": "add_node", "node": "car 7", "point": [40.72, -74.04]}; with --bipartite, a node has a
    side. The other lines are as above, and `forbid u v` and `allow u v`.

    With --state, the first line printed has the pairs so far and the position, the number of
    lines consumed over all runs: send the input from the line after it. The state, and the
    snapshot of --save, are also written after a signal, a closed pipe or a bad line.
    """
    from evermatch.cli.service.pipes import standard_pipes
    from evermatch.cli.service.state import locked

    if not flags["checkpoint"] >= 0:
        raise OptionError(f"--checkpoint must be 0 seconds or more, not {flags['checkpoint']}")
    path = flags["state"]
    shared.check_outputs([save, path], ["-", *capacities.files(flags)])
    shared.check_outputs([path], [flags["resume"]])
    with standard_pipes() as pipes, locked(path) if path else nullcontext():
        is_resumed = path is not None and path.exists()
        matching, service = _resume(path, flags, pipes) if is_resumed else _start(flags, pipes)
        if isinstance(matching, Matching) and matching.algorithm == "lookahead":
            say_notes([NO_LOOKAHEAD])
        try:
            service.run()
        finally:
            if save:
                matching.save(save)
    if pipes.is_stopping:
        raise KeyboardInterrupt
    if isinstance(matching, Matching):
        say_notes(shared.notes_on_labels(matching))
        if not is_resumed:  # else the names may have turned up in an earlier run
            say_notes(capacities.notes(flags, matching))


def _start(flags: dict[str, Any], pipes: "Pipes") -> tuple[Matching, "Service"]:
    from evermatch.cli.service.serving import Service

    if flags["points"]:
        from evermatch.cli.service.points import start

        return start(flags, pipes)
    _refuse_point_flags(flags)
    matching = shared.open_matching(flags, prefer_stable=True)
    return matching, Service(matching, flags | shared.reading_for(matching, flags), None, pipes)


def _resume(path: Path, flags: dict[str, Any], pipes: "Pipes") -> tuple[Matching, "Service"]:
    from evermatch.cli.service import state
    from evermatch.cli.service.serving import Service
    from evermatch.io.live.parsing import resumed_flags

    matching, progress = state.read(path)
    if flags["move_cost"] not in (None, kept := progress.move_cost):
        made = "without --move-cost" if kept is None else f"with --move-cost={kept:g}"
        raise OptionError(f"{path} was made {made}; to change that, see --save and --resume")
    flags = flags | {"move_cost": kept}
    if flags["points"] or not isinstance(matching, Matching):
        from evermatch.cli.service.points import resume

        return resume(matching, path, progress, flags, pipes)
    _refuse_point_flags(flags)
    shared.check_resumed(matching, path, flags)
    if capacities.given(flags):  # they are for arriving nodes; a line may have changed the others
        without_nodes = matching.copy()
        without_nodes.clear()
        capacities.check_resumed(flags, without_nodes, path)
    try:
        flags = flags | resumed_flags(flags, progress.flags, progress.parser, str(path))
        if flags["window"] is not None and not progress.window and matching.number_of_edges():
            raise OptionError(f"{path} was made without --window, so it holds no times")
        flags |= shared.reading_for(matching, flags)
        return matching, Service(matching, flags, progress, pipes)
    except (KeyError, TypeError, AttributeError) as error:
        raise SnapshotError(f"{path} is damaged: {error!r}") from None


def _refuse_point_flags(flags: dict[str, Any]) -> None:
    if flags["metric"] is not None or flags["max_distance"] is not None:
        raise OptionError("--metric and --max-distance need --points")
