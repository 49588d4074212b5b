"""What one cell means: a label or an operation."""

import math
import re
from collections.abc import Hashable, Mapping
from typing import Any

from evermatch.runtime.updates import ADD, REMOVE

OPERATION_WORDS = {
    **dict.fromkeys(("add", "insert", "added", "inserted"), ADD),
    **dict.fromkeys(("remove", "delete", "del", "removed", "deleted"), REMOVE),
}
OPERATIONS = {
    **dict.fromkeys(("1", "+", "+1", "1.0"), ADD),
    **dict.fromkeys(("0", "-", "-1", "0.0", "\N{MINUS SIGN}", "\N{MINUS SIGN}1"), REMOVE),
    **OPERATION_WORDS,
}
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,599}")  # Python may refuse to convert longer ones
NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")


class CellError(Exception):
    """A row is wrong. Whoever knows the file and the line turns this into an InputError."""


def shown(cell: object) -> str:
    text = repr(cell)
    return text if len(text) <= 60 else f"{text[:57]}..."


def text_label(cell: str) -> Hashable:
    """An int if writing the int gives the very same text, so that no two spellings ever merge."""
    if not cell:
        raise CellError("a node's cell is empty")
    return int(cell) if PLAIN_INTEGER.fullmatch(cell) else cell


def typed_label(cell: Any) -> Hashable:
    """For formats that tell numbers from text themselves."""
    if isinstance(cell, str) and cell.strip():
        return cell.strip()
    if type(cell) is int or isinstance(cell, bytes):
        return cell
    if isinstance(cell, float) and math.isfinite(cell):
        if abs(cell) >= 2**53:
            raise CellError(f"the id {cell!r} is stored as a rounded number; store ids as text")
        return int(cell) if cell.is_integer() else cell
    raise CellError(f"a node must be a text or a number, not {shown(cell)}")


def index_label(cell: str) -> int:
    """For formats that number their vertices."""
    if not (cell.isascii() and cell.isdigit() and len(cell) < 19):
        raise CellError(f"{shown(cell)} is not a vertex number")
    return int(cell)


def operation(cell: object, spellings: Mapping[str, int] = OPERATIONS) -> int:
    if (op := spellings.get(str(cell).strip().lower())) is None:
        known = "1/0, +/-, add/remove or insert/delete"
        hint = known if spellings is OPERATIONS else " or ".join(spellings)
        raise CellError(f"unknown operation {shown(cell)}; expected {hint}")
    return op
