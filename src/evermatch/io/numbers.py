"""Numbers as people and spreadsheets write them, for weights and times."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import OptionError
from evermatch.io.cells import Column, Texts, among, as_texts, numeral_of
from evermatch.io.labels import refuse_error_value
from evermatch.layout.model import LayoutError
from evermatch.layout.words import GROUPED_NUMBER, NUMBER, shown

DECIMAL_MARKS = {".": ".", "point": ".", ",": ",", "comma": ","}
MAY_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


class Numbers:
    """Reads one column. `1,234` has decimals only if another cell, or the caller, shows it."""

    def __init__(self, noun: str, decimal: str | None) -> None:
        if decimal is not None and decimal not in tuple(DECIMAL_MARKS):
            raise OptionError(f"the decimal mark must be point or comma, not {decimal!r}")
        self._noun = noun
        self._given = DECIMAL_MARKS[decimal] if decimal else None
        self.marks: set[str] = set()
        """The decimal marks that cells have shown beyond doubt."""

    def read(self, column: Column) -> NDArray[Any]:
        """As int64 if all are integers, else as finite float64."""
        if isinstance(column, np.ndarray) and column.dtype.kind in "iubf":
            return self._of_array(column)
        texts = as_texts(column, numeral_of)
        integers, floats, is_integer = self._parsed(texts)
        return integers if is_integer.all() else self._of_array(floats, texts)

    def _parsed(self, texts: Texts) -> tuple[NDArray[Any], NDArray[Any], NDArray[np.bool_]]:
        """Each cell as an integer and as a float, and whether it is the integer."""
        integers, floats, kinds = texts.numbers()
        present = {chr(kind) for kind in np.flatnonzero(np.bincount(kinds))}
        self.marks |= present & {".", ","}
        is_plain, plain_kinds = np.zeros(256, bool), self._plain_kinds()
        is_plain[[ord(kind) for kind in plain_kinds]] = True
        is_integer = kinds == ord("i")
        if len(rows := np.flatnonzero(~is_plain[kinds])):
            with among(rows):
                values = texts[rows].mapped(self.one, object)
            if self._plain_kinds() != plain_kinds:  # one of these cells has shown the mark
                return self._parsed(texts)
            floats[rows], is_integer[rows] = values, [type(x) is int for x in values.tolist()]
            integers[rows[is_integer[rows]]] = values[is_integer[rows]]
        return integers, floats, is_integer

    def one(self, cell: str) -> int | float:
        whole, point, fraction = cell.partition(".")
        if len(cell) < 19 and cell.isascii() and whole.isdigit():  # the usual cases, quickly
            if not point:
                return int(cell)
            if fraction.isdigit() and (len(fraction) != 3 or whole == "0"):
                self.marks.add(".")
                return float(cell)
        return self._unusual(cell)

    def _unusual(self, cell: str) -> int | float:
        text = cell.replace("\N{MINUS SIGN}", "-")
        if MAY_GROUP.fullmatch(text):
            text = self._ungrouped(text)
        elif NUMBER.fullmatch(text):
            self.marks |= set(text) & {".", ","}
        elif grouped := GROUPED_NUMBER.fullmatch(text):
            text = text.replace(grouped[1], "")
            self.marks |= {",": {"."}, ".": {","}}.get(grouped[1], set())
        else:
            refuse_error_value(text)
            empty = f"the {self._noun} is missing"
            raise LayoutError(f"{shown(cell)} is not a {self._noun}" if cell else empty)
        if re.fullmatch(r"[+-]?\d{1,30}", text):
            value: int | float = int(text)
        else:
            value = float(text.replace(",", "."))
        if abs(value) >= (2**63 if isinstance(value, int) else math.inf):
            raise LayoutError(f"the {self._noun} {shown(cell)} is too large")
        return value

    def _plain_kinds(self) -> str:
        """Those that `numerals.numbers` reads rightly in this column."""
        mark = self._mark()
        return "ie.," + {".": "p", ",": "c"}.get(mark or ".", "")

    def _mark(self) -> str | None:
        if self._given or len(self.marks) != 1:
            return self._given or ("." if self.marks else None)
        return min(self.marks)

    def _ungrouped(self, text: str) -> str:
        mark, decimal = text[-4], self._mark()
        if mark == (decimal or "."):
            return text
        if self._given:
            return text.replace(mark, "")
        raise LayoutError(
            f"the {'comma' if mark == ',' else 'point'} in the {self._noun} {shown(text)} may mark "
            "decimals or thousands: pass --decimal comma or --decimal point"
        )

    def _of_array(self, array: NDArray[Any], texts: Texts | None = None) -> NDArray[Any]:
        is_float = array.dtype.kind == "f"
        is_wrong = ~np.isfinite(array) if is_float else array.astype(np.float64) >= 2.0**63
        if is_wrong.any():
            row = int(is_wrong.argmax())
            cell = texts[is_wrong].tolist()[0] if texts else array[row].item()
            raise LayoutError(f"{shown(cell)} is not a {self._noun}", row)
        return array.astype(np.float64 if is_float else np.int64, copy=False)
