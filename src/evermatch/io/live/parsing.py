"""From one line to its updates, with no look at the lines that follow."""

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from evermatch.errors import OptionError
from evermatch.io.applying import operation, spellings_of
from evermatch.io.cells import Dialect, numeral_of, text_of
from evermatch.io.decoding import LINE_TOO_LONG, LONGEST_LINE, from_legacy
from evermatch.io.dialects import detect_dialect
from evermatch.io.events import Options
from evermatch.io.formats import json_lines
from evermatch.io.formats.edge_list import SEPARATOR_HINT
from evermatch.io.labels import text_label, typed_label
from evermatch.io.live import rows
from evermatch.io.live.commands import (
    NODE_OPERATIONS,
    PIN_OPERATIONS,
    Command,
    Commands,
    is_batch,
    operation_in,
    read_batch,
)
from evermatch.io.live.review import Review
from evermatch.io.live.rows import USUAL_SEPARATORS
from evermatch.io.live.tally import Tally
from evermatch.io.numbers import Numbers
from evermatch.io.scanning.shortcut import Shortcut
from evermatch.io.times import UnclearTimeError, parse_span
from evermatch.layout.choosing import named_ends
from evermatch.layout.decision import decide
from evermatch.layout.evidence import Evidence
from evermatch.layout.model import BLANKS, AmbiguityError, Layout, LayoutError
from evermatch.layout.words import ROLE_OF, plain_name
from evermatch.runtime.updates import ADD, REMOVE

BINARY = re.compile("[\x00-\x06]")
UNDECODED = re.compile("[\udc80-\udcff]")
ENDS_IN_DECIMAL_COMMA = re.compile(r"([^\s,;]+ +){2,}-?\d+,\d+\s*")
COMMAND_WORDS = "|".join((*NODE_OPERATIONS, *PIN_OPERATIONS)).replace("_", "[-_]")
COMMAND_START = re.compile(rf'"?({COMMAND_WORDS})\b"?', re.IGNORECASE)
"""Such a line has its own columns, whatever those of the edges are."""
NO_TIME = "--window needs a time column, and none was found; see --columns"
NOT_UTF8 = "a line that is not UTF-8 is read as Windows-1252; convert any other text with iconv"
NO_WEIGHT = "an edge that is added without a weight weighs 1"
LAYOUT_FLAGS = ("layout", "columns", "header", "separator", "list_separator", "operations")
KEPT_FLAGS = (*LAYOUT_FLAGS, "window", "decimal", "date_order", "weighted", "values", "repeats")
"""The flags that belong with a parser's state."""

Update = tuple[Any, ...]
"""(op, u, v); then the weight, if the request is weighted; then the time, if it wants one."""
AnyUpdate = Update | Command | list[Update | Command]
"""A list is a batch."""


def parser_for(flags: Mapping[str, Any], state: Mapping[str, Any] | None = None) -> "LineParser":
    """`flags` holds keywords of `read_updates`, and may hold others."""
    return LineParser(Options.of(flags), state)


def resumed_flags(
    given: Mapping[str, Any], kept: Mapping[str, Any], state: Mapping[str, Any], source: str
) -> dict[str, Any]:
    """A flag that is left out is as it was. Once lines have been read by it, it cannot change."""
    flags = {"weighted": given["weighted"] or kept["weighted"]}
    for name in KEPT_FLAGS:
        new, old = flags.get(name, given[name]), kept.get(name)
        if name == "window" and None not in (new, old) and parse_span(new) == parse_span(old):
            new = old
        has_ruled = state["layout"] or (state["records"] and name not in LAYOUT_FLAGS)
        is_fixed = (state["layout"] or state["records"]) if old is not None else has_ruled
        may_be_added = old is None and name in ("decimal", "date_order", "values")
        if new not in (None, old) and is_fixed and not may_be_added:
            flag = f"--{name.replace('_', '-')}"
            made = f"with {flag}={old}, not {new}" if old else f"without {flag}"
            raise OptionError(f"{source} was made {made}")
        flags[name] = old if new is None else new
    return flags


class LineParser:
    """JSON records, or rows of a table. The header and the first good row decide the layout.

    `state()` is plain data. A parser that is made with it goes on as this one would.
    """

    def __init__(self, options: Options, state: Mapping[str, Any] | None = None) -> None:
        if options.request.kind in ("grid", "matrix"):
            raise OptionError("a stream cannot be a grid or a matrix; `evermatch run -` reads one")
        self._options, self._request = options, options.request
        self._weights = options.weights()
        self._is_weighted = options.request.objective != "size"
        is_tallied = options.request.repeats not in (None, "last")
        self._tally = Tally(options.request) if is_tallied else None
        self._records = json_lines.Records(options.request, self._note_once)
        self._commands = Commands(options.request.bipartite, options.decimal)
        self._spellings = spellings_of(Layout(operations=options.request.operations))
        self.clock = options.clock
        self._shortcut = Shortcut(
            self._spellings,
            self._records.layouts,
            self._weights.of_cell if options.request.weighted else None,
            self.clock if options.request.wants_time else None,
        )
        is_plain = not self._tally and self._is_weighted == options.request.weighted
        self.shortcut = self._shortcut.read if is_plain else lambda _: None
        """The update of a line that holds nothing unusual, or None to ask `parse_in_full`."""
        self._usual_separator: str | None = None
        """That of the latest row, which the shortcut expects of the next."""
        self._noted: set[str] = set()
        self._before_batch: tuple[Any, ...] | None = None
        """If the latest line is a batch: what its records may have settled, as it was."""
        self._header: list[str] = []
        self._dialect = None if options.separator is None else Dialect(options.separator)
        """None while each line may have any of the usual separators."""
        self.layout: Layout | None = None
        self.notes: list[str] = []
        """What the user should hear. The caller empties it."""
        self._review = Review(options.request, self._note_once)
        if state:
            self._header = list(state["header"])
            self._dialect = Dialect(*state["dialect"]) if state["dialect"] else self._dialect
            self.layout = Layout.from_dict(state["layout"]) if state["layout"] else None
            self._records.first_ends = tuple(state["keys"]) or None
            for shape, layout in state["records"]:
                keys = tuple(shape) if isinstance(shape, list) else shape
                self._records.layouts[keys] = Layout.from_dict(layout)
            for name, column in self._number_columns().items():
                column.marks = set(state["decimal_marks"][name])
            self.clock.has_dates = state["has_dates"]
            self.clock.date_order = self.clock.date_order or state["date_order"]
            self._review.rows = state.get("first_rows", [])
            self._shortcut.is_paused = bool(self._review.rows)
            if self._tally:
                self._tally.restore(state.get("ratings", ()))

    def state(self) -> dict[str, Any]:
        return {
            "header": self._header,
            "dialect": list(self._dialect or ()),
            "layout": self.layout and self.layout.as_dict(),
            "keys": list(self._records.first_ends or ()),
            "records": [(shape, x.as_dict()) for shape, x in self._records.layouts.items()],
            "decimal_marks": {name: sorted(x.marks) for name, x in self._number_columns().items()},
            "has_dates": self.clock.has_dates,
            "date_order": self.clock.date_order,
            "first_rows": self._review.rows,
            "ratings": self._tally.state() if self._tally else [],
        }

    def _number_columns(self) -> dict[str, Numbers]:
        priorities = self._commands.priorities
        return {"weight": self._weights, "time": self.clock.numbers, "priority": priorities}

    def parse(self, line: str) -> Sequence[AnyUpdate]:
        """Raises AmbiguityError or UnclearTimeError if a flag is needed, else LayoutError."""
        update = self.shortcut(line)
        return [update] if update else self.parse_in_full(line)

    def parse_in_full(self, line: str) -> Sequence[AnyUpdate]:
        self._before_batch = None
        if not self._tally:
            return self._updates_in(line)
        self._tally.journal.clear()
        return list(map(self._tally.counted, self._updates_in(line)))

    def take_back(self) -> None:
        """The line of the latest `parse_in_full` was not applied."""
        if self._tally:
            self._tally.take_back()
        if self._before_batch:
            records, clock = self._records, self.clock
            layouts, marks, records.first_ends, clock.has_dates, clock.date_order = (
                self._before_batch
            )
            records.layouts.clear()  # the shortcut has this very dict
            records.layouts.update(layouts)
            for column, former in zip(self._number_columns().values(), marks, strict=True):
                column.marks = former

    def _updates_in(self, line: str) -> Sequence[AnyUpdate]:
        if len(line) > LONGEST_LINE:
            raise LayoutError(LINE_TOO_LONG)
        if UNDECODED.search(line):
            line = from_legacy(line.encode("utf-8", "surrogateescape"))
            self._note_once(NOT_UTF8)
        if BINARY.search(line):
            raise LayoutError("the line is binary, not text")
        line = line.strip(" \n\ufeff")
        if line.startswith(("{", "[")):
            record = json_lines.parse(line)
            return [self._of_batch(record) if is_batch(record) else self._of_record(record)]
        if (word := COMMAND_START.match(line)) and (command := self._of_command(line, word.end())):
            return [command]
        if not (self.layout or self._header) and (hint := SEPARATOR_HINT.fullmatch(line)):
            self._dialect = self._dialect or Dialect(hint[1])
            return []
        dialect = self._dialect or self._dialect_of(line)
        cells = rows.split(line, dialect)
        if not any(cells) or cells == self._header:
            return []
        if not self.layout:
            return self._of_first_row(cells, dialect)
        updates = self._of_row(cells, self.layout)
        if self._review.rows:
            self._show(self._review.see, self.layout, cells)
        if dialect.separator != self._usual_separator:
            self._usual_separator = dialect.separator
            is_usual = dialect.separator in USUAL_SEPARATORS and not dialect.punctuated
            if is_usual and self.layout.kind in ("edges", "events"):
                self._shortcut.expect(self.layout, dialect.separator or " ")
        return updates

    def _note_once(self, note: str) -> None:
        if note not in self._noted:
            self._noted.add(note)
            self.notes.append(note)

    def _of_first_row(self, cells: list[str], dialect: Dialect) -> list[Update]:
        if len(cells) > 1 and not (any(cells[1:]) or self._header or self._request.kind):
            raise LayoutError("the line has one filled cell, as a title does")
        first_rows, has_names = [self._header] * bool(self._header) + [cells], bool(self._header)
        evidence = Evidence(first_rows, False, dialect.separator, has_names, is_live=True)
        decision = decide(evidence, self._request)
        layout = decision.layout
        if layout.header and not self._header:
            self._header, self._dialect = cells, dialect
            if not (named_ends(cells) or self._request.columns or self._request.header):
                self.notes.append(f"{', '.join(cells)} was read as a header; see --no-header")
            return []
        if self._request.wants_time and layout.time is None:
            raise UnclearTimeError(NO_TIME)
        updates = self._of_row(cells, layout)
        self.layout = layout = replace(layout, punctuated=dialect.punctuated)
        if dialect.separator not in USUAL_SEPARATORS or dialect.punctuated:
            self._dialect = dialect
        for note in decision.notes:
            self._note_once(note)
        if self._is_weighted and not (layout.header or layout.weight is not None or layout.ranks):
            self._note_once(NO_WEIGHT)
        self._show(self._review.begin, layout, cells)
        return updates

    def _show(self, step: Callable[..., None], layout: Layout, cells: list[str]) -> None:
        """To the review. While that lasts, no line may take the shortcut."""
        step(layout, cells)
        self._shortcut.is_paused = bool(self._review.rows)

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
        return rows.usual_dialect(line)

    def _of_command(self, line: str, end: int) -> Command | None:
        """The separator is what follows the operation, which ends at `end`. None for a row."""
        rest = line[end:].lstrip(" ")
        own = [self._dialect.separator] if self._dialect else []
        separator = next((s for s in (*own, *USUAL_SEPARATORS) if s and rest.startswith(s)), BLANKS)
        cells = rows.split(line, Dialect(separator))
        if self._is_pin(op := operation_in(cells)):
            others = filter(None, (*own, rows.usual_dialect(line).separator))
            has_blanks_in_label = not separator and any(mark in rest for mark in others)
            has_two_ends = len(cells) > 2 and all(cells[:3]) and not any(cells[3:])
            must_be_operation = self.layout and self.layout.op == 0
            if (
                has_blanks_in_label
                or self._is_header(cells)
                or not (has_two_ends or must_be_operation)
            ):
                return None
        elif op not in NODE_OPERATIONS:
            return None
        label = partial(text_label, whole_floats=bool(self.layout and self.layout.whole_floats))
        return self._commands.of_cells(op, cells[1:], label)

    def _is_pin(self, op: str) -> bool:
        """--operations may give these words to adding and removing."""
        return op in PIN_OPERATIONS and op not in self._spellings

    def _is_header(self, cells: list[str]) -> bool:
        """For a first line such as `pin,name,score`, or its repetition."""
        if self.layout or self._header:
            return cells == self._header
        roles = {ROLE_OF.get(plain_name(cell)) for cell in cells[1:]}
        return bool(self._request.header or roles & {"op", "time", "weight"})

    def _of_batch(self, batch: Any) -> list[Update | Command]:
        records, clock = self._records, self.clock
        marks = [set(column.marks) for column in self._number_columns().values()]
        settled = records.first_ends, clock.has_dates, clock.date_order
        self._before_batch = dict(records.layouts), marks, *settled
        return read_batch(batch, self._of_record)

    def _of_record(self, record: Any, batch_time: Any = None) -> Update | Command:
        word, is_array = operation_in(record), isinstance(record, list)
        if word in NODE_OPERATIONS or (self._is_pin(word) and (not is_array or len(record) == 3)):
            if is_array:
                return self._commands.of_cells(word, record[1:], typed_label)
            return self._commands.of_record(word, self._with_u_and_v(record))
        is_first = not (self._records.first_ends or self.layout or is_array)
        op, u, v, time, weight = self._records.cells(record)
        time = batch_time if time is None else time
        if self._request.wants_time and time is None:
            if self.clock.has_dates is not None:
                raise LayoutError("the record has no time")
            self._records.layouts.clear()  # the flag that is asked for must still be able to rule
            self._records.first_ends = None
            raise UnclearTimeError(NO_TIME)
        update = (
            ADD if op is ADD else operation(op, self._spellings),
            typed_label(u),
            typed_label(v),
        )
        if weight is None and update[0] and self._is_weighted:
            self._note_once(NO_WEIGHT)
        if is_first or self._review.rows:
            cells = json_lines.cells_of(record if is_array else record.values())
            step = self._review.begin if is_first else self._review.see
            self._show(step, self._records.layout(record), cells)
        return self._completed(
            update, None if weight is None else numeral_of(weight), text_of(time)
        )

    def _with_u_and_v(self, record: dict[str, Any]) -> dict[str, Any]:
        """The ends of a pin may have the keys that those of the edges have, or any usual ones."""
        keys, ends = list(record), self._records.first_ends
        if not (ends and record.keys() >= set(ends)):
            ends = (keys[found[0]], keys[found[1]]) if (found := named_ends(keys)) else None
        return record | {"u": record[ends[0]], "v": record[ends[1]]} if ends else record

    def _of_row(self, cells: list[str], layout: Layout) -> list[Update]:
        found = rows.updates_in(
            cells, layout, self._request, self._spellings, is_first=not self.layout
        )
        return [self._completed(*update) for update in found]

    def _completed(self, update: Update, weight: str | None = None, time: str = "") -> Update:
        if self._request.weighted:
            number = update[0] if weight is None or not update[0] else self._weights.of_cell(weight)
            update = (*update, number) if number == number else (REMOVE, *update[1:], 0)
            update = update if self._is_weighted else update[:3]
        return (*update, self.clock.one(time)) if self._request.wants_time else update
