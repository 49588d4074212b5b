"""`evermatch stream`."""

import json
import signal
import sys
from pathlib import Path
from typing import Any

import click

from evermatch import ADD, InputError
from evermatch.cli import capacities, shared
from evermatch.cli.terminal import say, say_notes


@click.command(short_help="Follow updates on stdin, and print the changed pairs.")
@shared.matching_options
@shared.edge_options
@click.option("--strict", is_flag=True, help="Stop at a bad line instead of skipping it.")
def stream(strict: bool, save: Path | None, **flags: Any) -> None:
    """Follow updates on stdin, and print one JSON line for each that changes the pairs.

    A line is `add u v`, `remove u v`, `1 u v`, `0 u v` or `u v`, with blanks or commas, or a
    JSON object with the keys op, u and v. With --save, the snapshot is also written after
    Ctrl-C, SIGTERM, a closed pipe or a bad line.
    """
    from evermatch.io.live import live_updates, parser_for

    shared.check_outputs([save], ["-", *capacities.files(flags)])
    matching = shared.open_matching(flags, prefer_stable=True)
    reading = shared.reading_for(matching, flags)
    parser = parser_for(flags | reading)
    matching.changes()  # the pairs of a snapshot were reported by the run that saved it
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        for line, update in live_updates(sys.stdin.buffer, parser):
            if parser.notes:
                say_notes(parser.notes)
                parser.notes.clear()
            if isinstance(update, tuple):
                capacities.see(flags, *update[1:3])
                _follow(matching, line, update, reading["weighted"])
            elif strict:
                raise InputError(f"<stdin>, line {line}: {update}")
            else:
                say(f"<stdin>, line {line}: {update} (skipped)")
    finally:
        if save:
            matching.save(save)
    say_notes(capacities.notes(flags, matching))


def _follow(matching: Any, line: int, update: tuple[Any, ...], weighted: bool) -> None:
    op, u, v = update[:3]
    if op == ADD:
        matching.add_edge(*update[1:])
    else:
        matching.discard_edge(u, v)
    if op != ADD or u == v:  # memory follows the live graph, however many labels pass by
        for node in (("left", u), ("right", v)) if shared.is_two_sided(matching) else (u, v):
            matching.remove_if_isolated(node)
    if changes := matching.changes():
        event = {"line": line, "op": "add" if op == ADD else "remove", "u": u, "v": v}
        result = {**event, **changes._asdict(), "size": matching.size}
        if weighted:
            result["total_weight"] = matching.total_weight
        sys.stdout.write(json.dumps(result, default=repr) + "\n")
        sys.stdout.flush()
