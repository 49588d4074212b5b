"""Matrix Market: a banner, a size line, then `row column [value]` or, for `array`, just values.

A stored entry is an edge, even if its value is zero; in a dense array, a non-zero one is. The
size line may be a comment, as Network Repository writes it.
"""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from evermatch.io.columns import Layout
from evermatch.io.decoding import Text, numbered_lines
from evermatch.io.events import IGNORED, ROWS_PER_CHUNK, Content, Events, Options
from evermatch.io.formats.numbered import bounded_table, counts
from evermatch.io.sample import Sample
from evermatch.runtime.updates import ADD, Update

BANNER = re.compile(
    r"%+\s*matrixmarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|complex|pattern)"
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
    line, size = sample.first_line, next(iter(sample.rows(1)), [])
    commented = sample.comments[-1].lstrip("%").split()
    if storage == "coordinate" and _is_size_line(commented) and not _is_size_line(size):
        line, size = max(line - 1, 1), commented
    if len(size) != (3 if storage == "coordinate" else 2):
        raise source.error("expected the size line: rows, columns and entries", line or None)
    row_count, column_count, *entries = counts(source, size, line)
    if symmetry != "general" and row_count != column_count:
        raise source.error(f"a {symmetry} matrix must be square", line)

    bipartite = options.bipartite or row_count != column_count
    if symmetry == "general" and not bipartite:
        source.note(
            "the square matrix was read as an adjacency matrix; "
            "--bipartite pairs rows with columns and gives the structural rank"
        )
    if field != "pattern" or (symmetry == "general" and not bipartite):
        source.note(IGNORED)
    rest, shape = text.from_line(line + 1), (row_count, column_count)

    def stored() -> Iterator[Events]:
        found = 0
        width = 2 + VALUE_COUNT.get(field, 1)
        for chunk in bounded_table(rest, options, Layout(), width, shape, "%").events():
            found += len(chunk.updates)
            yield chunk
        if found != entries[0]:
            cause = f"the size line promises {entries[0]} entries, but there are {found}"
            raise source.error(cause, line)

    def dense() -> Iterator[Events]:
        updates = _non_zeros(rest, shape, symmetry, line)
        while chunk := list(islice(updates, ROWS_PER_CHUNK)):
            yield Events(chunk)

    def events() -> Iterator[Events]:
        for chunk in stored() if entries else dense():
            yield chunk
            if bipartite and symmetry != "general":  # the other triangle is implied
                lower = np.array(chunk.updates, np.int64).reshape(-1, 3)
                yield Events(lower[lower[:, 1] != lower[:, 2]][:, [0, 2, 1]])

    return Content(events, bipartite=bipartite)


def _non_zeros(text: Text, shape: tuple[int, int], symmetry: str, line: int) -> Iterator[Update]:
    """Values run down each column: all of it, or from the diagonal, or from below it."""
    offset = {"general": None, "skew-symmetric": 1}.get(symmetry, 0)
    positions = (
        (row, column)
        for column in range(1, shape[1] + 1 if shape[0] else 0)
        for row in range(1 if offset is None else column + offset, shape[0] + 1)
    )
    for number, content in numbered_lines(text):
        if not (cells := content.split()) or cells[0].startswith("%"):
            continue
        if (position := next(positions, None)) is None:
            raise text.source.error("there are more values than the size line allows", number)
        try:
            if any(map(float, cells)):
                yield (ADD, *position)
        except ValueError:
            raise text.source.error("a value is not a number", number) from None
    if next(positions, None):
        raise text.source.error("there are fewer values than the size line promises", line)


def _is_size_line(cells: list[str]) -> bool:
    return len(cells) == 3 and all(map(str.isdigit, cells))
