"""`evermatch algorithms`."""

import json
import shutil
import textwrap

import click

from evermatch.algorithms.description import Algorithm
from evermatch.algorithms.registry import ALGORITHMS, WEIGHTED_ALGORITHMS
from evermatch.api.static import SOLVERS


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print a list of JSON objects.")
@click.option("--weighted", is_flag=True, help="List those for graphs with weights instead.")
def algorithms(as_json: bool, weighted: bool) -> None:
    """List the algorithms with their guarantees, costs and options."""
    entries = (WEIGHTED_ALGORITHMS if weighted else ALGORITHMS).values()
    if as_json:
        print(json.dumps([_fields(entry) for entry in entries]))
        return
    for entry in entries:
        print(entry.name)
        _print_item("guarantee", entry.guarantee)
        _print_item("cost", f"{entry.cost} ({entry.adversary} updates)")
        _print_item("source", entry.paper)
        for option in entry.options:
            _print_item("option", f"{option.name}={str(option.default).lower()}: {option.help}")
        print()
    if weighted:
        return
    print("Static, for evermatch.maximum_matching in Python")
    for name, summary in SOLVERS.items():
        _print_item(name, summary, 17)
    print("\nFor graphs with weights, see: evermatch algorithms --weighted")


def _print_item(name: str, text: str, indent: int = 11) -> None:
    width = max(shutil.get_terminal_size((100, 24)).columns, 40)
    first, rest = f"  {name:{indent}}", " " * (indent + 2)
    print(textwrap.fill(text, width, initial_indent=first, subsequent_indent=rest))


def _fields(entry: Algorithm) -> dict[str, object]:
    texts = ("name", "guarantee", "cost", "adversary", "paper")
    options = [{"name": o.name, "default": o.default, "help": o.help} for o in entry.options]
    return {field: getattr(entry, field) for field in texts} | {"options": options}
