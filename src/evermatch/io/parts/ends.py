"""Which two columns of a part are the ends of its edges."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from evermatch.errors import InputError
from evermatch.layout.choosing import named_ends

OPERATION_NAMES = {"op", "action", "operation"}


class Piece(NamedTuple):
    """A file is read as `pieces` pieces."""

    number: int
    pieces: int

    def of(self, length: int) -> range:
        return range(length * self.number // self.pieces, length * (self.number + 1) // self.pieces)


class Head(NamedTuple):
    width: int
    names: Sequence[str] | None


@dataclass(frozen=True)
class Ends:
    """By name in the parts that have names, so their columns may come in any order."""

    header: bool | None
    first_head: Head | None = None
    positions: tuple[int, int] = (0, 1)

    @classmethod
    def choose(cls, head: Head, columns: str | None, header: bool | None) -> "Ends":
        return cls(header, head, _given(head, columns) if columns else _usual(head))

    def find(self, head: Head) -> tuple[int, int]:
        first = self.first_head or head
        if first.names and head.names:
            u, v = (_named(first.names[position], head.names) for position in self.positions)
            return u, v
        if head.names and _usual(head) != self.positions:
            raise InputError("it has a header, but the first part has none; they may not agree")
        if head.width != first.width:
            raise InputError(f"it has {head.width} columns, but the first part has {first.width}")
        return self.positions


def _usual(head: Head) -> tuple[int, int]:
    names = head.names or ()
    if OPERATION_NAMES.intersection(name.lower() for name in names):
        raise InputError(
            "it has a column of operations; replay it with `evermatch run`, or if every row is an "
            "edge, choose the ends with --columns"
        )
    if ends := named_ends(names):
        return ends
    # A column without a name, or with the one that pandas makes up, is a frame's index.
    data = [c for c, name in enumerate(names) if name and not name.startswith("__")]
    candidates = data if names else range(head.width)
    if len(candidates) < 2:
        raise InputError("it starts with fewer than two columns; mark a title as a comment, with #")
    if len(candidates) > 2:
        found = f"the columns {list(names)!r:.200}" if names else f"{head.width} columns"
        raise InputError(f"it has {found}; choose the two ends with --columns")
    return candidates[0], candidates[1]


def _given(head: Head, columns: str) -> tuple[int, int]:
    """`worker,shift`, `2,3` or `u=worker,v=shift`."""
    entries = [entry.rpartition("=") for entry in columns.split(",")]
    chosen = {
        role.strip().lower() or usual: column.strip()
        for usual, (role, _, column) in zip("uv", entries, strict=False)
    }
    if len(entries) != 2 or set(chosen) != {"u", "v"}:
        raise InputError("--columns takes the two ends here: A,B or u=A,v=B")
    u, v = (_position(chosen[role], head) for role in "uv")
    if u == v:
        raise InputError("--columns names one column twice")
    return u, v


def _position(column: str, head: Head) -> int:
    numbers = [str(number) for number in range(1, head.width + 1)]
    if column in numbers and column not in (head.names or ()):
        return numbers.index(column)
    if head.names is None:
        raise InputError(f"it has no header, so --columns takes numbers from 1 to {head.width}")
    return _named(column, head.names)


def _named(column: str, names: Sequence[str]) -> int:
    for spelt in (str, str.lower):
        matches = [c for c, name in enumerate(names) if spelt(name) == spelt(column)]
        if len(matches) == 1:
            return matches[0]
    problem = "more than one" if matches else "no"
    raise InputError(f"it has {problem} column {column!r}; its columns are {list(names)!r:.200}")
