"""What the formats share whose header declares vertices 1..n."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from evermatch.io.cells import OPERATIONS, CellError, index_label
from evermatch.io.columns import Layout
from evermatch.io.decoding import Text
from evermatch.io.events import Options, RowReader
from evermatch.io.source import Source
from evermatch.io.table import BLANKS, Table
from evermatch.runtime.updates import Update


def counts(source: Source, cells: list[str], line: int) -> list[int]:
    try:
        return [index_label(cell) for cell in cells]
    except CellError:
        raise source.error("the header must hold whole numbers below 10**18", line) from None


def bounded_table(
    text: Text,
    options: Options,
    layout: Layout,
    width: int,
    shape: tuple[int, int],
    markers: str,
    operations: Mapping[str, int] = OPERATIONS,
) -> Table:
    """A table whose two ends must lie in 1..shape[0] and 1..shape[1]."""

    def check(update: Update) -> None:
        for end, highest in zip(update[1:], shape, strict=True):
            if end not in range(1, highest + 1):
                raise CellError(f"vertex {end} is outside the header's range of 1 to {highest}")

    def accepts(updates: NDArray[np.int64]) -> bool:
        ends = (updates[:, 1], updates[:, 2])
        return not len(updates) or all(
            end.min() >= 1 and end.max() <= highest
            for end, highest in zip(ends, shape, strict=True)
        )

    reader = RowReader(text.source, layout, options.clock, index_label, operations, check)
    return Table(text, reader, BLANKS, width, markers=markers, accepts=accepts)
