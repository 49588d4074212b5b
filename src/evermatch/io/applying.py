"""Apply a layout to rows of cells, a column at a time. Nothing is guessed here."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io.cells import Column, Columns, Rows, Texts, as_texts, split_lists
from evermatch.io.events import Events, Options, insertions
from evermatch.io.labels import Nodes, refuse_error_value, vertex_numbers
from evermatch.io.scanning.numerals import numbers
from evermatch.io.source import Source
from evermatch.io.times import AmbiguousDateError
from evermatch.layout import words
from evermatch.layout.model import BLANKS, Layout, LayoutError
from evermatch.runtime.updates import ADD, REMOVE

OPERATIONS = dict.fromkeys(words.ADDING, ADD) | dict.fromkeys(words.REMOVING, REMOVE)
NO, YES, NUMBER = range(3)
NAMES_KEPT = 1 << 18
"""Under a window, a pass then starts a new list of names, so that the dead ones can go."""


def spellings_of(layout: Layout) -> Mapping[str, int]:
    if not layout.operations:
        return OPERATIONS
    return dict(zip((word.lower() for word in layout.operations), (ADD, REMOVE), strict=True))


def operation(cell: object, spellings: Mapping[str, int] = OPERATIONS) -> int:
    if (op := spellings.get(str(cell).strip().lower())) is None:
        known = "1/0, +/-, add/remove or insert/delete, or see --operations"
        hint = known if spellings is OPERATIONS else " or ".join(spellings)
        raise LayoutError(f"unknown operation {words.shown(cell)}; expected {hint}")
    return op


@contextmanager
def _among(rows: NDArray[Any]) -> Iterator[None]:
    """For work on some cells: an error about cell i is about `rows[i]`."""
    try:
        yield
    except LayoutError as error:
        error.row = None if error.row is None else int(rows[error.row])
        raise


class Pass:
    """One pass over a table. `again` gives its rows anew, to settle the order of day and month."""

    def __init__(
        self,
        source: Source,
        layout: Layout,
        options: Options,
        again: Callable[[], Iterable[Rows | Columns]],
    ) -> None:
        self.source, self.layout, self.options, self.again = source, layout, options, again
        self.nodes = Nodes(layout.whole_floats)
        self.weights = options.weights()
        self.spellings = spellings_of(layout)
        self.highest: tuple[int, int] | None = None
        """For formats that declare how many vertices each end has."""
        self.row_count = 0

    def events(self, rows: Rows | Columns) -> Events:
        if isinstance(rows, Rows):
            rows = self._without_furniture(rows)
        with self._located(rows):
            if isinstance(rows, Columns):
                return self._edges(rows)
            self._check_widths(rows)
            if self.layout.kind in ("grid", "matrix"):
                return self._grid(rows)
            if self.layout.kind in ("adjacency", "partners"):
                return self._partners(rows)
            return self._edges(rows)

    def times(self, rows: Rows | Columns) -> NDArray[Any]:
        if isinstance(rows, Rows):
            rows = self._without_furniture(rows)
        with self._located(rows):
            if isinstance(rows, Rows):
                self._check_widths(rows)
            return self._times(rows)

    def finish(self) -> None:
        layout = self.layout
        is_by_order = layout.kind == "matrix" and not layout.labelled
        if is_by_order and self.row_count != len(layout.partners):
            shape = f"{self.row_count} rows and {len(layout.partners)} columns"
            raise self.source.error(f"an adjacency matrix is square, but this has {shape}")

    @contextmanager
    def _located(self, rows: Rows | Columns) -> Iterator[None]:
        try:
            yield
        except LayoutError as error:
            raise self.source.error(str(error), int(rows.lines[error.row or 0])) from None

    def _without_furniture(self, rows: Rows) -> Rows:
        """Drop the headers of files that were joined end to end, and rows of totals."""
        layout, first = self.layout, rows.column(self.layout.u)
        dropped = np.zeros(len(rows), bool)
        if layout.header and (dropped := first.equal(layout.header[layout.u])).any():
            for column, name in enumerate(layout.header):
                dropped &= rows.column(column).equal(name)
        is_total = first.equal(*words.TOTALS[:4])
        if is_total.any():
            if layout.kind not in ("grid", "matrix") and not layout.whole_floats:
                if (is_total & rows.column(layout.v).is_filled).any():
                    self.source.note("a row that starts with 'Total' was read as an edge")
                is_total &= ~rows.column(layout.v).is_filled
            if is_total.any():
                self.source.note("a row of totals was skipped")
            dropped |= is_total
        return rows[~dropped] if dropped.any() else rows

    def _check_widths(self, rows: Rows) -> None:
        layout = self.layout
        needed = 0
        if layout.kind in ("edges", "events"):
            needed = max(layout.u, layout.v, layout.op or 0, layout.time or 0) + 1
        elif layout.kind in ("grid", "matrix") and layout.separator == BLANKS:
            needed = layout.width  # nothing would show which cell is missing
        if (is_short := rows.widths < needed).any():
            row = int(is_short.argmax())
            raise LayoutError(f"the row is short: {rows.widths[row]} of {needed} fields", row)
        is_fixed = layout.exact_width and not self._runs_on(layout.time)
        if is_fixed and rows.widths.max(initial=0) > layout.width:
            _, longer, _ = rows.filled_from(layout.width)
            if len(longer):
                cause = f"the row has {rows.widths[longer[0]]} fields, not {layout.width}"
                raise LayoutError(f"{cause}; is a quote missing?", int(longer[0]))

    def _runs_on(self, column: int | None) -> bool:
        """Whether the column takes the rest of its row, as a date does with its time of day."""
        return column == self.layout.width - 1 and self.layout.separator == BLANKS

    def _edges(self, rows: Rows | Columns) -> Events:
        layout = self.layout
        if self.options.request.wants_time and len(self.nodes.labels) > NAMES_KEPT:
            self.nodes = Nodes(layout.whole_floats)
        u, v = (self._ends(rows.column(c), side) for side, c in enumerate((layout.u, layout.v)))
        updates = insertions(u, v, self.nodes.labels).updates
        if layout.op is not None:
            updates.rows[:, 0] = self._operations(rows.column(layout.op))
        if layout.weight is not None:
            updates = replace(updates, weights=self._weights(rows, layout.weight, updates.rows))
        return Events(updates, None if layout.time is None else self._times(rows))

    def _ends(self, column: Column, side: int) -> NDArray[np.int64]:
        if self.highest is None:
            return self.nodes.ends(column)
        return vertex_numbers(as_texts(column), self.highest[side])

    def _operations(self, column: Column) -> NDArray[Any]:
        is_numeric = isinstance(column, np.ndarray) and column.dtype.kind in "iub"
        if is_numeric and self.spellings is OPERATIONS and np.isin(column, (-1, 0, 1)).all():  # type: ignore[arg-type]
            return np.asarray(column) > 0
        return as_texts(column).mapped(lambda cell: operation(cell, self.spellings))

    def _weights(self, rows: Rows | Columns, index: int, updates: NDArray[Any]) -> NDArray[Any]:
        """A removal needs none."""
        column = rows.column(index)
        if isinstance(rows, Rows) and self.layout.separator == BLANKS and isinstance(column, Texts):
            is_dict = column.buffer.take(column.spans[:, 0], mode="clip") == ord("{")
            column.spans[is_dict] = rows.rest(index).spans[is_dict]
        adding = np.flatnonzero(updates[:, 0] != REMOVE)
        if len(adding) == len(updates):
            return self.weights.read(column)
        with _among(adding):
            cells = [column[i] for i in adding] if isinstance(column, list) else column[adding]
            given = self.weights.read(cells)
        weights = np.zeros(len(updates), given.dtype)
        weights[adding] = given
        return weights

    def _times(self, rows: Rows | Columns) -> NDArray[Any]:
        clock = self.options.clock
        try:
            return clock.read(self._time_cells(rows))
        except AmbiguousDateError:
            if not clock.learn_date_order(map(self._time_cells, self.again())):
                raise
            return clock.read(self._time_cells(rows))

    def _time_cells(self, rows: Rows | Columns) -> Column:
        index = self.layout.time or 0
        runs_on = isinstance(rows, Rows) and self._runs_on(index)
        return rows.rest(index) if runs_on else rows.column(index)  # type: ignore[union-attr]

    def _chosen_cells(self, rows: Rows) -> tuple[Texts, NDArray[np.intp], NDArray[np.intp]]:
        """The filled cells of the layout's partner columns, with their rows and their places."""
        partners = self.layout.partners
        cells, owners, columns = rows.filled_from(min(partners))
        place = np.full(max(self.layout.width, int(rows.widths.max(initial=0))), -1)
        place[list(partners)] = np.arange(len(partners))
        chosen = place[columns] >= 0
        return cells[chosen], owners[chosen], place[columns[chosen]]

    def _partners(self, rows: Rows) -> Events:
        layout = self.layout
        cells, owners, _ = (
            self._chosen_cells(rows) if layout.partners else rows.filled_from(layout.v)
        )
        if layout.list_separator is not None:
            with _among(owners):
                cells, origins = split_lists(cells, layout.list_separator)
            owners = owners[origins]
        u = self.nodes.ends(rows.column(layout.u))
        with _among(owners):
            return insertions(u[owners], self.nodes.ends(cells), self.nodes.labels)

    def _grid(self, rows: Rows) -> Events:
        layout = self.layout
        cells, owners, places = self._chosen_cells(rows)
        with _among(owners):
            is_edge, weights = self._entries(cells)
        heads = np.arange(len(layout.partners))
        if layout.header:
            heads = self.nodes.ends(as_texts([layout.header[c] for c in layout.partners]))
        if layout.labelled:
            names = self.nodes.ends(rows.column(layout.u))
        else:
            names = self.row_count + np.arange(len(rows))
            if layout.kind == "matrix":
                names = heads.take(names, mode="clip")  # `finish` refuses too many rows
        self.row_count += len(rows)
        given = weights[is_edge] if self.options.request.weighted else None
        return insertions(names[owners[is_edge]], heads[places[is_edge]], self.nodes.labels, given)

    def _entries(self, cells: Texts) -> tuple[NDArray[np.bool_], NDArray[Any]]:
        """Which cells of a grid are edges, and their weights."""
        _, values, kinds = numbers(cells.buffer, cells.spans)
        meanings = np.full(len(cells), NUMBER)
        with _among(worded := np.flatnonzero(kinds == 0)):
            meanings[worded] = cells[worded].mapped(self._meaning)
        values[worded] = meanings[worded] != NO
        if not self.options.request.weighted:
            return values != 0, values
        with _among(numeric := np.flatnonzero(meanings == NUMBER)):
            scores = self.weights.read(cells[numeric])
        weights = (meanings == YES).astype(scores.dtype)
        weights[numeric] = scores
        keeps_zeros = self.layout.kind == "grid" and self.layout.entries == "scores"
        return meanings != NO if keeps_zeros else weights != 0, weights

    def _meaning(self, cell: str) -> int:
        refuse_error_value(cell)
        if cell.lower() in words.NO:
            return NO
        if words.GROUPED_NUMBER.fullmatch(cell) or words.NUMBER.fullmatch(
            cell.lstrip("\N{MINUS SIGN}")
        ):
            return NUMBER
        if cell.lower() in words.YES or self.layout.entries == "any":
            return YES
        raise LayoutError(f"{words.shown(cell)} is neither a mark nor a number")
