"""Open a table, of text or of typed columns: decide its layout, and read it by that."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io.applying import Pass
from evermatch.io.cells import (
    Column,
    Columns,
    Dialect,
    Rows,
    as_texts,
    numeral_of,
    split_blocks,
    text_of,
)
from evermatch.io.decoding import Block, Text
from evermatch.io.events import ROWS_PER_CHUNK, Content, Events, Options
from evermatch.io.scanning.integers import parse_rows
from evermatch.io.source import Source
from evermatch.layout.choosing import named_ends
from evermatch.layout.decision import decide
from evermatch.layout.evidence import Evidence, sample_size
from evermatch.layout.model import Decision, Layout, LayoutError
from evermatch.layout.words import number_in
from evermatch.runtime.updates import Packed

MOST_ATTRIBUTES = 100

Edge = tuple[Any, Any, Mapping[str, Any]]
Node = tuple[Any, Mapping[str, Any]]


def decided(source: Source, evidence: Evidence, lines: Sequence[int], options: Options) -> Decision:
    """`lines` has the line of each row of the evidence."""
    with source.locating(lines):
        decision = decide(evidence, options.request)
        decision.refuse_shared_ids()
    for note in decision.notes:
        source.note(note)
    return decision


@dataclass
class TableReader:
    """Rows and the layout to read them by."""

    source: Source
    layout: Layout
    options: Options
    rows: Callable[[], Iterable[Rows | Columns]]
    highest: tuple[int, int] | None = None
    """For formats that declare how many vertices each end has."""
    spellings: Mapping[str, int] | None = None
    """For formats with their own words for the operations."""

    def content(self, reasons: Sequence[str] = (), description: str = "") -> Content:
        layout = self.layout
        has_scores = layout.entries == "scores" and self.options.request.weighted
        return Content(
            self.events,
            description or layout.describe(),
            layout,
            list(reasons),
            timed=layout.time is not None,
            times=self.times,
            weighted=layout.weight is not None or has_scores or bool(layout.ranks),
            bipartite=layout.kind == "grid",
            table=self,
        )

    def events(self) -> Iterator[Events]:
        reader = Pass(self)
        for part in self._parts(reader):
            yield part if isinstance(part, Events) else reader.events(part)
        reader.finish()

    def times(self) -> Iterator[NDArray[Any]]:
        reader = Pass(self)
        for part in self._parts(reader):
            yield np.asarray(part.times) if isinstance(part, Events) else reader.times(part)

    def _parts(self, reader: Pass) -> Iterable[Events | Rows | Columns]:
        return self.rows()


class TextTableReader(TableReader):
    """Lines from the first row of data on. Blocks that hold only integers take a shortcut."""

    def __init__(
        self, text: Text, layout: Layout, options: Options, markers: str = "#%", **declared: Any
    ) -> None:
        self._text = text
        self._dialect = Dialect(layout.separator or "", layout.punctuated, markers)
        rows = partial(split_blocks, text.source, text, self._dialect)
        super().__init__(text.source, layout, options, rows, **declared)

    def _parts(self, reader: Pass) -> Iterable[Events | Rows | Columns]:
        layout, (separator, punctuated, markers) = self.layout, self._dialect
        is_plain = layout.kind in ("edges", "events") and layout.weight is None
        if not is_plain or punctuated or layout.operations or len(separator.encode()) > 1:
            return self.rows()
        letters = {layout.u: "u", layout.v: "v", layout.op: "o", layout.time: "t"}
        roles = "".join(letters.get(column, "-") for column in range(layout.width)).encode()
        operations = bytes(reader.spellings.get(chr(byte), 2) for byte in range(256))
        comments = b"" if separator else markers.encode()

        def of_integers(block: Block) -> Events | None:
            parsed = parse_rows(block.data, roles, ord(separator or "\0"), comments, operations)
            if parsed is None or not self._is_in_range(parsed[0]):
                return None
            if layout.time is not None and len(parsed[0]):
                if self.options.clock.has_dates:
                    return None
                self.options.clock.expect(dates=False)
            return Events(Packed(parsed[0], reader.nodes.labels), parsed[1])

        return split_blocks(self.source, self._text, self._dialect, of_integers)

    def _is_in_range(self, updates: NDArray[np.int64]) -> bool:
        return not (self.highest and len(updates)) or all(
            updates[:, side].min() >= 1 and updates[:, side].max() <= highest
            for side, highest in enumerate(self.highest, 1)
        )


def typed_table(
    source: Source,
    options: Options,
    names: Sequence[str] | None,
    sample: Sequence[Sequence[Any]],
    total: int,
    batches: Callable[[], Iterable[Columns]],
) -> Content:
    """For a format that knows its columns, and perhaps their names. `sample` is its first rows."""
    rows = [[text_of(cell) for cell in row] for row in sample]
    header = [] if names is None else [list(names)]
    evidence = Evidence(
        header + rows,
        len(rows) == total,
        has_names=names is not None,
        count_rows=lambda: len(header) + total,
    )
    if names is None and not options.request.header:
        # Rows of values have a header only if it has the usual names.
        options = options.asking(header=None if sample and named_ends(sample[0]) else False)
    decision = decided(source, evidence, [0] * len(header) + list(range(1, len(rows) + 1)), options)
    layout, skipped = decision.layout, decision.first_row - len(header)
    entries = set(layout.partners if layout.is_grid else ())

    def parts() -> Iterator[Rows | Columns]:
        for batch in batches():
            if layout.kind in ("edges", "events") and not skipped:
                yield batch
            else:
                columns = [
                    as_texts(batch.column(c), numeral_of if c in entries else text_of).tolist()
                    for c in range(batch.width)
                ]
                cells = Rows.of(list(zip(*columns, strict=True)), batch.lines.tolist())
                yield cells[cells.lines > skipped]

    return TableReader(source, layout, options, parts).content(decision.reasons)


def table_in_memory(
    source: Source,
    options: Options,
    names: Sequence[str] | None,
    columns: Sequence[NDArray[Any] | list[Any]],
) -> Content:
    total = len(columns[0]) if columns else 0
    heads = [column[: sample_size(len(columns))] for column in columns]
    sample = list(zip(*(x if isinstance(x, list) else x.tolist() for x in heads), strict=True))

    def batch(start: int) -> Columns:
        def column(index: int) -> Column:
            if index >= len(columns):
                raise LayoutError(f"the row is short: {len(columns)} of {index + 1} fields")
            return columns[index][start : start + ROWS_PER_CHUNK]

        lines = np.arange(start, min(start + ROWS_PER_CHUNK, total)) + 1
        return Columns(column, len(columns), lines)

    starts = range(0, total, ROWS_PER_CHUNK)
    return typed_table(source, options, names, sample, total, lambda: map(batch, starts))


def table_of_edges(
    source: Source, options: Options, edges: Sequence[Edge], nodes: Iterable[Node] = ()
) -> Content:
    """For formats whose edges and nodes have attributes."""
    if options.request.bipartite:
        edges = _with_left_first(source, edges, nodes)
    keys = dict.fromkeys(key for _, _, attributes in edges for key in attributes)
    names = [key for key in keys if key and key not in ("source", "target")][:MOST_ATTRIBUTES]
    columns = [[edge[end] for edge in edges] for end in (0, 1)]
    columns += [[attributes.get(name) for _, _, attributes in edges] for name in names]
    options = options.asking(kind=options.request.kind or "edges")
    content = table_in_memory(source, options, ["source", "target", *names], columns)
    return replace(content, reasons=[])


def _with_left_first(source: Source, edges: Sequence[Edge], nodes: Iterable[Node]) -> list[Edge]:
    """By the nodes' attribute `bipartite`. They go by their repr, since some may be unhashable."""
    is_right = {}
    for node, attributes in nodes:
        if text := text_of(attributes.get("bipartite")).lower():
            if (number := {"false": 0, "true": 1}.get(text, number_in(text))) not in (0, 1):
                raise source.error(f"the node {node!r:.60} has bipartite={text:.60}, not 0 or 1")
            is_right[repr(node)] = number == 1
    turned = []
    for line, (u, v, data) in enumerate(edges, 1):
        first, second = is_right.get(repr(u)), is_right.get(repr(v))
        if first is not None and first == second:
            raise source.error(f"{u!r:.60} and {v!r:.60} are on the same side", line)
        turned.append((v, u, data) if first or second is False else (u, v, data))
    return turned
