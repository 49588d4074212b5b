"""What every reader takes and gives."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evermatch.io.cells import OPERATIONS, CellError, operation, text_label
from evermatch.io.columns import Layout
from evermatch.io.source import Source
from evermatch.io.times import AmbiguousDateError, Clock
from evermatch.runtime.updates import ADD, Chunk, Update

ROWS_PER_CHUNK = 1 << 15
IGNORED = "direction and weights, if any, are ignored"

Row: TypeAlias = tuple[int, Sequence[Any]]
"""A line number and the cells."""


@dataclass(frozen=True)
class Options:
    columns: str | None
    header: bool | None
    bipartite: bool
    wants_time: bool
    encoding: str | None
    clock: Clock


class Events(NamedTuple):
    updates: Chunk
    times: NDArray[Any] | None = None


@dataclass(frozen=True)
class Content:
    """An opened file."""

    events: Callable[[], Iterator[Events]]
    """Starts a pass over it."""
    timed: bool = False
    bipartite: bool = False


@dataclass
class RowReader:
    """The general path from rows of cells to events."""

    source: Source
    layout: Layout
    clock: Clock
    label: Callable[[Any], Hashable] = text_label
    operations: Mapping[str, int] = field(default_factory=lambda: OPERATIONS)
    check: Callable[[Update], None] | None = None

    def events(self, rows: Iterable[Row], again: Callable[[], Iterable[Row]]) -> Iterator[Events]:
        """`again` gives all the rows anew, for settling the order of day and month."""
        layout = self.layout
        needed = max(layout.used) + 1
        updates: list[Update] = []
        times: list[float] = []
        for line, cells in rows:
            try:
                if len(cells) < needed:
                    raise CellError(f"the row is short: {len(cells)} of {needed} fields")
                op = ADD if layout.op is None else operation(cells[layout.op], self.operations)
                updates.append((op, self.label(cells[layout.u]), self.label(cells[layout.v])))
                if self.check:
                    self.check(updates[-1])
                if layout.time is not None:
                    times.append(self._time(cells[layout.time], layout.time, again))
            except CellError as error:
                raise self.source.error(str(error), line) from None
            if len(updates) == ROWS_PER_CHUNK:
                yield Events(updates, np.array(times) if times else None)
                updates, times = [], []
        if updates:
            yield Events(updates, np.array(times) if times else None)

    def _time(self, cell: Any, column: int, again: Callable[[], Iterable[Row]]) -> float:
        try:
            return self.clock(cell)
        except AmbiguousDateError:
            if not self.clock.learn_date_order(c[column] for _, c in again() if column < len(c)):
                raise
            return self.clock(cell)
