"""`evermatch inspect`."""

import json
from contextlib import suppress
from itertools import chain, islice
from typing import Any

import click

from evermatch.cli import shared
from evermatch.cli.terminal import printable


@click.command(short_help="Show how a file would be read, and why.")
@click.argument("file")
@shared.file_options
@shared.weight_options
@click.option(
    "-n", "count", default=10, type=click.IntRange(0), help="Updates to show; 10 by default."
)
@click.option("--json", "as_json", is_flag=True, help="Print it as one JSON object.")
def inspect(file: str, count: int, as_json: bool, **reading: Any) -> None:
    """Show how FILE would be read, why, and its first edges. It takes the flags of `run`."""
    from evermatch import ADD, InputError, read_updates

    if shared.asks_for_weights(reading):
        reading["objective"] = reading["objective"] or "weight"
    updates = read_updates(file, **reading)
    chunks = updates.chunks()
    rows = (chunk[:count] for chunk in chunks)
    listed = chain.from_iterable(part if isinstance(part, list) else part.tolist() for part in rows)
    first = [["add" if op == ADD else "remove", *rest] for op, *rest in islice(listed, count)]
    if any(isinstance(weight, float) for row in first for weight in row[3:]):
        first = [[*row[:3], *map(float, row[3:])] for row in first]  # each chunk has its own type
    with suppress(InputError):  # a fault in a later chunk is beyond what was asked for
        next(chunks, None)  # some notes come only at the end of a file
    notes = [note for note in updates.notes if note != updates.description]
    if as_json:
        result = {
            "format": updates.format,
            "layout": updates.layout,
            "bipartite": updates.bipartite,
            "reading": updates.description,
            "reasons": updates.reasons,
            "notes": notes,
            "updates": first,
        }
        print(json.dumps(result, default=repr))
        return
    lines = [
        ("format", updates.format),
        ("layout", updates.layout + ", bipartite" * updates.bipartite),
        ("read as", updates.description.partition(": ")[2]),
        *(("because", reason) for reason in updates.reasons),
        *(("note", note) for note in notes),
        *(
            (op, f"{u} -- {v}" + "".join(f" ({x})" for x in w if op == "add"))
            for op, u, v, *w in first
        ),
    ]
    print("\n".join(f"{title:8} {printable(text)}" for title, text in lines))
