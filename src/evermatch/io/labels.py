"""From cells to nodes."""

import math
import re
import unicodedata
from collections.abc import Hashable
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io.cells import Column, Texts
from evermatch.io.scanning.interning import Interner
from evermatch.io.scanning.numerals import plain_integers
from evermatch.layout.model import LayoutError
from evermatch.layout.words import ERROR_VALUE, PLAIN_INTEGER, UNCOMPUTED, shown, whole_number
from evermatch.runtime.updates import FIRST_CODE

ROUNDED = re.compile(r"\d([.,]\d+)?[eE]\+\d\d|\d{16,}\.0")
"""How spreadsheets and data frames print an id that they have turned into a float."""
NOT_UTF8 = b"\xff"


class Numeral(str):
    """A number with a fraction as JSON spelt it, so that it is never rounded."""


def text_label(cell: str, whole_floats: bool = False) -> Hashable:
    """An int if writing the int gives the very same text, so that no two spellings ever merge."""
    _check_text(cell)
    if whole_floats:
        if (whole := whole_number(cell)) is not None:
            return whole
        if ROUNDED.fullmatch(cell):
            raise LayoutError(f"the id {cell} is a rounded number; store long ids as text")
        if cell.lower() == "nan":
            raise LayoutError("a node's cell is NaN: fill it, or delete the row")
    return integer_or_text(cell)


def integer_or_text(name: Hashable) -> Hashable:
    """For formats in which every name is text, as the keys of JSON are."""
    return int(name) if isinstance(name, str) and PLAIN_INTEGER.fullmatch(name) else name


def typed_label(cell: Any) -> Hashable:
    """For formats that tell numbers from text themselves."""
    if isinstance(cell, Numeral):
        return text_label(str(cell), whole_floats=True)
    if isinstance(cell, str) and cell.strip():
        _check_text(cell.strip())
        return cell.strip()
    if type(cell) is int or isinstance(cell, bytes):
        return cell
    if isinstance(cell, date):
        return cell.isoformat()
    if isinstance(cell, float) and math.isfinite(cell):
        if abs(cell) >= 2**53:
            raise LayoutError(f"the id {cell!r} is stored as a rounded number; store ids as text")
        return int(cell) if cell.is_integer() else cell
    raise LayoutError(f"a node must be a text or a number, not {shown(cell)}")


def _check_text(cell: str) -> None:
    if not cell:
        raise LayoutError("a node's cell is empty")
    refuse_error_value(cell)


def refuse_error_value(cell: str) -> None:
    if cell == UNCOMPUTED:
        raise LayoutError(
            "a formula has no stored value: open and save the workbook in a spreadsheet program"
        )
    if ERROR_VALUE.fullmatch(cell):
        raise LayoutError(f"{cell} is a spreadsheet's error value: correct it, or delete the row")


class Nodes:
    """The ends of one pass as `Packed` holds them: an integer is itself, and a name has a code."""

    def __init__(self, whole_floats: bool = False) -> None:
        self.labels: list[Hashable] = []
        self._whole_floats = whole_floats
        self._interner = Interner()
        self._respelt: dict[int, int] = {}
        """The codes of texts like 7,0, which stand for integers."""

    def ends(self, column: Column) -> NDArray[np.int64]:
        if isinstance(column, Texts):
            return self._of_texts(column)
        if isinstance(column, list):
            return self._of_objects(column)
        if column.dtype.kind == "f" and (np.abs(column) < 2**53).all() and not (column % 1).any():
            column = column.astype(np.int64)
        if column.dtype.kind in "iu" and int(column.max(initial=0)) < FIRST_CODE:
            return column.astype(np.int64, copy=False)
        return self._of_objects(column.tolist())

    def _of_texts(self, texts: Texts) -> NDArray[np.int64]:
        if texts.is_typed:
            return self._of_names(texts, np.arange(len(texts)))
        ends, is_plain = plain_integers(texts.buffer, texts.spans, self._whole_floats)
        rows = np.flatnonzero(~is_plain)
        if len(rows) == len(texts):
            return self._of_names(texts, rows)
        ends[rows] = self._of_names(texts[rows], rows)
        return ends

    def _of_names(self, texts: Texts, rows: NDArray[np.intp]) -> NDArray[np.int64]:
        codes, firsts = self._interner.codes(texts.buffer, texts.spans)
        new = texts[firsts]
        labels: list[Any] = new.tolist()
        for position in np.flatnonzero(_needs_a_look(new)).tolist():
            try:
                if texts.is_typed:
                    _check_text(labels[position])
                else:
                    labels[position] = text_label(labels[position], self._whole_floats)
            except LayoutError as error:
                raise LayoutError(str(error), int(rows[firsts[position]])) from None
            if type(labels[position]) is int and abs(labels[position]) < 10**18:
                self._respelt[len(self.labels) + position] = labels[position]
        self.labels += labels
        if self._respelt and len(codes):
            used, places = np.unique(codes, return_inverse=True)
            return np.array([self._respelt.get(c, c + FIRST_CODE) for c in used.tolist()])[places]
        return codes + FIRST_CODE

    def _of_objects(self, cells: list[Any]) -> NDArray[np.int64]:
        ends = np.zeros(len(cells), np.int64)
        rows, labels, keys = [], [], []
        for row, cell in enumerate(cells):
            try:
                label = cell if type(cell) is int else typed_label(cell)
            except LayoutError as error:
                raise LayoutError(str(error), row) from None
            if isinstance(label, int) and -FIRST_CODE < label < FIRST_CODE:
                ends[row] = label
                continue
            rows.append(row)
            labels.append(label)
            is_text = isinstance(label, str)
            text = (str if is_text else repr)(label).encode(errors="surrogatepass")
            keys.append(text if is_text else NOT_UTF8 + text)
        texts = Texts.of(keys)
        codes, firsts = self._interner.codes(texts.buffer, texts.spans)
        self.labels += [labels[first] for first in firsts.tolist()]
        ends[rows] = codes + FIRST_CODE
        return ends


def _needs_a_look(texts: Texts) -> NDArray[np.bool_]:
    """Which names may be something else: empty, an error value, or a long or rounded number."""
    if not len(texts.buffer):
        return np.ones(len(texts), bool)
    starts, ends = texts.spans.T
    first, fourth, last = (
        texts.buffer.take(x, mode="clip") for x in (starts, starts + 3, ends - 1)
    )
    is_numeric = (first >= ord("-")) & (first <= ord("9")) & (last <= ord("9"))
    is_error = (first == ord("#")) | (fourth == ord(":")) | texts.equal("nan")
    return np.asarray(~texts.is_filled | is_numeric | is_error)


def look_alikes(labels: list[Hashable]) -> str:
    """A note if two labels differ only by a no-break space, or by their Unicode normal form."""
    with suppress(TypeError):  # unless they are all text
        if "".join(labels).isascii():  # type: ignore[arg-type]
            return ""
    odd = [label for label in labels if type(label) is str and not label.isascii()]
    seen: dict[Hashable, Hashable] = {}
    for label in odd:
        plain = unicodedata.normalize("NFC", re.sub("[\xa0\u2007\u202f]", " ", label))
        if plain != label and seen.setdefault(plain, label) != label:
            return _alike(seen[plain], label)
    return next((_alike(x, seen[x]) for x in (labels if seen else ()) if x in seen), "")


def _alike(label: Hashable, other: Hashable) -> str:
    return (
        f"{label!a:.60} and {other!a:.60} are two nodes, but differ only by a no-break space or "
        "by their Unicode normal form"
    )


def vertex_numbers(texts: Texts, highest: int) -> NDArray[np.int64]:
    """For formats whose header declares the vertices 1 to `highest`."""
    values, _, kinds = texts.numbers()
    if (wrong := (kinds != ord("i")) | (values < 1) | (values > highest)).any():
        row = int(wrong.argmax())
        if kinds[row] != ord("i"):
            raise LayoutError(f"{shown(texts[wrong].tolist()[0])} is not a vertex number", row)
        raise LayoutError(
            f"vertex {values[row]} is outside the header's range of 1 to {highest}", row
        )
    return values
