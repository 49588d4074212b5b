"""Apply a layout to rows of cells, a column at a time. Nothing is guessed here."""

import math
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io.cells import Column, Columns, Rows, Texts, among, as_texts, split_lists
from evermatch.io.events import Events, insertions
from evermatch.io.labels import Nodes, refuse_error_value, vertex_numbers
from evermatch.io.repeats import without_zeros
from evermatch.io.times import AmbiguousDateError
from evermatch.io.weights import UnexplainedError
from evermatch.layout import words
from evermatch.layout.evidence import MARGIN_ROWS
from evermatch.layout.grids import LIMITS_IGNORED
from evermatch.layout.model import BLANKS, AmbiguityError, Layout, LayoutError
from evermatch.runtime.updates import ADD, REMOVE

if TYPE_CHECKING:
    from evermatch.io.tables import TableReader

OPERATIONS = dict.fromkeys(words.ADDING, ADD) | dict.fromkeys(words.REMOVING, REMOVE)
NO_PARTNER = ("-", "\N{EN DASH}", "\N{EM DASH}", "n/a", "none")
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


class Pass:
    """One pass over a table."""

    def __init__(self, table: "TableReader") -> None:
        self.source, self.layout, self.options = table.source, table.layout, table.options
        self.table, self.spellings = table, table.spellings or spellings_of(table.layout)
        self.nodes, self.weights = Nodes(self.layout.whole_floats), self.options.weights()
        self.row_count = 0
        self._row_names = np.empty(0, np.int64)
        """The nodes that have had a row of a grid or of choices, in ascending order."""

    def events(self, rows: Rows | Columns) -> Events:
        rows = self.checked(rows)
        with self.source.locating(rows.lines):
            if isinstance(rows, Columns) or self.layout.kind in ("edges", "events"):
                return self._edges(rows)
            return self._grid(rows) if self.layout.is_grid else self._partners(rows)

    def times(self, rows: Rows | Columns) -> NDArray[Any]:
        rows = self.checked(rows)
        with self.source.locating(rows.lines):
            return self._times(rows)

    def checked(self, rows: Rows | Columns) -> Rows | Columns:
        """The rows that hold data, if each has the cells that it needs."""
        if isinstance(rows, Rows):
            rows = self.without_furniture(rows)
            with self.source.locating(rows.lines):
                self._check_widths(rows)
        return rows

    def names(self, rows: Rows | Columns, column: int) -> Column:
        """The cells of an end. A given and a family name are one: neither tells people apart."""
        if column not in self.layout.whole_name:
            return rows.column(column)
        parts = (as_texts(rows.column(c)).tolist() for c in self.layout.whole_name)
        return as_texts(list(map(" ".join, zip(*parts, strict=True))))

    def finish(self) -> None:
        layout = self.layout
        is_by_order = layout.kind == "matrix" and not layout.labelled
        if is_by_order and self.row_count != len(layout.partners):
            shape = f"{self.row_count} rows and {len(layout.partners)} columns"
            raise self.source.error(f"an adjacency matrix is square, but this has {shape}")

    def without_furniture(self, rows: Rows) -> Rows:
        """Drop the headers of files that were joined end to end, and rows of totals."""
        layout, first = self.layout, rows.column(self.layout.u)
        dropped = np.zeros(len(rows), bool)
        if layout.header and (dropped := first.equal(layout.header[layout.u])).any():
            for column, name in enumerate(layout.header):
                dropped &= rows.column(column).equal(name)
        if layout.is_grid and layout.labelled and len(rows):
            dropped |= self._margins(rows, first)
        is_total = first.equal(*words.TOTALS[:4])
        if is_total.any():
            if not layout.is_grid and not layout.whole_floats:
                if (is_total & rows.column(layout.v).is_filled).any():
                    self.source.note("a row that starts with 'Total' was read as an edge")
                is_total &= ~rows.column(layout.v).is_filled
            if is_total.any():
                self.source.note("a row of totals was skipped")
            dropped |= is_total
        return rows[~dropped] if dropped.any() else rows

    def _margins(self, rows: Rows, names: Texts) -> NDArray[np.bool_]:
        found = np.zeros(len(rows), bool)
        positions = np.arange(len(rows))
        near = positions[(positions < MARGIN_ROWS) | (positions >= len(rows) - MARGIN_ROWS)]
        for row, name in zip(near.tolist(), names[near].tolist(), strict=True):
            if not words.margin_kind(name.lower(), ()):
                continue
            kind = words.margin_kind(name, self._chosen_cells(rows[row : row + 1])[0].tolist())
            if kind == "limits":
                self.source.note(f"the row {words.shown(name)} {LIMITS_IGNORED}")
            elif kind:
                self.source.note("a row of totals was skipped")
            found[row] = bool(kind)
        return found

    def _check_widths(self, rows: Rows) -> None:
        layout = self.layout
        needed = 0
        if layout.kind in ("edges", "events"):
            needed = max(layout.u, layout.v, layout.op or 0, layout.time or 0) + 1
        elif layout.is_grid and layout.separator == BLANKS:
            needed = layout.width  # nothing would show which cell is missing
        if (is_short := rows.widths < needed).any():
            row = int(is_short.argmax())
            raise LayoutError(f"the row is short: {rows.widths[row]} of {needed} fields", row)
        is_fixed = layout.exact_width and not self._runs_on(layout.time)
        if is_fixed and rows.widths.max(initial=0) > layout.width:
            _, longer, _ = rows.filled_from(layout.width)
            if len(longer):
                cause = f"the row has {rows.widths[longer[0]]} fields, not {layout.width}"
                hint = (
                    "do only some have a weight?" if self.table.highest else "is a quote missing?"
                )
                raise LayoutError(f"{cause}; {hint}", int(longer[0]))

    def _runs_on(self, column: int | None) -> bool:
        """Whether the column takes the rest of its row, as a date does with its time of day."""
        return column == self.layout.width - 1 and self.layout.separator == BLANKS

    def _edges(self, rows: Rows | Columns) -> Events:
        layout = self.layout
        if self.options.request.wants_time and len(self.nodes.labels) > NAMES_KEPT:
            self.nodes = Nodes(layout.whole_floats)
        u, v = self._ends(self.names(rows, layout.u), 0), self._ends(self.names(rows, layout.v), 1)
        updates = insertions(u, v, self.nodes.labels).updates
        if layout.op is not None:
            updates.rows[:, 0] = self._operations(rows.column(layout.op))
        if layout.weight is not None:
            updates = replace(updates, weights=self._weights(rows, layout.weight, updates.rows))
        return Events(updates, None if layout.time is None else self._times(rows))

    def _ends(self, column: Column, side: int) -> NDArray[np.int64]:
        if self.table.highest is None:
            return self.nodes.ends(column)
        return vertex_numbers(as_texts(column), self.table.highest[side])

    def _operations(self, column: Column) -> NDArray[Any]:
        is_numeric = isinstance(column, np.ndarray) and column.dtype.kind in "iub"
        if is_numeric and self.spellings is OPERATIONS and np.isin(column, (-1, 0, 1)).all():  # type: ignore[arg-type]
            return np.asarray(column) > 0
        return as_texts(column).mapped(lambda cell: operation(cell, self.spellings))

    def _weights(self, rows: Rows | Columns, index: int, updates: NDArray[Any]) -> NDArray[Any]:
        """A removal needs none. A row whose weight is never becomes one."""
        column = rows.column(index)
        if isinstance(rows, Rows) and self.layout.separator == BLANKS and isinstance(column, Texts):
            is_dict = column.buffer.take(column.spans[:, 0], mode="clip") == ord("{")
            column.spans[is_dict] = rows.rest(index).spans[is_dict]
        adding = np.flatnonzero(updates[:, 0] != REMOVE)
        if has_removals := len(adding) < len(updates):
            column = [column[i] for i in adding] if isinstance(column, list) else column[adding]
        with among(adding), self._in_columns(lambda _: index):
            given, is_never = self.weights.of_column(column)
        updates[adding[is_never], 0] = REMOVE
        if not has_removals:
            return given
        weights = np.zeros(len(updates), given.dtype)
        weights[adding] = given
        return weights

    @contextmanager
    def _in_columns(self, column_of: Callable[[int], int]) -> Iterator[None]:
        """An error about cell i names the column `column_of(i)`."""
        try:
            yield
        except LayoutError as error:
            name = self.layout.name(column_of(error.row or 0)).removeprefix("column ")
            if isinstance(error, UnexplainedError):
                raise UnexplainedError(error.cause, error.flag, error.row, name) from None
            raise LayoutError(f"{error}; it is in the column {name!r}", error.row) from None

    def _times(self, rows: Rows | Columns) -> NDArray[Any]:
        clock = self.options.clock
        try:
            return clock.read(self._time_cells(rows))
        except AmbiguousDateError:
            if not clock.learn_date_order(map(self._time_cells, self.table.rows())):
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

    def _row_nodes(self, rows: Rows, are_distinct: bool) -> NDArray[np.int64]:
        column = as_texts(self.names(rows, self.layout.u))
        nodes = self.nodes.ends(column)
        if are_distinct and not self.options.request.repeats:
            seen = np.sort(np.append(self._row_names, nodes), kind="stable")  # it merges runs
            if (seen[1:] == seen[:-1]).any():
                is_first = np.zeros(len(nodes), bool)
                is_first[np.unique(nodes, return_index=True)[1]] = True
                row = int((~is_first | np.isin(nodes, self._row_names)).argmax())
                doubt = f"{words.shown(column.tolist()[row])} has an earlier row too"
                readings = {"a correction": "--repeats last", "another node": "rename it"}
                raise AmbiguityError(doubt, readings, row)
            self._row_names = seen
        return nodes

    def _partners(self, rows: Rows) -> Events:
        layout = self.layout
        cells, owners, places = (
            self._chosen_cells(rows) if layout.partners else rows.filled_from(layout.v)
        )
        if layout.list_separator is not None:
            with among(owners):
                cells, origins = split_lists(cells, layout.list_separator)
            owners, places = owners[origins], places[origins]
        if layout.weight_kind and (is_none := cells.equal(*NO_PARTNER)).any():
            self.source.note(f"{cells[is_none].tolist()[0]!r} was read as no choice")
            cells, owners, places = cells[~is_none], owners[~is_none], places[~is_none]
        u = self._row_nodes(rows, are_distinct=bool(layout.ranks))[owners]
        with among(owners):
            v = self.nodes.ends(cells)
        if not layout.ranks:
            return insertions(u, v, self.nodes.labels)
        ranks = np.array(layout.ranks, np.int64)[places]
        if len(layout.ranks) == 1:
            ranks += np.arange(len(owners)) - np.searchsorted(owners, owners)
        order = np.lexsort((ranks, v, owners))
        again = order[1:][(np.diff(owners[order]) == 0) & (np.diff(v[order]) == 0)]
        names = as_texts(self.names(rows, layout.u))[owners[again]].tolist() if len(again) else []
        for name, choice in zip(names, cells[again].tolist(), strict=True):
            self.source.note(
                f"{words.shown(name)} chose {words.shown(choice)} twice; the better rank counts"
            )
        return Events(
            insertions(u, v, self.nodes.labels, ranks).updates[np.delete(np.arange(len(u)), again)]
        )

    def column_nodes(self) -> NDArray[np.int64]:
        """Of a grid."""
        if not self.layout.header:
            return np.arange(len(self.layout.partners))
        return self.nodes.ends(as_texts(self.layout.column_nodes))

    def _grid(self, rows: Rows) -> Events:
        layout, request = self.layout, self.options.request
        heads = self.column_nodes()
        if layout.labelled:
            names = self._row_nodes(rows, are_distinct=True)
        else:
            names = self.row_count + np.arange(len(rows))
            if layout.kind == "matrix":
                names = heads.take(names, mode="clip")  # `finish` refuses too many rows
        self.row_count += len(rows)
        cells, owners, places = self._chosen_cells(rows)
        if not request.weighted or layout.entries != "scores":
            with among(owners), self._in_columns(lambda cell: layout.partners[places[cell]]):
                marked = self._marks(cells)
            return insertions(names[owners[marked]], heads[places[marked]], self.nodes.labels)
        if "" in request.values:
            owners, places = np.divmod(np.arange(len(rows) * len(heads)), len(heads))
            spans = np.stack([rows.column(c).spans for c in layout.partners], axis=1)
            cells = replace(cells, spans=spans.reshape(-1, 2))
        blanks, worded = self.weights.blanks, np.flatnonzero(cells.numbers()[2] == 0)
        is_blank = np.zeros(len(cells), bool)
        is_blank[worded] = cells[worded].mapped(lambda cell: cell.lower() in blanks, bool)
        if layout.kind == "matrix":  # the diagonal may hold any sign for "oneself"
            is_blank[worded] |= names[owners[worded]] == heads[places[worded]]
        if is_blank.any():
            cells, owners, places = cells[~is_blank], owners[~is_blank], places[~is_blank]
        with among(owners), self._in_columns(lambda cell: layout.partners[places[cell]]):
            weights, is_never = self.weights.of_column(cells)
        updates = insertions(names[owners], heads[places], self.nodes.labels, weights, is_never)
        return without_zeros(updates, request) if layout.kind == "matrix" else updates

    def _marks(self, cells: Texts) -> NDArray[np.bool_]:
        """Which cells of a grid are edges, if their weights are not wanted or there are none."""
        _, values, kinds = cells.numbers()
        try:
            with among(worded := np.flatnonzero(kinds == 0)):
                values[worded] = cells[worded].mapped(self._mark)
        except UnexplainedError as error:
            flag = self.weights.flag_for(cells[worded])
            raise UnexplainedError(error.cause, flag, error.row) from None
        if self.options.request.weighted and (is_score := (values != 0) & (values != 1)).any():
            readings = {"a weight": "--values 0=0", "no pair": "--values 0=never"}
            doubt = "this is a score, but the first rows hold only marks, so 0 is unclear"
            raise AmbiguityError(doubt, readings, int(is_score.argmax()))
        return np.asarray(values != 0)

    def _mark(self, cell: str) -> float:
        refuse_error_value(cell)
        text, word = words.without_unit(cell)[0], cell.lower()
        if word in words.NO or words.INFINITE.fullmatch(text):
            return 0
        if words.is_weight(cell):
            return 0 if words.number_in(text) == 0 else math.inf
        if word in words.YES or (self.layout.entries == "any" and word not in words.FORBIDDING):
            return 1
        raise UnexplainedError(f"{words.shown(cell)} is neither a mark nor a number", "")
