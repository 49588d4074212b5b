"""JSON Lines: one object per line, with keys named like columns, or `[u, v]` or `[op, u, v]`."""

import json
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import repeat
from typing import Any

import numpy as np

from evermatch.io.applying import OPERATIONS
from evermatch.io.cells import Column, Columns, Texts, text_of
from evermatch.io.decoding import Block, Text
from evermatch.io.events import Content, Options
from evermatch.io.labels import Numeral
from evermatch.io.sample import NOT_BLANK, Sample
from evermatch.io.scanning.records import match_records
from evermatch.io.scanning.splitting import trim
from evermatch.io.tables import TableReader
from evermatch.layout.choosing import named_ends
from evermatch.layout.decision import decide
from evermatch.layout.evidence import Evidence
from evermatch.layout.model import KINDS, AmbiguityError, Layout, LayoutError, Request
from evermatch.layout.words import ROLE_OF, is_usual_name, is_value, plain_name
from evermatch.runtime.updates import ADD

ROLES = ("op", "u", "v", "time", "weight")
DEFAULTS = (ADD, None, None, None, None)
VALUE = re.compile(rb'(?<=:)( ?")([^"\\]*)(?=")|(?<=:)( ?)([-0-9.]+)')
DECODER = json.JSONDecoder(parse_float=Numeral)


def is_one_record(line: str) -> bool:
    """Whether a file of just this line is JSON Lines, and not a whole graph."""
    try:
        record = parse(line)
    except LayoutError:
        return False
    if isinstance(record, dict) and (ends := named_ends(list(record))):
        return not any(isinstance(list(record.values())[end], list | dict) for end in ends)
    values = list(record.values() if isinstance(record, dict) else record)
    if isinstance(record, dict) and len(record) > 2 and not any(map(is_usual_name, record)):
        return False
    return 1 < len(values) < 6 and not any(isinstance(value, list | dict) for value in values)


def parse(line: str) -> list[Any] | dict[str, Any]:
    try:
        record = DECODER.decode(line)
    except (ValueError, RecursionError) as error:
        cause = getattr(error, "msg", "too large")
        raise LayoutError(f"not one JSON value on one line ({cause})") from None
    if not isinstance(record, list | dict):
        raise LayoutError('expected an object such as {"op": "add", "u": "a", "v": "b"}')
    return record


def cells_of(values: Iterable[Any]) -> list[str]:
    """As evidence for a layout, to which the commas of a list would mean something else."""
    return ["..." if isinstance(x, list) else text_of(x) for x in values]


class Records:
    """Turns records into the cells (op, u, v, time, weight).

    Keys may differ between records, and come in any order. Each set of them gets its layout from
    the `sample` records that have it. Ends with unusual names keep those of the first record.
    """

    def __init__(
        self,
        request: Request,
        note: Callable[[str], None],
        sample: Sequence[Any] = (),
        is_whole: bool = False,
    ) -> None:
        self._request, self._sample, self._is_whole = request, sample, is_whole
        self._note = note
        self.layouts: dict[tuple[str, ...] | int, Layout] = {}
        self.first_ends: tuple[str, str] | None = None
        self.reasons: list[str] = []

    def cells(self, record: list[Any] | dict[str, Any]) -> list[Any]:
        layout = self.layout(record)
        values = record if isinstance(record, list) else list(record.values())
        columns = (layout.op, layout.u, layout.v, layout.time, layout.weight)
        return [x if c is None else values[c] for c, x in zip(columns, DEFAULTS, strict=True)]

    def layout(self, record: list[Any] | dict[str, Any]) -> Layout:
        shape = len(record) if isinstance(record, list) else tuple(record)
        if shape not in self.layouts:
            if len(self.layouts) > 1000:
                self.layouts.clear()
            is_array = isinstance(record, list)
            self.layouts[shape] = self._of_array(record) if is_array else self._of_object(record)
        return self.layouts[shape]

    def _of_array(self, record: Any) -> Layout:
        request, width = self._request, len(record)
        if not 2 <= width <= 3 + request.weighted + 99 * bool(request.columns or request.kind):
            raise LayoutError('expected an object such as {"op": "add", "u": "a", "v": "b"}')
        alike = [x for x in self._sample if isinstance(x, list) and len(x) == width] or [record]
        if width > 2 and not request.kind and not request.columns:
            is_edge = self._starts_with_ends(alike)
            request = (
                replace(request, kind="edges") if is_edge else replace(request, columns="op=1")
            )
        layout = self._decide([], alike, replace(request, header=False))
        if max(layout.used) >= width:
            raise LayoutError(f"the row is short: {width} of {max(layout.used) + 1} fields")
        return layout

    def _starts_with_ends(self, arrays: list[Any]) -> bool:
        """Whether these are `[u, v, weight]` and not `[op, u, v]`."""
        first, is_weighted = arrays[0], self._request.weighted
        starts = [text_of(array[0]).lower() in OPERATIONS for array in arrays]
        if not all(starts):
            has_values = all(is_value(text_of(array[2])) for array in arrays)
            return has_values and (is_weighted or (bool(self._sample) and not starts[0]))
        has_longer = any(isinstance(x, list) and len(x) > 3 for x in [first, *self._sample])
        if is_weighted and type(first[0]) is int and not has_longer and 4 not in self.layouts:
            readings = {"an operation": "--layout events", "an end": "--layout edges"}
            raise AmbiguityError(f"the record starts with {first[0]}", readings)
        return False

    def _of_object(self, record: Any) -> Layout:
        keys, request = tuple(record), self._request
        if len(keys) < 2:
            raise LayoutError("the record needs a key for each end of the edge")
        if not request.columns and not named_ends(keys):
            ends = self.first_ends
            if any(ROLE_OF.get(plain_name(key)) in ("u", "v") for key in keys) and (
                ends is None or not set(ends) <= set(keys)
            ):
                raise LayoutError("the record names only one end of the edge")
            if ends and not set(ends) <= set(keys):
                raise LayoutError(f"the record lacks the key {ends[0]!r} or {ends[1]!r}")
            if ends:
                u, v = (keys.index(end) + 1 for end in ends)
                request = replace(request, columns=f"u={u},v={v}")
        alike = [x for x in self._sample if isinstance(x, dict) and x.keys() == record.keys()]
        rows = [[other[key] for key in keys] for other in alike or [record]]
        layout = self._decide([list(keys)], rows, request)
        self.first_ends = self.first_ends or (keys[layout.u], keys[layout.v])
        return layout

    def _decide(self, header: list[list[str]], rows: Sequence[Any], request: Request) -> Layout:
        cells = list(map(cells_of, rows))
        evidence = Evidence(
            header + cells, self._is_whole, has_names=bool(header), is_live=not self._sample
        )
        decision = decide(evidence, request)
        if decision.layout.kind not in ("edges", "events"):
            raise LayoutError(
                f"the records look like {KINDS[decision.layout.kind]}, but in JSON Lines each is "
                "one edge: name its ends with --columns and --layout edges"
            )
        decision.refuse_shared_ids()
        self.reasons = self.reasons or decision.reasons
        for note in decision.notes:
            self._note(note)
        return decision.layout


def read(text: Text, sample: Sample, options: Options) -> Content:
    source, request = text.source, options.request
    head: list[Any] = []
    for line in sample.data_lines:
        with suppress(LayoutError):  # the pass will name it
            head.append(parse(line))
    records = Records(request, source.note, head, sample.is_whole)
    with source.locating([sample.first_line]):
        first = records.layout(parse(sample.data_lines[0])) if sample.first_line else Layout()
        weighted = request.weighted and any(records.layout(x).weight is not None for x in head)
    timed = first.time is not None or not sample.first_line

    def one_by_one(block: Block) -> Columns:
        rows: list[tuple[Any, ...]] = []
        lines: list[int] = []
        for number, line in enumerate(block.lines(), block.first_line):
            if not line or line.strip()[:1] in ("", "#"):
                continue
            try:
                op, u, v, time, weight = records.cells(parse(line))
                if (time is not None) != timed:
                    raise LayoutError("either every record has a time or none does")
                if weight is not None and not weighted:
                    raise LayoutError("the record has a weight, but the first thousand have none")
            except LayoutError as error:
                raise source.error(str(error), number) from None
            if isinstance(v, list) and not isinstance(u, list):
                has_each = isinstance(weight, list) and len(weight) == len(v)
                rows += zip(
                    repeat(op), repeat(u), v, repeat(time), weight if has_each else repeat(weight)
                )
            else:
                rows.append((op, u, v, time, weight))
            lines += [number] * (len(rows) - len(lines))
        return Columns(lambda c: [row[c] for row in rows], len(ROLES), np.array(lines, np.int64))

    def blocks() -> Iterator[Columns]:
        for block in text:
            if NOT_BLANK.search(block.data):
                # Under --decimal, numbers must be told from texts, which only their objects show.
                alike = None if options.decimal else _all_alike(block, records, timed, weighted)
                if len((columns := alike or one_by_one(block)).lines):
                    yield columns

    weight_key = "weight" if first.weight is None else first.name(first.weight)
    layout = Layout("events", (*ROLES[:4], weight_key), width=5, op=0, u=1, v=2, whole_floats=True)
    layout = replace(layout, time=3 if timed else None, weight=4 if weighted else None)
    table = TableReader(source, replace(layout, operations=first.operations), options, blocks)
    description = first.describe().replace(" with a header", "")
    return replace(table.content(records.reasons, description), layout=first)


def _all_alike(block: Block, records: Records, timed: bool, weighted: bool) -> Columns | None:
    """The block's cells without a Python object for each, if its lines differ only in values."""
    line = block.data[: block.data.index(b"\n") + 1]
    values = list(VALUE.finditer(line)) if len(line) < 1 << 12 else []
    try:
        record = parse(line.decode())
        layout = records.layout(record)
    except LayoutError:
        return None
    if not isinstance(record, dict) or any(isinstance(x, list | dict) for x in record.values()):
        return None
    texts = [(value[2] or value[4] or b"").decode() for value in values]
    has_same_roles = (layout.time is not None, layout.weight is not None) == (timed, weighted)
    if texts != list(map(str, record.values())) or not has_same_roles:
        return None
    bounds = [0, *(x for value in values for x in value.span(2 if value[1] else 4)), len(line)]
    between = [line[start:end] for start, end in zip(bounds[::2], bounds[1::2], strict=True)]
    if (spans := match_records(block.data, between)) is None:
        return None
    buffer = np.frombuffer(block.data, np.uint8)

    def column(role: int) -> Column:
        if (index := getattr(layout, ROLES[role])) is None:
            return np.full(len(spans), ADD)
        trim(buffer, spans[:, index])
        return Texts(buffer, spans[:, index], is_typed=bool(values[index][1]))

    return Columns(column, len(ROLES), block.first_line + np.arange(len(spans)))
