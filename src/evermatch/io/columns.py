"""A table that is no graph, such as one of capacities or coordinates, read by its columns."""

from collections.abc import Callable, Hashable, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io.applying import Pass
from evermatch.io.cells import Column, Rows, as_texts
from evermatch.io.detection import open_table
from evermatch.io.events import Options
from evermatch.io.labels import Nodes
from evermatch.io.numbers import Numbers
from evermatch.layout import forms, words
from evermatch.layout.choosing import position_of
from evermatch.layout.evidence import SAMPLE_ROWS
from evermatch.layout.evidence import Column as SampledColumn
from evermatch.layout.model import LayoutError
from evermatch.runtime.updates import FIRST_CODE


class NamedColumns:
    """Of a path or a frame, held in memory. `reading` are keywords of `read_updates`.

    Columns count from 0. Every error is an InputError with the file and the line.
    """

    def __init__(self, table: Any, **reading: Any) -> None:
        options = Options.of(reading).asking(wants_roles=False)
        self.source, format, content = open_table(table, reading.get("format"), options)
        self.source.guess, self._decimal = "", options.decimal
        if content.table is None or format == "jsonl":
            raise self.source.error(f"a {format} file has no columns; save the table as CSV")
        layout, reader = content.table.layout, Pass(content.table)
        self.header = layout.header
        """Empty if there is none."""
        self.width = layout.width
        self._blocks = [
            reader.without_furniture(x) if isinstance(x, Rows) and self.header else x
            for x in content.table.rows()
        ]
        self.lines = np.concatenate([np.empty(0, np.int64), *(x.lines for x in self._blocks)])
        for rows in self._blocks:
            if isinstance(rows, Rows) and len(longer := rows.filled_from(self.width)[1]):
                cause = f"expected {self.width}, not {rows.widths[longer[0]]} cells"
                raise self.source.error(f"{cause}; is a quote missing?", int(rows.lines[longer[0]]))

    def name(self, column: int) -> str:
        return (
            self.header[column] if self.header and self.header[column] else f"column {column + 1}"
        )

    def find(self, given: str, flag: str) -> int:
        """By heading in any letter case, or by number from 1, as `flag` gives it."""
        try:
            if (column := position_of(given.strip(), self.header)) >= self.width:
                raise LayoutError(f"--columns names {given}, but there are {self.width} columns")
        except LayoutError as error:
            raise self.source.error(str(error).replace("--columns", flag, 1)) from None
        return column

    def label_column(self, taken: Iterable[int]) -> int | None:
        """Of the other columns, the one whose heading best says that it names the rows."""
        others = [
            SampledColumn(c, self.header[c] if self.header else None, self.texts(c)[:SAMPLE_ROWS])
            for c in sorted(set(range(self.width)).difference(taken))
        ]
        found = forms.person_among(others) or next(
            (c for c in others if c.kind == "text" and c.is_unique), None
        )
        return found.index if found else None

    def texts(self, column: int) -> list[str]:
        return [x for part in self._read(column, lambda x: as_texts(x).tolist()) for x in part]

    def labels(self, column: int) -> list[Hashable]:
        """As `read_updates` makes them. An empty cell is refused."""
        nodes = Nodes(words.are_numbered(set(self.texts(column)[:SAMPLE_ROWS])))
        ends = (end for part in self._read(column, nodes.ends) for end in part.tolist())
        return [end if end < FIRST_CODE else nodes.labels[end - FIRST_CODE] for end in ends]

    def numbers(self, column: int) -> NDArray[Any]:
        """As int64 if all are integers, else as finite float64. Any other cell is refused."""
        parts = self._read(column, Numbers("number", self._decimal).read)
        return np.concatenate([np.empty(0, np.int64), *parts])

    def _read(self, column: int, convert: Callable[[Column], Any]) -> list[Any]:
        parts = []
        for rows in self._blocks:
            try:
                parts.append(convert(rows.column(column)))
            except LayoutError as error:
                cause = f"{error}, in {words.shown(self.name(column))}"
                raise self.source.error(cause, int(rows.lines[error.row or 0])) from None
        return parts
