"""Tell a stream's log from a table, whose readers would take `remove_node ann` for an edge.

A file is a log if it has a line that only a stream reads. `pin a b`, and `remove a b` among plain
edges, could also be a row about a node named pin or remove. Such a line counts as a row if other
rows have its shape, and `a b` is no edge of the file.
"""

import csv
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cached_property
from itertools import islice

from evermatch.errors import InputError
from evermatch.io.applying import OPERATIONS
from evermatch.io.decoding import Block, Text, numbered_lines
from evermatch.io.events import Options
from evermatch.io.formats import json_lines
from evermatch.io.live.commands import NODE_OPERATIONS, PIN_OPERATIONS, operation_in
from evermatch.io.scanning.shortcut import lines_with_words
from evermatch.io.source import Source
from evermatch.layout.evidence import SAMPLE_ROWS
from evermatch.layout.model import LayoutError
from evermatch.layout.words import VERBS, is_value

LOG_FORMATS = (None, "edges", "csv", "tsv", "jsonl", "ndjson", "json", "sequence")
NODE_WORDS = (*NODE_OPERATIONS, *(word.replace("_", "-") for word in NODE_OPERATIONS))
HEADER_ROWS = 8
"""A header may stand below so many lines of titles."""
LONGEST_SHAPE = 1 << 12
"""Characters of a line that are looked at for its first cells."""

Shape = tuple[str, ...]


class LogFinder:
    """`watch` sees the blocks as a table's reader takes them, so a table costs no second pass."""

    def __init__(self, source: Source, format: str | None, options: Options) -> None:
        self._source, self._request = source, options.request
        self._text = Text(source, options.encoding)
        name, kind = format and str(format).lower(), options.request.kind
        is_table = kind in ("grid", "matrix") or name == kind == "edges"
        self._is_possible = name in LOG_FORMATS and not is_table and not source.folder
        own = {word.lower() for word in options.request.operations or ()}
        self._pin_words = [word for word in PIN_OPERATIONS if word not in own]
        self._top: list[str] = []
        """The first lines with data."""

    def watch(self, block: Block) -> None:
        if self._is_possible and self._suspects_in(block):
            self.refuse()

    def refuse(self) -> None:
        """InputError, if the file is a log."""
        if self.line:
            self._source.guess = ""
            raise self._source.error(
                "this is a line of a stream's log, which only `evermatch run` and `evermatch "
                "stream` read; if it is an edge, pass --format edges --layout edges",
                self.line,
            )

    @cached_property
    def line(self) -> int:
        """The number of a line that shows the file to be a log, or 0."""
        self._source.watch = None
        with suppress(InputError):  # it is no text, as its reader will say
            return self._search() if self._is_possible else 0
        return 0

    def _search(self) -> int:
        doubtful: dict[frozenset[str], int] = {}
        for block in self._text:
            number, counted = block.first_line, 0
            for start in self._suspects_in(block):
                number += block.data.count(b"\n", counted, start)
                line = block.data[start : block.data.index(b"\n", counted := start)].decode()
                if line.lstrip().startswith("{"):
                    if self._is_log_record(line):
                        return number
                elif line.lstrip(' ["').lower().startswith(NODE_WORDS):
                    return number
                elif self._is_operation(cells := _cells(line)):
                    if _has_verb(cells) and line.lstrip().startswith("["):
                        continue  # as any file of JSON Lines may have it
                    if not self._may_be_row(line, cells):
                        return number
                    if self._may_be_ends(cells[1:3]):
                        doubtful.setdefault(frozenset(cells[1:3]), number)
        return self._first_with_an_edge(doubtful) if doubtful else 0

    def _suspects_in(self, block: Block) -> list[int]:
        if not self._top:
            self._top = list(islice(_data_lines(block), SAMPLE_ROWS))
        if not self._top:
            return []
        rules = [*NODE_WORDS, *self._pin_words]
        has_records = self._top[0].startswith(("{", "["))
        return lines_with_words(
            block.data, [*rules, *self._verbs], [*rules, "batch"] if has_records else None
        )

    @cached_property
    def _verbs(self) -> Iterable[str]:
        """None, if a table's reader would find a header or a column of operations."""
        request = self._request
        is_told = request.columns or request.header or request.operations
        if is_told or request.kind not in (None, "edges") or _has_verb(_cells(self._top[0])):
            return ()
        starts = [_cells(line) for line in self._top[:HEADER_ROWS] if line[0] != "{"]
        if any(len(x) > 2 and not _has_verb(x) and not any(map(is_value, x)) for x in starts):
            return ()
        rows = (_cells(line) for line in self._top)
        return () if all(len(x) > 2 and x[0].lower() in OPERATIONS for x in rows) else VERBS

    @cached_property
    def _shapes(self) -> set[Shape]:
        """Of the rows that are beyond doubt, without a header over numbers."""
        rows = [_cells(line) for line in self._top if line[0] != "{"]
        shapes = [_shape(cells) for cells in rows if not self._is_operation(cells)]
        has_header = shapes[:1] == [("text",) * 3] and any("value" in shape for shape in shapes)
        return set(shapes[has_header:])

    def _is_log_record(self, line: str) -> bool:
        try:
            word = operation_in(json_lines.parse(line))
        except LayoutError:
            return False
        is_among_rows = not self._top[0].startswith(("{", "[")) and line.lstrip().startswith('{"')
        return is_among_rows or word in (*NODE_WORDS, *self._pin_words, "batch")

    def _is_operation(self, cells: list[str]) -> bool:
        if len(cells) < 3 or not all(cells[:3]):
            return False
        word = cells[0].lower()
        return word in self._verbs or (word in self._pin_words and not any(cells[3:]))

    def _may_be_row(self, line: str, cells: list[str]) -> bool:
        own = ("text", *_shape(cells)[1:])
        rows = [shape for shape in self._shapes if len(shape) == 3 and shape[0] != "verb"]
        if line.strip() == self._top[0] and own == ("text",) * 3:  # a header, perhaps
            return bool(rows)
        return any(all(x in ("", y) for x, y in zip(row, own, strict=True)) for row in rows)

    def _may_be_ends(self, cells: list[str]) -> bool:
        kinds = sorted(_shape(cells))
        return any(sorted(shape[shape[0] == "verb" :][:2]) == kinds for shape in self._shapes)

    def _first_with_an_edge(self, doubtful: dict[frozenset[str], int]) -> int:
        for _, line in numbered_lines(self._text):
            ends = frozenset((cells := _cells(line))[_has_verb(cells) :][:2])
            if ends in doubtful and not self._is_operation(cells):
                return doubtful[ends]
        return 0


def _data_lines(block: Block) -> Iterator[str]:
    for found in re.finditer(rb"\S.*", block.data):
        line = found[0][:LONGEST_SHAPE].decode(errors="replace").strip()
        if line and not line.startswith(("#", "%", "sep=", '"sep=')):
            yield line


def _cells(line: str) -> list[str]:
    """Of a row or a JSON array; roughly, since no dialect has been chosen."""
    line = line[:LONGEST_SHAPE].strip().strip("[]")
    separator = next((mark for mark in "\t;,|" if mark in line), " ")
    if '"' not in line:
        return [x.strip() for x in line.split(separator if separator != " " else None)] or [""]
    return [x.strip() for x in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]


def _has_verb(cells: list[str]) -> bool:
    return cells[0].lower() in VERBS


def _shape(cells: list[str]) -> Shape:
    """What kind of thing each of the first three cells holds."""
    kinds = [cell and ("value" if is_value(cell) else "text") for cell in cells[:3]]
    return ("verb", *kinds[1:]) if len(cells) > 2 and _has_verb(cells) else tuple(kinds)
