"""Matrix Market: a banner, a size line, then `row column [value]` or, for `array`, just values.

A stored entry is an edge, even if its value is zero; a dense array is read like a grid.
The size line may be a comment, as Network Repository writes it.
"""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io.decoding import Text
from evermatch.io.events import Content, Events, Options, insertions
from evermatch.io.formats.numbered import counts, dense_values, matrix_content
from evermatch.io.repeats import without_zeros
from evermatch.io.sample import Sample
from evermatch.io.tables import TextTableReader
from evermatch.layout.model import BLANKS, Layout
from evermatch.runtime.updates import Packed

BANNER = re.compile(
    r"%+\s*matrixmarket\s+matrix\s+(coordinate|array)"
    r"\s+(real|double|(?:unsigned-)?integer|complex|pattern)"
    r"\s+(general|symmetric|skew-symmetric|hermitian)"
)
VALUE_COUNT = {"pattern": 0, "complex": 2}


def matches(sample: Sample) -> bool:
    return bool(sample.comments) and sample.comments[0].lower().lstrip("% ")[:12] == "matrixmarket"


def read(text: Text, sample: Sample, options: Options) -> Content:
    source = text.source
    if not (banner := BANNER.match(sample.comments[0].lower() if sample.comments else "")):
        raise source.error("expected '%%MatrixMarket matrix coordinate FIELD SYMMETRY'", 1)
    storage, field, symmetry = banner.groups()
    line, size = sample.first_line, next(iter(sample.rows), [])
    commented = sample.comments[-1].lstrip("%").split()
    if storage == "coordinate" and _is_size_line(commented) and not _is_size_line(size):
        line, size = max(line - 1, 1), commented
    if len(size) != (3 if storage == "coordinate" else 2):
        raise source.error("expected the size line: rows, columns and entries", line or None)
    row_count, column_count, *entries = counts(source, size, line)
    if symmetry != "general" and row_count != column_count:
        raise source.error(f"a {symmetry} matrix must be square", line)

    is_wanted = options.request.weighted
    if is_wanted and field == "complex":
        raise source.error("complex entries cannot be weights", 1)

    bipartite = options.request.bipartite or row_count != column_count
    if symmetry == "general" and not bipartite:
        source.note(
            "the square matrix was read as an adjacency matrix; "
            "--bipartite pairs rows with columns and gives the structural rank"
        )
    rest, shape = text.from_line(line + 1), (row_count, column_count)
    weighted = is_wanted and field != "pattern"
    per_entry, sign = VALUE_COUNT.get(field, 1), -1 if symmetry == "skew-symmetric" else 1

    def stored() -> Iterator[Events]:
        has_more = weighted and len(next((row for row in sample.rows if row is not size), ())) > 3
        if has_more:
            source.note("the third column was read as the weight, and those after it were ignored")
        layout = Layout(
            width=2 + per_entry,
            exact_width=is_wanted and not has_more,  # a value that is not declared may be a weight
            weight=2 if weighted else None,
            separator=BLANKS,
        )
        found = 0
        for chunk in TextTableReader(rest, layout, options, "%", highest=shape).events():
            found += len(chunk.updates)
            yield chunk
        if found != entries[0]:
            cause = f"the size line promises {entries[0]} entries, but there are {found}"
            raise source.error(cause, line)

    def dense() -> Iterator[Events]:
        """Values run down each column: all of it, or from the diagonal, or from below it."""
        height = row_count - (sign < 0)
        total = height * column_count if symmetry == "general" else height * (height + 1) // 2
        with_points, stride = replace(options, decimal="."), per_entry or 1
        for places, values, is_never in dense_values(rest, with_points, total * stride, line):
            if not weighted:
                places = places[values != 0] // stride
                places = places[np.diff(places, prepend=-1) > 0]  # once, if it is complex
            if symmetry == "general":
                column, row = np.divmod(places, height)
            else:
                column, row = _in_triangle(places, height)
                row += row_count - height
            chunk = insertions(row + 1, column + 1, None, *(values, is_never) * weighted)
            yield without_zeros(chunk, options.request) if weighted and not bipartite else chunk

    def events() -> Iterator[Events]:
        for chunk in stored() if entries else dense():
            yield chunk
            if symmetry != "general" and (bipartite or (weighted and sign < 0)):
                yield Events(_mirrored(chunk.updates, sign))

    return matrix_content(events, options, bipartite, field != "pattern", is_sparse=bool(entries))


def _in_triangle(places: NDArray[np.intp], height: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The column and the row of each place, where every column starts one row further down."""
    lengths = height - np.arange(min(height, places.max(initial=0) + 1))
    starts = np.cumsum(lengths) - lengths
    column = np.searchsorted(starts, places, "right") - 1
    return column, places - starts[column] + column


def _mirrored(lower: Packed, sign: int) -> Packed:
    """The triangle that symmetry implies."""
    upper = lower[np.flatnonzero(lower.rows[:, 1] != lower.rows[:, 2])]
    weights = None if upper.weights is None else sign * upper.weights
    return replace(upper, rows=upper.rows[:, [0, 2, 1]], weights=weights)


def _is_size_line(cells: list[str]) -> bool:
    return len(cells) == 3 and all(map(str.isdigit, cells))
