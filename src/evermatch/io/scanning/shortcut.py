"""The fast path for a stream's lines that hold nothing unusual, and a search for the others."""

import json

import cython
from cython.cimports.libc.string import memchr, memcmp
from cython.cimports.libcpp.string import string
from cython.cimports.libcpp.vector import vector

from evermatch.io.cells import numeral_of, text_of
from evermatch.io.labels import Numeral, text_label, typed_label
from evermatch.layout import words

ABSENT = cython.declare(cython.int, -1)
LONGEST_LINE = cython.declare(cython.int, 4096)
LONGEST_INTEGER = cython.declare(cython.int, 18)
SPECIAL_STARTS = cython.declare(frozenset, words.VERBS | {"+", "-"})
scan_json = cython.declare(object, json.JSONDecoder(parse_float=Numeral).scan_once)


@cython.final
@cython.cclass
class Shortcut:
    """`read` gives the very update that `LineParser` would, or None to leave the line to it.

    It decides nothing: it knows the layout of rows from `expect`, and those of records from
    `record_layouts`, which the parser fills. `weight` and `clock` read cells, where wanted.
    """

    is_paused = cython.declare(cython.bint, visibility="public")  # then it leaves every line
    spellings: dict
    record_layouts: dict
    keys: tuple  # of the latest record, which the next probably has too
    weight_of: object
    clock: object
    separator: str  # None until there is a layout of rows
    header: list
    whole_floats: cython.bint
    width: cython.int
    op: cython.int
    u: cython.int
    v: cython.int
    weight: cython.int
    time: cython.int

    def __init__(
        self, spellings: object, record_layouts: dict, weight: object, clock: object
    ) -> None:
        self.spellings, self.record_layouts = dict(spellings), record_layouts
        self.weight_of, self.clock, self.keys = weight, clock, ()

    def expect(self, layout: object, separator: str) -> None:
        """Rows have this layout, and a comma, semicolon, tab or space between their cells."""
        self.separator, self.header = separator, list(layout.header)
        self.whole_floats, self.width = layout.whole_floats, layout.width
        self.op, self.u, self.v = column(layout.op), layout.u, layout.v
        self.weight, self.time = column(layout.weight), column(layout.time)

    def read(self, line: str) -> object:
        if line is None or self.spellings is None or not 0 < len(line) < LONGEST_LINE:
            return None
        if self.is_paused:
            return None
        if line[0] == "{":
            return self.of_record(line)
        return None if self.separator is None else self.of_row(line)

    @cython.cfunc
    @cython.boundscheck(True)
    def of_row(self, line: str) -> object:
        cells = plain_cells(line, self.separator[0])
        if cells is None or len(cells) != self.width or cells == self.header:
            return None
        first: str = cells[0]
        if len(first) > 10 and first[0] in "rRsS" and first[:3].lower() in ("rem", "set"):
            return None  # it may be about a node
        if first[0] in "pPuU" and len(first) <= 5 and first.lower() in ("pin", "unpin"):
            return None
        if self.op != ABSENT:
            op = self.spellings.get(cells[self.op])
        else:
            op = None if may_be_verb(first) else 1
        if op is None or (self.clock is not None and self.time == ABSENT):
            return None
        return self.completed(
            op,
            self.label(cells[self.u]),
            self.label(cells[self.v]),
            None if self.weight == ABSENT else cells[self.weight],
            None if self.time == ABSENT else cells[self.time],
        )

    @cython.cfunc
    def of_record(self, line: str) -> object:
        keys, values = self.keys, plain_values(line, self.keys)
        if values is None:
            try:
                record, end = scan_json(line, 0)
            except (StopIteration, ValueError, RecursionError):
                return None
            if end != len(line) or not (line.isascii() or line.isprintable()):
                return None
            keys, values = tuple(record), list(record.values())
            if "\\" not in line:
                self.keys = keys
        if (layout := self.record_layouts.get(keys)) is None:
            return None
        if layout.op is None:
            op = None if "op" in keys else 1
        else:
            op = self.spellings.get(str(values[layout.op]))
        weight = None if layout.weight is None else values[layout.weight]
        time = None if layout.time is None else values[layout.time]
        if op is None or (self.clock is not None and time is None):
            return None
        return self.completed(
            op,
            record_label(values[layout.u]),
            record_label(values[layout.v]),
            None if weight is None else numeral_of(weight),
            None if self.clock is None else text_of(time),
        )

    @cython.cfunc
    def completed(self, op: object, u: object, v: object, weight: object, time: object) -> tuple:
        if self.weight_of is None:
            return (op, u, v) if self.clock is None else (op, u, v, self.time_in(time))
        weight = self.weight_of(weight) if op and weight is not None else op
        if weight != weight:  # never an edge
            op = weight = 0
        return (op, u, v, weight) if self.clock is None else (op, u, v, weight, self.time_in(time))

    @cython.cfunc
    def time_in(self, cell: str) -> object:
        number = plain_integer(cell)
        return (
            number if number != ABSENT and self.clock.has_dates is False else self.clock.one(cell)
        )

    @cython.cfunc
    def label(self, cell: str) -> object:
        number = plain_integer(cell)
        if number != ABSENT:
            return number
        return cell if is_name(cell) else text_label(cell, self.whole_floats)


@cython.cfunc
def plain_integer(cell: str) -> cython.longlong:
    """ABSENT unless the cell is a few digits, with no zero in front."""
    if not 0 < len(cell) <= LONGEST_INTEGER or (cell[0] == "0" and len(cell) > 1):
        return ABSENT
    number: cython.longlong = 0
    for character in cell:
        if not "0" <= character <= "9":
            return ABSENT
        number = 10 * number + (ord(character) - ord("0"))
    return number


@cython.cfunc
def may_be_verb(cell: str) -> cython.bint:
    return not "0" <= cell[len(cell) - 1] <= "9" and cell.lower() in SPECIAL_STARTS


@cython.cfunc
def column(index: object) -> cython.int:
    return ABSENT if index is None else index


@cython.cfunc
def is_name(cell: str) -> cython.bint:
    """Surely no number, NaN or spreadsheet's error value."""
    if not cell or not cell[0].isalpha():
        return False
    if cell[0] == "E":
        return not cell.startswith("Err:")
    return len(cell) != 3 or cell.lower() != "nan"


@cython.cfunc
def record_label(value: object) -> object:
    if type(value) is int or (type(value) is str and is_name(value) and value == value.strip()):
        return value
    return typed_label(value)


@cython.cfunc
def plain_values(line: str, keys: tuple) -> list:
    """None unless the record has just these keys, and only digits or plain ASCII text for each."""
    values = []
    at: cython.Py_ssize_t = 0
    last: cython.Py_ssize_t = len(line) - 1
    key: str
    if line[last] != "}":  # so no scan below can pass the end
        return None
    for key in keys:
        if at and line[at] != ",":
            return None
        at += 2 if line[at + 1] == " " else 1
        if line[at] != '"' or at + len(key) + 3 >= last or not line.startswith(key, at + 1):
            return None
        at += len(key) + 1
        if line[at] != '"' or line[at + 1] != ":":
            return None
        at += 3 if line[at + 2] == " " else 2
        start = at
        if line[at] == '"':
            at += 1
            while at < last and " " <= line[at] <= "~" and line[at] not in '"\\':
                at += 1
            if line[at] != '"':
                return None
            values.append(line[start + 1 : at])
            at += 1
        else:
            while "0" <= line[at] <= "9":
                at += 1
            if (number := plain_integer(line[start:at])) == ABSENT:
                return None
            values.append(number)
    return values if at == last else None


@cython.cfunc
def is_special(character: cython.Py_UCS4) -> cython.bint:
    if character > "~":
        return not character.isalnum()
    return character < " " or character in '"#%,;[{'


@cython.cfunc
def plain_cells(line: str, separator: cython.Py_UCS4) -> list:
    """None if a cell is empty, or the line has a character that could mean something."""
    cells = []
    start: cython.Py_ssize_t = 0
    has_spaces: cython.bint = False
    at: cython.Py_ssize_t
    for at in range(len(line)):
        character: cython.Py_UCS4 = line[at]
        if character == separator:
            if at == start:
                return None
            cells.append(line[start:at])
            start = at + 1
        elif character == " ":
            has_spaces = True
        elif is_special(character):
            return None
        elif character == ":" and separator == " " and at - start <= 2:
            return None  # a time of day, which belongs to the date before it
    cells.append(line[start:])
    if not has_spaces:
        return cells if start < len(line) else None
    cells = [cell.strip() for cell in cells]
    return cells if all(cells) else None


def lines_with_words(data: bytes, first_words: list, record_words: list | None) -> list:
    """Where the lines start that begin with one of `first_words`, in any letter case, or that are
    JSON objects with one of `record_words` under "op". With None for those, every object counts."""
    firsts: vector[string] = [word.encode() for word in first_words]
    operations: vector[string] = [word.encode() for word in record_words or ()]
    initials: cython.uint = 0
    for word in firsts:
        initials |= initial_bit(word[0])
    start: cython.p_const_char = data
    line, end = start, start + len(data)
    found = []
    if not has_letters(start, len(data)):
        return found
    while stop := cython.cast(cython.p_const_char, memchr(line, ord("\n"), end - line)):
        at = line
        while at[0] in b' "[':
            at += 1
        if at[0] == ord("{"):
            if record_words is None or has_operation(at, stop, cython.address(operations)):
                found.append(line - start)
        elif initials & initial_bit(at[0]) and is_among(at, cython.address(firsts)):
            found.append(line - start)
        line = stop + 1
    return found


@cython.cfunc
@cython.exceptval(check=False)
def has_letters(text: cython.p_const_char, length: cython.Py_ssize_t) -> cython.bint:
    """Every letter has a bit that no digit has. Without an exit, the loop vectorises."""
    bits: cython.char = 0
    for i in range(length):
        bits |= text[i]
    return bits & ord("@") != 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def initial_bit(character: cython.char) -> cython.uint:
    """The same for both cases of a letter, and 0 for a digit."""
    return cython.cast(cython.uint, character >= ord("A")) << (character & 31)


@cython.cfunc
@cython.exceptval(check=False)
def is_among(at: cython.p_const_char, choices: cython.pointer[vector[string]]) -> cython.bint:
    """Whether one of these words, which are in lower case, fills the cell. A line end follows."""
    for choice in range(choices.size()):
        word: cython.p_const_char = choices[0][choice].c_str()
        i: cython.size_t = 0
        while word[i] and (at[i] == word[i] or (at[i] ^ 32 == word[i] >= ord("a"))):
            i += 1
        if not word[i] and at[i] in b' \t\n",;|':
            return True
    return False


@cython.cfunc
@cython.exceptval(check=False)
def has_operation(
    at: cython.p_const_char, stop: cython.p_const_char, choices: cython.pointer[vector[string]]
) -> cython.bint:
    start = at
    while at := cython.cast(cython.p_const_char, memchr(at, ord("o"), stop - at)):
        at += 1
        if stop - at > 2 and memcmp(at - 2, b'"op"', 4) == 0:
            value = at + 2
            while value[0] in b' \t:"':
                value += 1
            if is_among(value, choices):
                return True
            if at[2] == ord(":") and not memchr(start, ord("["), at - start):
                return False  # it is the record's own, and not that of one in a batch
    return False
