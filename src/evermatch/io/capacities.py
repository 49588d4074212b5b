"""A table of nodes with their capacities, minimums and groups."""

import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from evermatch.io.labels import refuse_error_value, text_label
from evermatch.layout import words
from evermatch.layout.model import LayoutError

if TYPE_CHECKING:
    from evermatch.io.columns import NamedColumns

LIMIT = 2**63
POWER_OF_TEN = re.compile(r"([0-9])[eE]\+?([0-9]{1,2})")
HEADINGS = {
    "minimum": words.MINIMUM_WORDS,
    "capacity": words.MAXIMUM_WORDS,
    "group": frozenset({"group"}),
}
"""By role, the words of a heading. The first that fits counts, so "min places" is a minimum."""
NO_COUNTS = {"age", "grade", "gpa", "salary", "km", "miles"}


@dataclass
class Limits:
    """By label, as `read_updates` makes them. A node whose cell is empty is left out."""

    capacity: dict[Hashable, int] = field(default_factory=dict)
    minimum: dict[Hashable, int] = field(default_factory=dict)
    group: dict[Hashable, Hashable] = field(default_factory=dict)
    labels: list[Hashable] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    heading: str = ""
    """Of the column of names, if it has one."""


def capacity_in(text: str) -> int | None:
    """None unless it is a whole number from 0 up. 3.0 is one, but 3.000 might mean 3000."""
    digits = text.strip()
    if digits.isascii() and digits.isdigit() and len(digits) <= len(str(LIMIT)):
        number: int | None = int(digits)
    elif power := POWER_OF_TEN.fullmatch(digits):
        number = int(power[1]) * 10 ** int(power[2])
    else:
        number = words.whole_number(digits)
    return number if number is not None and 0 <= number < LIMIT else None


def read_limits(table: Any, unnamed: str = "capacity", **reading: Any) -> Limits:
    """From a path or a frame. In a table of just names and numbers, those are `unnamed`."""
    from evermatch.io.columns import NamedColumns  # with it come the readers of all formats

    columns = NamedColumns(table, **reading)
    source = columns.source
    if not len(columns.lines):
        raise source.error("the file holds no capacities")
    roles, names = _roles(columns, unnamed)
    limits = Limits(labels=columns.labels(names))
    for role, column in roles.items():
        found = getattr(limits, role)
        cells = zip(columns.lines.tolist(), limits.labels, columns.texts(column), strict=True)
        for line, label, cell in cells:
            if not cell and (role != unnamed or len(roles) > 1):
                continue
            try:
                value = text_label(cell) if role == "group" else _count(role, cell)
            except LayoutError as error:
                raise source.error(str(error), line) from None
            if found.setdefault(label, value) != value:
                raise source.error(
                    f"{words.shown(label)} already has the {role} {found[label]}", line
                )
    if columns.header:
        limits.heading = columns.header[names]
        used = {"names": names, **roles}
        read = ", ".join(f"{role}: {columns.name(column)}" for role, column in used.items())
        ignored = [x for c, x in enumerate(columns.header) if x and c not in used.values()]
        if ignored or not _role_of(columns.header[max(roles.values())]):
            source.note(f"{read}" + f"; ignored: {', '.join(ignored):.200}" * bool(ignored))
    limits.notes = [f"{source.name}: {note}" for note in source.notes]
    return limits


def _count(role: str, cell: str) -> int:
    if (count := capacity_in(cell)) is None:
        refuse_error_value(cell)
        hint = "; write it with digits alone" * bool(words.GROUPED_NUMBER.fullmatch(cell))
        raise LayoutError(
            f"a {role} must be a whole number from 0 up, not {words.shown(cell)}{hint}"
        )
    return count


def _role_of(heading: str) -> str:
    parts = words.tokens(heading)
    if any(words.ROLE_OF.get(part) == "weight" or part in NO_COUNTS for part in parts):
        return ""  # as in "min_weight", which limits something else than the number of pairs
    for part in parts:  # a compound, such as "Mindestzahl" or "minstudents"
        if part.startswith("mindest") or (part[:3] == "min" and words.names_things(part[3:])):
            return "minimum"
    return next((role for role, names in HEADINGS.items() if names.intersection(parts)), "")


def _roles(columns: "NamedColumns", unnamed: str) -> tuple[dict[str, int], int]:
    """The column of each role, and that of the names."""
    said = list(map(_role_of, columns.header)) or [""] * columns.width
    used = [c for c in range(columns.width) if any(columns.texts(c))] or [0]
    if said[used[0]] == "group" and not any(
        words.names_things(columns.name(c)) for c in used if not said[c]
    ):
        said[used[0]] = ""  # a table about groups
    roles = {role: said.index(role) for role in HEADINGS if role in said}
    others = [column for column in used if not said[column]]
    if not roles and len(used) == 2:
        return {unnamed: used[1]}, used[0]
    is_twice = len(roles) < sum(map(bool, said))
    if is_twice or not others or not roles or (unnamed not in roles and len(others) > 1):
        hint = f"in a wider table, call the column {unnamed}, and no other like it"
        cause = f"expected a name and a {unnamed}, not {len(used)} cells; {hint}"
        raise columns.source.error(cause, int(columns.lines[0]))
    headed = [column for column in others if columns.header[column]] or others
    return roles, headed[0]
