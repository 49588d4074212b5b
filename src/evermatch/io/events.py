"""What every reader takes and gives."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evermatch.io.decoding import check_encoding
from evermatch.io.times import Clock
from evermatch.io.weights import Weights
from evermatch.layout.model import Layout, Request, cell_separator, make_request
from evermatch.runtime.updates import ADD, REMOVE, Packed

if TYPE_CHECKING:
    from evermatch.io.tables import TableReader

ROWS_PER_CHUNK = 1 << 15


@dataclass(frozen=True)
class Options:
    request: Request = field(default_factory=Request)
    separator: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    clock: Clock = field(default_factory=lambda: Clock(None))
    sheet: str | None = None

    @classmethod
    def of(cls, flags: Mapping[str, Any]) -> "Options":
        """From keywords of `read_updates`, among others."""
        check_encoding(encoding := flags.get("encoding"))
        separator, decimal = cell_separator(flags.get("separator")), flags.get("decimal")
        clock = Clock(flags.get("date_order"), decimal)
        return cls(make_request(flags), separator, encoding, decimal, clock, flags.get("sheet"))

    def asking(self, **request: Any) -> "Options":
        """With these fields of the request replaced."""
        return replace(self, request=replace(self.request, **request))

    def weights(self) -> Weights:
        return Weights(self.request, self.decimal)


class Events(NamedTuple):
    updates: Packed
    times: NDArray[Any] | None = None


@dataclass(frozen=True)
class Content:
    """An opened file."""

    events: Callable[[], Iterator[Events]]
    """Starts a pass over it."""
    description: str
    """One line on how it is read."""
    layout: Layout
    """The kind, and whatever the file has of headings, unused columns and a kind of weight."""
    reasons: list[str] = field(default_factory=list)
    timed: bool = False
    times: Callable[[], Iterator[NDArray[Any]]] | None = None
    """A pass over the times alone, where that is quicker."""
    weighted: bool = False
    """Whether the events have weights. They never do unless the request asks for them."""
    bipartite: bool = False
    directed: bool = False
    """Whether removing (u, v) leaves (v, u)."""
    is_sparse: bool = False
    """Whether it lists the entries of a matrix, so that a zero is an edge and repeats add up."""
    is_mutual: bool = False
    """Whether both ends of an edge may list it, and must then agree on its weight."""
    table: "TableReader | None" = None
    """The cells behind the events, if there is a table."""
    nodes: tuple[Sequence[int], Sequence[int]] = ((), ())
    """By side, the ends that the file declares, whether they have edges or not."""


def insertions(
    u: NDArray[Any],
    v: NDArray[Any],
    labels: list[Any] | None = None,
    weights: NDArray[Any] | None = None,
    is_never: NDArray[np.bool_] | None = None,
) -> Events:
    """A pair that must never be an edge is a removal."""
    rows = np.empty((len(u), 3), np.int64)
    rows[:, 0], rows[:, 1], rows[:, 2] = ADD, u, v
    if is_never is not None:
        rows[is_never, 0] = REMOVE
    return Events(Packed(rows, [] if labels is None else labels, weights))
