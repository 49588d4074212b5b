"""JSON Lines: one object per line, with keys named like columns, or `[u, v]` or `[op, u, v]`."""

import json
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from evermatch.io.cells import CellError, typed_label
from evermatch.io.columns import ROLE_OF, Layout, layout_from_header, named_ends, plain_name
from evermatch.io.decoding import Text, numbered_lines
from evermatch.io.events import IGNORED, Content, Options, Row, RowReader
from evermatch.io.sample import Sample
from evermatch.runtime.updates import ADD


def matches(sample: Sample) -> bool:
    first = sample.lines[sample.first_line - 1].strip() if sample.first_line else ""
    if first in ("[", "{") or first.startswith(('{"', '{ "', "[{")):
        return True
    try:
        return isinstance(json.loads(first), list | dict)
    except (ValueError, RecursionError):
        return False


class Records:
    """Turns lines into the cells (op, u, v, time)."""

    def __init__(self, columns: str | None) -> None:
        self._columns = columns
        self._first_ends: tuple[str, str] | None = None
        self._layout = lru_cache(maxsize=64)(self._find_layout)
        self.has_other_keys = False

    def cells(self, line: str) -> list[Any]:
        try:
            record = json.loads(line, parse_float=str)  # as typed: never a rounded id
        except (ValueError, RecursionError) as error:
            cause = getattr(error, "msg", "too large")
            raise CellError(f"not one JSON value on one line ({cause})") from None
        if isinstance(record, list) and len(record) in (2, 3):
            return [*[ADD, *record][-3:], None]
        if not isinstance(record, dict):
            raise CellError('expected an object such as {"op": "add", "u": "a", "v": "b"}')
        layout, values = self._layout(tuple(record)), list(record.values())
        op = ADD if layout.op is None else values[layout.op]
        time = None if layout.time is None else values[layout.time]
        return [op, values[layout.u], values[layout.v], time]

    def _find_layout(self, keys: tuple[str, ...]) -> Layout:
        """Keys come in any order, so ends with unusual names keep those of the first record."""
        layout = layout_from_header(keys, self._columns)
        if not self._columns and not named_ends(keys):
            if any(ROLE_OF.get(plain_name(key)) in ("u", "v") for key in keys) and (
                self._first_ends is None or not set(self._first_ends) <= set(keys)
            ):
                raise CellError("the record names only one end of the edge")
            u, v = self._first_ends or (keys[layout.u], keys[layout.v])
            if u not in keys or v not in keys:
                raise CellError(f"the record lacks the key {u!r} or {v!r}")
            layout = Layout(keys.index(u), keys.index(v), layout.op, layout.time)
        self._first_ends = self._first_ends or (keys[layout.u], keys[layout.v])
        self.has_other_keys |= len(keys) > len(layout.used)
        return layout


def read(text: Text, sample: Sample, options: Options) -> Content:
    source, records = text.source, Records(options.columns)

    def rows() -> Iterator[Row]:
        for number, line in numbered_lines(text):
            if line.strip()[:1] in ("", "#"):
                continue
            try:
                cells = records.cells(line)
                if timed is not None and (cells[3] is not None) != timed:
                    raise CellError("either every record has a time or none does")
            except CellError as error:
                raise source.error(str(error), number) from None
            if records.has_other_keys:
                source.note(IGNORED)
            yield number, cells

    timed = None
    timed = next((cells[3] is not None for _, cells in rows()), True)
    layout = Layout(op=0, u=1, v=2, time=3 if timed else None)
    reader = RowReader(source, layout, options.clock, typed_label)
    return Content(lambda: reader.events(rows(), rows), timed=timed)
