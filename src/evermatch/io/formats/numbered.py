"""What the formats share whose header declares vertices 1..n, or the shape of a matrix."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io.cells import Dialect, split_blocks
from evermatch.io.decoding import Text
from evermatch.io.events import Content, Events, Options
from evermatch.io.source import Source
from evermatch.layout.model import Layout


def counts(source: Source, cells: list[str], line: int) -> list[int]:
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 19 for cell in cells):
        raise source.error("the header must hold whole numbers below 10**18", line)
    return list(map(int, cells))


def with_weights(description: str, has_weights: bool, is_wanted: bool) -> str:
    return description + f"; its weights are {'read' if is_wanted else 'ignored'}" * has_weights


def matrix_content(
    events: Callable[[], Iterator[Events]],
    options: Options,
    bipartite: bool,
    has_values: bool = True,
    is_sparse: bool = False,
    weight_kind: str = "",
) -> Content:
    description = "a matrix of rows against columns" if bipartite else "an adjacency matrix"
    return Content(
        events,
        with_weights(description, has_values, options.request.weighted),
        Layout("grid" if bipartite else "matrix", weight_kind=weight_kind),
        weighted=has_values and options.request.weighted,
        bipartite=bipartite,
        is_sparse=is_sparse,
    )


def dense_values(
    text: Text, options: Options, total: int, header_line: int
) -> Iterator[tuple[NDArray[np.intp], NDArray[Any], NDArray[np.bool_]]]:
    """For lines of any length: the positions, the values, and which are no edge. NaN is blank."""
    source, weights, seen = text.source, options.weights(), 0
    for rows in split_blocks(source, text, Dialect()):
        cells, owners, _ = rows.filled_from(0)
        if seen + len(cells) > total:
            cause = "there are more values than the size line allows"
            raise source.error(cause, int(rows.lines[owners[total - seen]]))
        places = np.arange(seen, seen := seen + len(cells))
        if (is_blank := cells.equal("nan")).any():
            cells, owners, places = cells[~is_blank], owners[~is_blank], places[~is_blank]
        with source.locating(rows.lines[owners]):
            values, is_never = weights.of_column(cells)
        yield places, values, is_never
    if seen < total:
        raise source.error("there are fewer values than the size line promises", header_line)
