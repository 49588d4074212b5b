"""Updates from a stream that never ends: each line is understood as soon as it arrives."""

import io
import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from evermatch.errors import InputError, OptionError
from evermatch.io.applying import operation, spellings_of
from evermatch.io.cells import MOST_COLUMNS, Dialect, as_texts, split_lists, text_of
from evermatch.io.decoding import LINE_TOO_LONG, LONGEST_LINE, from_legacy, marked_encoding
from evermatch.io.dialects import detect_dialect, split_lines
from evermatch.io.events import Options
from evermatch.io.formats import json_lines
from evermatch.io.formats.edge_list import with_time_joined
from evermatch.io.labels import text_label, typed_label
from evermatch.layout.choosing import named_ends
from evermatch.layout.decision import decide
from evermatch.layout.evidence import Evidence
from evermatch.layout.model import (
    BLANKS,
    AmbiguityError,
    Layout,
    LayoutError,
    cell_separator,
    make_request,
)
from evermatch.layout.words import VERBS
from evermatch.runtime.updates import ADD

BINARY = re.compile("[\x00-\x06]")
UNDECODED = re.compile("[\udc80-\udcff]")
NEEDS_SPLITTER = re.compile('["#%\u200b]')
ENDS_IN_DECIMAL_COMMA = re.compile(r"([^\s,;]+ +){2,}-?\d+,\d+\s*")
USUAL_SEPARATORS = ("\t", ";", ",", BLANKS)
EXPLICIT_OPERATION = Layout("events", width=3, op=0, u=1, v=2)

Update = tuple[Any, ...]
"""(op, u, v), and the weight if the request is weighted."""


def parser_for(flags: Mapping[str, Any], state: Mapping[str, Any] | None = None) -> "LineParser":
    """`flags` holds keywords of `read_updates`, and may hold others."""
    request = make_request(
        *map(flags.get, ("layout", "columns", "header", "list_separator", "operations"))
    )
    request = replace(
        request,
        bipartite=bool(flags.get("bipartite")),
        weighted=bool(flags.get("weighted")),
        wants_time=bool(flags.get("window")),
    )
    separator = cell_separator(flags.get("separator"))
    return LineParser(Options(request, separator, decimal=flags.get("decimal")), state)


def live_updates(stream: Any, parser: "LineParser") -> Iterator[tuple[int, Update | LayoutError]]:
    """For each line of the binary `stream`: its number with each update, or with its fault.

    A line that could be read in two ways raises InputError, since all that follow would be too.
    """
    encoding = marked_encoding(stream.peek(2000)) or "utf-8"
    errors = "surrogateescape" if encoding.startswith("utf-8") else "replace"
    text = io.TextIOWrapper(stream, encoding, errors)
    for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE + 1), ""), 1):
        try:
            if len(line) > LONGEST_LINE and not line.endswith("\n"):
                yield number, LayoutError(LINE_TOO_LONG)
                while line and not line.endswith("\n"):
                    line = text.readline(LONGEST_LINE)
            else:
                for update in parser.parse(line):
                    yield number, update
        except AmbiguityError as error:
            raise InputError(f"<stdin>, line {number}: {error}") from None
        except LayoutError as error:
            yield number, error


class LineParser:
    """JSON records, or rows of a table. The header and the first good row decide the layout.

    `state()` is plain data. A parser that is made with it goes on as this one would.
    """

    def __init__(self, options: Options, state: Mapping[str, Any] | None = None) -> None:
        if options.request.kind in ("grid", "matrix"):
            raise OptionError("a stream cannot be a grid or a matrix; `evermatch run -` reads one")
        self._options, self._request = options, options.request
        self._weights = options.weights()
        self._records = json_lines.Records(options.request)
        self._header: list[str] = []
        self._dialect: Dialect | None = None
        """None while each line may have any of the usual separators."""
        self.layout: Layout | None = None
        self.notes: list[str] = []
        """What the user should hear. The caller empties it."""
        if options.separator is not None:
            self._dialect = Dialect(options.separator)
        if state:
            self._header = list(state["header"])
            self._dialect = Dialect(*state["dialect"]) if state["dialect"] else self._dialect
            self.layout = Layout.from_dict(state["layout"]) if state["layout"] else None
            self._records.first_ends = tuple(state["keys"]) or None

    def state(self) -> dict[str, Any]:
        return {
            "header": self._header,
            "dialect": list(self._dialect or ()),
            "layout": self.layout and self.layout.as_dict(),
            "keys": list(self._records.first_ends or ()),
        }

    def parse(self, line: str) -> list[Update]:
        if UNDECODED.search(line):
            line = from_legacy(line.encode("utf-8", "surrogateescape"))
        if BINARY.search(line):
            raise LayoutError("the line is binary, not text")
        line = line.strip(" \n\ufeff")
        if line.startswith(("{", "[")):
            return [self._of_record(line)]
        dialect = self._dialect or self._dialect_of(line)
        cells = _split(line, dialect)
        if not any(cells) or cells == self._header:
            return []
        if self.layout:
            return self._of_row(cells, self.layout)
        evidence = Evidence([self._header] * bool(self._header) + [cells], False, dialect.separator)
        decision = decide(
            replace(evidence, has_names=bool(self._header), is_live=True), self._request
        )
        layout = decision.layout
        if layout.header and not self._header:
            self._header, self._dialect = cells, dialect
            if not (named_ends(cells) or self._request.columns or self._request.header):
                self.notes.append(f"{', '.join(cells)} was read as a header; see --no-header")
            return []
        updates = self._of_row(cells, layout)
        self.layout = layout = replace(layout, punctuated=dialect.punctuated)
        if dialect.separator not in USUAL_SEPARATORS or dialect.punctuated:
            self._dialect = dialect
        if layout.ignored and not self._request.columns:
            self.notes.append(f"read as {layout.describe()}")
        return updates

    def _dialect_of(self, line: str) -> Dialect:
        if self.layout is None and not line.startswith(("#", "%")):
            dialect = detect_dialect([line], None, "")
            if dialect.separator == ":" and not (self._request.kind or self._request.columns):
                readings = {"a node and partners": "--layout partners", "an edge": "--layout edges"}
                raise AmbiguityError("the line has a colon", readings)
            if dialect.punctuated or dialect.separator not in (*USUAL_SEPARATORS, "|"):
                return dialect
        if self._request.weighted and ENDS_IN_DECIMAL_COMMA.fullmatch(line):
            return Dialect(BLANKS)
        unquoted = re.sub(r'"[^"]*"', "", line) if '"' in line else line
        return Dialect(next(s for s in USUAL_SEPARATORS if s in unquoted))

    def _of_record(self, line: str) -> Update:
        op, u, v, _, weight = self._records.cells(json_lines.parse(line))
        spellings = spellings_of(Layout(operations=self._request.operations))
        update = ADD if op is ADD else operation(op, spellings), typed_label(u), typed_label(v)
        return self._weighed(update, None if weight is None else text_of(weight))

    def _of_row(self, cells: list[str], layout: Layout) -> list[Update]:
        if layout.kind in ("adjacency", "partners"):
            u = text_label(cells[layout.u] if layout.u < len(cells) else "")
            return [self._weighed((ADD, u, text_label(v)), None) for v in _partners(cells, layout)]
        is_bare = not layout.header and not self._request.columns
        if is_bare and layout.width == 2 and len(cells) == 3 and _is_verb(cells[0]):
            layout = EXPLICIT_OPERATION  # among plain edges
        if layout.weight == len(cells) == layout.width - 1:
            cells = [*cells, ""]  # a removal needs no weight
        if len(cells) != layout.width or (layout.width == 2 and _is_verb(cells[0])):
            shape = "u v" if layout.width == 2 and self.layout else "op u v"
            is_usual = is_bare and layout.width <= 2 + (layout.op is not None)
            expected = f"'{shape}'" if is_usual else f"{layout.width} fields"
            raise LayoutError(f"expected {expected}, but the line has {len(cells)}")
        op = ADD if layout.op is None else operation(cells[layout.op], spellings_of(layout))
        u, v = (text_label(cells[end], layout.whole_floats) for end in (layout.u, layout.v))
        return [self._weighed((op, u, v), None if layout.weight is None else cells[layout.weight])]

    def _weighed(self, update: Update, cell: str | None) -> Update:
        if not self._request.weighted:
            return update
        if update[0] != ADD:
            return (*update, 0)
        return (*update, 1 if cell is None else self._weights.one(cell))


def _split(line: str, dialect: Dialect) -> list[str]:
    if dialect.punctuated or len(line) > MOST_COLUMNS or NEEDS_SPLITTER.search(line):
        cells = next(iter(split_lines([line + '"' * (line.count('"') % 2)], dialect).tolist()), [])
    elif dialect.separator:
        cells = [cell.strip() for cell in line.split(dialect.separator)]
    else:
        cells = line.split()
    return cells if dialect.separator else with_time_joined(cells)


def _partners(cells: list[str], layout: Layout) -> list[str]:
    if layout.kind == "adjacency":
        return [cell for cell in cells[layout.v :] if cell]
    if any(cells[layout.width :]):
        raise LayoutError(f"expected {layout.width} fields, but the line has {len(cells)}")
    chosen = [cells[c] for c in layout.partners if c < len(cells) and cells[c]]
    if layout.list_separator is None:
        return chosen
    return split_lists(as_texts(chosen), layout.list_separator)[0].tolist()


def _is_verb(cell: str) -> bool:
    return cell in ("+", "-") or cell.lower() in VERBS
