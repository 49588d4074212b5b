"""Updates from a stream that never ends: each line is understood as soon as it arrives."""

import io
import re
from collections.abc import Iterator, Sequence
from typing import Any

from evermatch.io.cells import (
    OPERATION_WORDS,
    OPERATIONS,
    CellError,
    operation,
    text_label,
    typed_label,
)
from evermatch.io.columns import (
    Layout,
    layout_by_position,
    layout_from_header,
    named_ends,
    names_in,
)
from evermatch.io.decoding import LINE_TOO_LONG, LONGEST_LINE, from_legacy, marked_encoding
from evermatch.io.formats.json_lines import Records
from evermatch.io.table import BLANKS, is_comment, split_line
from evermatch.runtime.updates import ADD, Update

BINARY = re.compile("[\x00-\x06]")
UNDECODED = re.compile("[\udc80-\udcff]")


def live_updates(stream: Any, columns: str | None) -> Iterator[tuple[int, Update | CellError]]:
    """For each line of the binary `stream` that should be an update: its number, and the update
    or what is wrong with it."""
    encoding = marked_encoding(stream.peek(2000)) or "utf-8"
    errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
    text = io.TextIOWrapper(stream, encoding, errors)
    parser = LineParser(columns)
    for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE + 1), ""), 1):
        try:
            if len(line) > LONGEST_LINE and not line.endswith("\n"):
                yield number, CellError(LINE_TOO_LONG)
                while line and not line.endswith("\n"):
                    line = text.readline(LONGEST_LINE)
            elif update := parser.parse(line):
                yield number, update
        except CellError as error:
            yield number, error


class LineParser:
    """JSON, `op u v` or `u v`. A header, or else the first good line, fixes the columns."""

    def __init__(self, columns: str | None) -> None:
        self._columns = columns
        self._records = Records(columns)
        self._header: Sequence[str] | None = None
        self._layout: Layout | None = None
        self._separator = BLANKS
        self._width = 0

    def parse(self, line: str) -> Update | None:
        if UNDECODED.search(line):
            line = from_legacy(line.encode("utf-8", "surrogateescape"))
        if BINARY.search(line):
            raise CellError("the line is binary, not text")
        line = line.strip(" \n\ufeff")
        if line.startswith(("{", "[")):
            op, u, v, _ = self._records.cells(line)
            return operation(op), typed_label(u), typed_label(v)
        unquoted = re.sub(r'"[^"]*"', "", line)
        separator = self._separator or next((s for s in "\t;," if s in unquoted), BLANKS)
        cells = split_line(line, separator)
        if not any(cells) or is_comment(line, separator) or cells == self._header:
            return None
        if self._layout is None and self._is_header(cells):
            self._layout = layout_from_header(cells, self._columns)
            self._header, self._separator, self._width = cells, separator, len(cells)
            return None
        layout = self._layout or self._guess(cells)
        width = self._width or max(max(layout.used) + 1, len(cells) if self._columns else 0)
        if self._width == 2 and not self._header and len(cells) == 3 and _is_verb(cells[0]):
            layout, width = Layout(op=0, u=1, v=2), 3  # an explicit operation among plain edges
        if len(cells) != width or (width == 2 and _is_verb(cells[0])):
            shape = "u v" if self._width == 2 else "op u v"
            expected = f"{width} fields" if self._header or self._columns else f"'{shape}'"
            raise CellError(f"expected {expected}, but the line has {len(cells)}")
        op = ADD if layout.op is None else operation(cells[layout.op])
        update = op, text_label(cells[layout.u]), text_label(cells[layout.v])
        if self._layout is None:
            self._layout, self._width = layout, width
        return update

    def _is_header(self, cells: list[str]) -> bool:
        wanted = names_in(self._columns)
        if wanted and wanted <= {cell.lower() for cell in cells}:
            return True
        return named_ends(cells) is not None and cells[0].lower() not in OPERATIONS

    def _guess(self, cells: list[str]) -> Layout:
        roles = {"op": 0} if len(cells) > 2 and not self._columns else {}
        return layout_by_position(len(cells), roles, self._columns)


def _is_verb(cell: str) -> bool:
    return cell in ("+", "-") or cell.lower() in OPERATION_WORDS
