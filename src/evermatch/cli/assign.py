"""`evermatch assign`."""

import gc
import json
import re
import sys
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from evermatch.cli import shared
from evermatch.cli.terminal import printable, say, say_notes

MOST_NOTES_OF_A_KIND = 5
MOST_PAIRS_SHOWN = 30


def limit_option(name: str, help: str) -> shared.Decorator:
    return click.option(name, multiple=True, metavar="N|FILE", help=help)


@click.command(short_help="Place people by their choices, bids or scores in a spreadsheet.")
@click.argument("file")
@limit_option(
    "--right-capacity",
    "How many people each option takes; 1 by default. A number, a table, or the flag twice for "
    "both. The table may have the columns min, max and group.",
)
@limit_option("--right-minimum", "How many people each option should get at least.")
@limit_option("--left-capacity", "How many options each person may get; 1 by default.")
@limit_option("--left-minimum", "How many options each person should get at least.")
@limit_option("--groups", "How many the members of each group take together.")
@click.option(
    "--extra-names",
    is_flag=True,
    help="Those tables may name options that nobody chose, and people who did not answer.",
)
@click.option(
    "--best", type=click.Choice(["high", "low"]), help="Which numbers win, unless FILE says so."
)
@click.option(
    "--unlisted", metavar="VALUE", help="Allow the pairs that FILE leaves out, at this value."
)
@click.option(
    "--prefer",
    type=click.Choice(["total", "fair", "first"]),
    default="total",
    help="The best sum (default), the fewest bad placements, or the most first choices.",
)
@click.option("--pin", metavar="FILE", help="A table of pairs that must be made.")
@click.option("--forbid", metavar="FILE", help="A table of pairs that must not be made.")
@click.option("--previous", metavar="FILE", help="An earlier --out to stay close to.")
@click.option(
    "--move-cost",
    metavar="X",
    default="0",
    help="What a move must gain to be worth it. With inf, as few move as possible.",
)
@click.option("--seed", type=int, default=0, help="Of the lot that decides ties; 0 by default.")
@shared.path_option("--out", "FILE", "Write the result as .csv or .xlsx; - is stdout.")
@shared.path_option("--report", "FILE", "Write an .html page with charts and a searchable table.")
@click.option("--json", "as_json", is_flag=True, help="Print the result as one JSON object.")
@click.option("--names", metavar="ONE,OTHER", help="Your words for the sides: student,project.")
@shared.container_options
@shared.cell_options
@shared.pair_options
def assign(file: str, as_json: bool, out: Path | None, report: Path | None, **flags: Any) -> None:
    """Place people by their choices, bids or scores: as many as possible, as well as possible.

    FILE is a CSV file or a workbook: a form's export, a grid, or a list of pairs. Its rows (the
    people) are called left, and what they choose (the options) right.

    \b
      evermatch assign choices.xlsx --right-capacity projects.csv --out result.xlsx
      evermatch assign choices.xlsx --right-capacity projects.csv --previous result.xlsx
    """
    shared.check_outputs([out, report], [file])
    flags = {name: None if value == () else value for name, value in flags.items()}
    with _without_cycle_collection():
        from evermatch.allocating import allocation

        result = allocation.assign(file, out=out, report=report, **flags)
    say(result.reading)
    say_notes(_few_of_each_kind(result.notes))
    stream = sys.stderr if shared.takes_stdout([out]) else sys.stdout
    if as_json:
        print(json.dumps(result.as_dict(), default=str))
        return
    lines = result.summary.split("\n")
    if stream is sys.stdout and (written := [str(path) for path in (out, report) if path]):
        lines.append(f"Wrote {' and '.join(written)}.")
    elif stream is sys.stdout and 0 < result.size <= MOST_PAIRS_SHOWN:
        lines += ["", *(f"{left}: {right}" for left, right, _ in result.pairs)]
    elif stream is sys.stdout and result.size:
        lines.append("To see who gets what, add --out result.xlsx or --report result.html.")
    print("\n".join(map(printable, lines)), file=stream)


@contextmanager
def _without_cycle_collection() -> Iterator[None]:
    """It would go through all modules and labels many times, and find next to nothing."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


def _few_of_each_kind(notes: list[str]) -> Iterator[str]:
    """Notes are of one kind if they differ only in their names and numbers."""
    seen = Counter[str]()
    for note in notes:
        kind = re.sub(r"""'[^']*'|"[^"]*"|\d+""", "", note)
        seen[kind] += 1
        if seen[kind] <= MOST_NOTES_OF_A_KIND:
            yield note
    if untold := sum(max(count - MOST_NOTES_OF_A_KIND, 0) for count in seen.values()):
        yield f"and {untold:,} more like these; --report, --json or a workbook lists all"
