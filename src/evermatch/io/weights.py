"""From cells to weights. A cell is a number, or means no edge, or is refused: none is made up."""

import re
import shlex
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io.cells import Column, Texts, among, as_texts, numeral_of
from evermatch.io.labels import refuse_error_value
from evermatch.io.numbers import MAY_GROUP, Numbers
from evermatch.layout import words
from evermatch.layout.evidence import MOST_BID_WORDS
from evermatch.layout.model import NEVER, AmbiguityError, LayoutError, Request

ATTRIBUTE = re.compile(r"""["'](\w+)["']: *(?:np\.\w+\()?([^,})]+)""")
"""As NetworkX writes them."""
TOO_LARGE = 2**53
"""For a matching, whose weights are exact as floats."""


class UnexplainedError(LayoutError):
    """A cell that --values can give a meaning."""

    def __init__(self, cause: str, flag: str, row: int | None = None, column: str = "") -> None:
        place = f", in the column {words.shown(column)}" if column else ""
        super().__init__(f"{cause}{place}; give it a number or never, as in ({flag})", row)
        self.cause, self.flag = cause, flag


class Weights(Numbers):
    """Reads the weights of one table. A single cell that is no edge weighs NEVER."""

    def __init__(self, request: Request, decimal: str | None) -> None:
        super().__init__("weight", decimal)
        self._request, self._values = request, request.values
        numerals = ((words.number_in(word), x) for word, x in request.values.items())
        self._numerals = {number: x for number, x in numerals if number is not None}
        self._units: set[str] = set()
        self._grouping: set[str] = set()
        """The marks that were taken for those of thousands."""
        self._attributes: set[str] = set()
        """The keys that have held a weight; "" if a dict had none."""
        has_bids = any(
            word and words.number_in(word) is None and x == x for word, x in self._values.items()
        )
        self.blanks = (words.PLACEHOLDERS if has_bids else words.NO).difference(self._values)
        """The cells of a grid that are no edge. Where words are weights, a no may be one too."""
        self.of_cell: Callable[[str], float] = self._remapped if self._numerals else self.one

    def of_column(self, column: Column) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        """The weights, as int64 if all are integers, and which cells mean no edge."""
        is_array = isinstance(column, np.ndarray) and column.dtype.kind in "iubf"
        if is_array and not self._numerals and not np.isnan(array := np.asarray(column)).any():
            is_never = np.isinf(array)
            firsts = np.flatnonzero(is_never)[np.unique(array[is_never], return_index=True)[1]]
            with among(firsts):
                as_texts(array[firsts]).mapped(self.one)  # which refuses the wrong sign
            weights = self.read(np.where(is_never, 0, array) if len(firsts) else array)
        else:
            weights, is_never = self._of_texts(as_texts(column, numeral_of))
        if self._request.objective not in (None, "size"):
            for row in np.flatnonzero(np.abs(weights) >= TOO_LARGE)[:1].tolist():
                cause = f"{weights[row]} is beyond 2**53, the limit for a weight"
                raise UnexplainedError(cause, self._flag({str(weights[row]): NEVER}), row)
        return weights, is_never

    def _of_texts(self, texts: Texts) -> tuple[NDArray[Any], NDArray[np.bool_]]:
        try:
            integers, floats, is_integer = self._parsed(texts)
        except UnexplainedError as error:
            flag = error.flag if any(self._attributes) else self.flag_for(texts)
            raise UnexplainedError(error.cause, flag, error.row) from None
        if "%" in self._units:
            for row in np.flatnonzero(((bare := texts.numbers()[1]) > 0) & (bare < 1))[:1].tolist():
                cause = f"{bare[row]} stands among percentages; write all with % or all without"
                raise LayoutError(cause, row)
        are_numerals = self._numerals and ~texts.mapped(self._is_explained, bool)
        for rows, weight in [((floats == x) & are_numerals, w) for x, w in self._numerals.items()]:
            floats[rows], is_integer[rows] = weight, type(weight) is int
            integers[rows] = weight if type(weight) is int else 0
        if (is_never := np.isnan(floats)).any():
            integers[is_never], floats[is_never], is_integer[is_never] = 0, 0, True
        return integers if is_integer.all() else self._of_array(floats, texts), is_never

    def _remapped(self, cell: str) -> float:
        weight = self.one(cell)
        return weight if self._is_explained(cell) else self._numerals.get(weight, weight)

    def _is_explained(self, cell: str) -> bool:
        return cell.lower() in self._values and words.number_in(cell) is None

    def _unusual(self, cell: str) -> int | float:
        if self._is_explained(cell):
            return self._values[cell.lower()]
        if cell.startswith("{"):
            return self._of_attributes(cell)
        text, unit = words.without_unit(cell)
        if words.INFINITE.fullmatch(text):
            is_worst = text.startswith("-") != self._request.low_wins
            if is_worst or self._request.objective in (None, "size"):
                return NEVER
        elif not self._is_word(cell):
            return self._with_unit(text, unit)
        if self._request.objective == "size" and cell.lower() in words.YES | words.NO:
            return 1 if cell.lower() in words.YES else NEVER
        cause = f"{words.shown(cell)} is not a weight" if cell else "the weight is missing"
        raise UnexplainedError(cause, self.flag_for(as_texts([cell])))

    def _with_unit(self, text: str, unit: str) -> int | float:
        refuse_error_value(text)
        if unit:
            self._units.add(unit)
            if len(self._units) > 1:
                raise LayoutError(f"the weights are in {' and '.join(sorted(self._units))}")
        if unit not in ("", "%", "rank"):
            has_decimals = unit in "$£" and "." in text
            if MAY_GROUP.fullmatch(text) and not (self._given or has_decimals):
                self._grouping.add(text[-4])  # money seldom has three decimals
                text = text.replace(text[-4], "")
        number = super()._unusual(text)
        if both := self._grouping & self.marks:
            readings = {"a decimal comma": "--decimal comma", "a decimal point": "--decimal point"}
            raise AmbiguityError(f"{min(both)!r} marks decimals, and perhaps thousands", readings)
        return number

    def _of_attributes(self, cell: str) -> int | float:
        attributes = dict(ATTRIBUTE.findall(cell))
        keys = [x for x in words.ROLE_NAMES["weight"] if x in attributes][:1]
        keys = keys or [key for key, x in attributes.items() if words.NUMBER.fullmatch(x.strip())]
        self._attributes.update(keys or [""])
        if len(used := sorted(filter(None, self._attributes))) > 1:
            raise LayoutError(f"{used[0]!r} or {used[1]!r} may be the weight; call one 'weight'")
        if len(self._attributes) > 1 and "" not in self._values:
            raise UnexplainedError("only some edges have a weight", self._flag({"": 1}))
        return self.one(attributes[keys[0]].strip()) if keys else self._values.get("", 1)

    def _is_word(self, cell: str) -> bool:
        """Whether it is neither explained nor a finite number, however spelt."""
        if cell.startswith("{") or self._is_explained(cell):
            return False
        text = words.without_unit(cell)[0]
        return not words.is_weight(cell) or bool(words.INFINITE.fullmatch(text))

    def flag_for(self, texts: Texts) -> str:
        """A --values that reads all these cells. Its meanings are only an example."""
        cells = dict.fromkeys(cell.lower() for cell in set(texts.tolist()) if self._is_word(cell))
        are_strays = len(cells) == 1 or any(map(words.is_value, texts.tolist()))
        example = {
            word: NEVER if are_strays or word in words.NO | words.FORBIDDING else 1
            for word in sorted(cells)[:MOST_BID_WORDS]
        }
        return self._flag(example)

    def _flag(self, meanings: dict[str, float]) -> str:
        entries = (
            f"{word[:200] or 'blank'}={'never' if weight is NEVER else weight}"
            for word, weight in {**self._values, **meanings}.items()
        )
        return f"--values {shlex.quote(','.join(entries))}"


def aim_in_words(request: Request) -> str:
    """For the end of a description."""
    if request.objective in (None, "size"):
        return ""
    return "; low weights win" if request.low_wins else "; high weights win"


def notes_on_aim(request: Request, has_weights: bool, kind: str) -> Iterator[str]:
    """Where the objective may not be what the table is meant for."""
    if request.objective == "size":
        return
    if not has_weights:
        way = (
            "under --objective size-then-cost, choices cost 1, 2, 3"
            if kind
            else "see --columns weight=NAME"
        )
        yield f"no weights were found, so every edge weighs 1; {way}"
    elif kind in ("rank", "cost") and not request.low_wins:
        yield f"the weights are {kind}s, but high ones win; --objective size-then-cost minimises"
    elif kind == "score" and request.low_wins:
        yield "the weights are scores, but low ones win; see --objective size-then-weight"
