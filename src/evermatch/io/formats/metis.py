"""METIS: `n m [fmt [ncon]]`, then one line of neighbours for each of the vertices 1..n.

The three digits of fmt announce a size, ncon weights for the vertex, and a weight after each
neighbour. An empty line is an isolated vertex. The 10th DIMACS Challenge uses fmt 100 in another
sense, for plain lists with loops or repeats, where m counts the entries.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import InputError
from evermatch.io.decoding import Block, Text
from evermatch.io.events import Content, Events, Options, insertions
from evermatch.io.formats.numbered import counts, with_weights
from evermatch.io.numbers import Numbers
from evermatch.io.sample import Sample
from evermatch.io.scanning.integers import parse_ragged
from evermatch.io.source import Source
from evermatch.layout.model import Layout
from evermatch.runtime.updates import MAX_NODES

Integers = NDArray[np.int64]
DESCRIPTION = "a line of counts, then the neighbours of vertex i on line i"
MULTIPLIER = 0x1E3779B97F4A7C15
"""Odd, and with its bits well mixed."""


def matches(text: Text, sample: Sample, options: Options) -> bool:
    """Without a telling name, the lines must bear it out: counts and symmetry."""
    rows = sample.rows
    if len(rows) < 2 or not all(cell.isdigit() for row in rows for cell in row):
        return False
    if not sample.is_whole and len({len(row) for row in rows[1:]}) < 3:
        return False
    notes = list(text.source.notes)
    try:
        for _ in read(text, sample, options).events():
            pass
    except InputError:
        text.source.notes[:] = notes
        return False
    return True


def is_ragged(sample: Sample) -> bool:
    """Rows of integers in many different lengths are no edge list, even if METIS rejects them.

    Nor are they an adjacency list, in which each row starts with a node of its own.
    """
    rows = sample.rows
    if len({row[0] for row in rows[1:]}) >= len(rows) - 1:
        return False
    return len({len(row) for row in rows}) > 3 and all(c.isdigit() for row in rows for c in row)


def read(text: Text, sample: Sample, options: Options) -> Content:
    source, line = text.source, sample.first_line
    header = next(iter(sample.rows), [])
    if not 2 <= len(header) <= 4:
        raise source.error("expected the METIS header 'n m [fmt [ncon]]'", line or None)
    nodes, edges, code, weights = [*counts(source, header, line), *(0, 1)[len(header) - 2 :]]
    if nodes > MAX_NODES:
        raise source.error(f"{nodes:,} nodes are beyond the limit of {MAX_NODES:,}", line)
    if code not in (0, 1, 10, 11, 100, 101, 110, 111):
        raise source.error(f"the METIS format code {code} is not three binary digits", line)
    rest = text.from_line(line + 1)
    layout, request = Layout("adjacency"), options.request
    if code == 100 and sum(len(_numbers(source, block)[0]) for block in rest) == edges:
        return Content(Lists(rest, line, nodes, edges, 0, 1).events, DESCRIPTION, layout)
    leading, has_weights = code // 100 + (code // 10 % 10) * max(weights, 1), code % 10 == 1
    weighted = has_weights and request.weighted
    lists = Lists(rest, line, nodes, 2 * edges, leading, 1 + has_weights, weighted)
    description = with_weights(DESCRIPTION, has_weights, request.weighted)
    return Content(lists.events, description, layout, weighted=weighted)


@dataclass
class Lists:
    text: Text
    header_line: int
    nodes: int
    entries: int
    leading: int
    """Numbers on a line before the first neighbour."""
    stride: int
    weighted: bool = False

    def events(self) -> Iterator[Events]:
        source = self.text.source
        listed = entries = imbalance = 0
        for block in self.text:
            values, widths = _numbers(source, block)
            lines = block.first_line + np.flatnonzero(widths >= 0)
            widths = widths[widths >= 0]
            u, v, places = self._edges(values, widths, listed, lines)
            listed += len(widths)
            entries += len(v)
            weights = values[places + 1] if self.weighted else None
            # Each edge is listed at both ends, so a hash of it, signed by direction, cancels out.
            mixed = (np.minimum(u, v) << 31 | np.maximum(u, v)) * MULTIPLIER
            if weights is not None:
                bits = (weights + 0.0).view(np.int64)
                mixed = (mixed ^ bits ^ bits >> 32) * MULTIPLIER
            imbalance += int(((mixed ^ mixed >> 29) * np.sign(v - u)).sum())
            once = u <= v
            yield insertions(u[once], v[once], None, None if weights is None else weights[once])
        if entries != self.entries:
            raise source.error(
                f"the header calls for {self.entries} neighbours in all, but there are {entries}: "
                "the file is truncated, or not METIS (see --format)",
                self.header_line,
            )
        if imbalance % 2**64:
            cause = "some edge is listed at only one of its ends"
            raise source.error(cause + ", or with two weights" * self.weighted, self.header_line)

    def _edges(
        self, values: NDArray[Any], widths: Integers, listed: int, lines: Integers
    ) -> tuple[Integers, Integers, Integers]:
        """The two ends of each entry, and its position among the values."""
        places = np.arange(len(values))
        vertices = listed + 1 + np.arange(len(widths))
        beyond = vertices > self.nodes
        self._refuse(beyond & (widths > 0), lines, f"the header has only {self.nodes} vertices")
        uneven = (widths < self.leading) | ((widths - self.leading) % self.stride != 0)
        self._refuse(uneven & ~beyond, lines, "a weight that the format code announces is missing")
        row = np.repeat(np.arange(len(widths)), widths)
        if self.leading or self.stride > 1:
            offset = places - (np.cumsum(widths) - widths)[row] - self.leading
            is_neighbour = (offset >= 0) & (offset % self.stride == 0)
            row, values, places = row[is_neighbour], values[is_neighbour], places[is_neighbour]
        outside = (values < 1) | (values > self.nodes)
        if values.dtype.kind == "f":
            outside |= values % 1 != 0
        self._refuse(outside, lines[row], f"a neighbour is not one of 1 to {self.nodes}")
        return vertices[row], values.astype(np.int64, copy=False), places

    def _refuse(self, wrong: NDArray[np.bool_], lines: Integers, cause: str) -> None:
        if wrong.any():
            raise self.text.source.error(cause, int(lines[wrong.argmax()]))


def _numbers(source: Source, block: Block) -> tuple[NDArray[Any], Integers]:
    """As `parse_ragged`, but the values may be floats, since weights may."""
    if parsed := parse_ragged(block.data):
        return parsed
    rows = [None if x.lstrip().startswith(("%", "#")) else x.split() for x in block.lines()]
    widths = np.array([-1 if row is None else len(row) for row in rows], np.int64)
    with source.locating(block.first_line + np.repeat(np.arange(len(rows)), widths.clip(0))):
        return Numbers("number", ".").read([cell for row in rows for cell in row or ()]), widths
