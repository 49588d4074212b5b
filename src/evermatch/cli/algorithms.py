"""`evermatch algorithms`."""

import json
import shutil
import textwrap

import click

from evermatch.algorithms.registry import ALGORITHMS
from evermatch.api.static import SOLVERS


@click.command()
@click.option("--json", "as_json", is_flag=True, help="Print a list of JSON objects.")
def algorithms(as_json: bool) -> None:
    """List the algorithms with their guarantees, costs and options."""
    if as_json:
        print(json.dumps([_fields(name) for name in ALGORITHMS]))
        return
    for entry in ALGORITHMS.values():
        print(entry.name)
        _print_item("guarantee", entry.guarantee)
        _print_item("cost", f"{entry.cost} ({entry.adversary} updates)")
        _print_item("source", entry.paper)
        for option in entry.options:
            _print_item("option", f"{option.name}={str(option.default).lower()}: {option.help}")
        print()
    print("Static, for evermatch.maximum_matching in Python")
    for name, summary in SOLVERS.items():
        _print_item(name, summary, 17)


def _print_item(name: str, text: str, indent: int = 11) -> None:
    width = max(shutil.get_terminal_size((100, 24)).columns, 40)
    first, rest = f"  {name:{indent}}", " " * (indent + 2)
    print(textwrap.fill(text, width, initial_indent=first, subsequent_indent=rest))


def _fields(name: str) -> dict[str, object]:
    entry = ALGORITHMS[name]
    texts = ("name", "guarantee", "cost", "adversary", "paper")
    options = [{"name": o.name, "default": o.default, "help": o.help} for o in entry.options]
    return {field: getattr(entry, field) for field in texts} | {"options": options}
