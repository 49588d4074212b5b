"""Which two columns of a part are the ends of its edges, as `edge_layout` decides for any table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from evermatch.errors import InputError
from evermatch.io import hive
from evermatch.layout.doubts import shared_ids
from evermatch.layout.edges import edge_layout, has_evident_ends
from evermatch.layout.evidence import Evidence, Row, TableSample
from evermatch.layout.model import AmbiguityError, Layout, LayoutError, Request

OPERATIONS = (
    "it has a column of operations; replay it with `evermatch run`, or if every row is an edge, "
    "choose the ends with --columns"
)


class Piece(NamedTuple):
    """A file is read as `pieces` pieces."""

    number: int
    pieces: int

    def of(self, length: int) -> range:
        return range(length * self.number // self.pieces, length * (self.number + 1) // self.pieces)


class Head(NamedTuple):
    """The beginning of a part."""

    width: int
    names: Sequence[str] | None
    rows: Sequence[Row]
    written: Sequence[str] = ()
    """The columns as pandas had them, with those that became folders."""
    index_names: Sequence[str] = ()

    def sample(self, keys: Mapping[str, str]) -> TableSample:
        """With the keys of its folders as columns. pandas calls a nameless index __index__."""
        if self.names is None:
            rows = [[*row, *keys.values()] for row in self.rows]
            return TableSample(Evidence(rows, False, ","), (), 0)
        stored = [name for name in self.names if name not in self.index_names]
        names = hive.with_keys(stored, [*self.index_names, *keys], self.written)
        rows = list(map(list, self.rows))
        if names != list(self.names):
            records = ({**keys, **dict(zip(self.names, row, strict=False))} for row in rows)
            rows = [[record.get(name, "") for name in names] for record in records]
        header = ["" if name.startswith("__") else name for name in names]
        return TableSample(Evidence(rows, False, ","), header, 0)


@dataclass(frozen=True)
class Ends:
    """By name in the parts that have names, so their columns may come in any order."""

    header: bool | None
    columns: str | None
    layout: Layout | None = None
    """Of the first part."""
    shared_ids: str = ""

    def chosen(self, head: Head, keys: Mapping[str, str]) -> "Ends":
        table = head.sample(keys)
        layout = self._layout(table, head.width, keys)
        return replace(self, layout=layout, shared_ids=shared_ids(table, layout))

    def find(self, head: Head, keys: Mapping[str, str]) -> list[int | str]:
        """For each end, the position of its column, or the key of the folder that holds it."""
        first = self.layout or Layout()
        ends: list[int | str] = [first.u, first.v]
        if first.header and head.names:
            names = [*head.names, *(key for key in keys if key not in head.names)]
            places = (_named(name, names) for name in first.end_names)
            ends = [place if place < head.width else names[place] for place in places]
        elif head.width != first.width:
            raise InputError(f"it has {head.width} columns, but the first part has {first.width}")
        if not self.columns and (head.width + len(keys) > 2 or (head.names and not first.header)):
            own = self._layout(head.sample(keys), head.width, keys, is_first=False)
            if not first.header and [own.u, own.v] != ends:
                raise InputError("it has a header, but the first part has none; they may not agree")
        return ends

    def _layout(
        self, table: TableSample, width: int, keys: Mapping[str, str], is_first: bool = True
    ) -> Layout:
        if (table.width if table.header else width) < 2:
            raise InputError(
                "it starts with fewer than two columns; mark a title as a comment, with #"
            )
        try:
            layout = edge_layout(table, Request("edges" if self.columns else None, self.columns))
        except AmbiguityError as error:
            raise InputError(f"{error.doubt}; choose the two ends with --columns") from None
        except LayoutError as error:
            raise InputError(str(error)) from None
        if layout.op is not None:
            raise InputError(OPERATIONS)
        if not table.header:
            if max(layout.u, layout.v) >= width:
                raise InputError(f"it has no header, so --columns takes numbers from 1 to {width}")
            layout = replace(layout, width=width)
        if is_first and not self.columns and not has_evident_ends(layout, keys):
            found = (
                f"the columns {list(table.header)!r:.200}" if table.header else f"{width} columns"
            )
            raise InputError(f"it has {found}; choose the two ends with --columns")
        return layout


def _named(column: str, names: Sequence[str]) -> int:
    for spelt in (str, str.lower):
        matches = [c for c, name in enumerate(names) if spelt(name) == spelt(column)]
        if len(matches) == 1:
            return matches[0]
    problem = "more than one" if matches else "no"
    raise InputError(f"it has {problem} column {column!r}; its columns are {list(names)!r:.200}")
