"""The rows and columns at the rim of a grid that are no nodes: totals, limits and the like."""

from collections.abc import Sequence
from copy import copy

import numpy as np
from numpy.typing import NDArray

from evermatch.layout import words
from evermatch.layout.evidence import MARGIN_ROWS, SAME_SCALE, Column, Row, TableSample, rows_of
from evermatch.layout.grid_parts import grid_flags
from evermatch.layout.model import AmbiguityError

CELLS_COMPARED = 8
"""Of each row or column."""
TELLING_TERMS = 6
"""A pattern in so many numbers is no coincidence."""
SUM_ROUNDING, MEAN_ROUNDING = 1e-6, 0.01
"""As shares of the number."""
TELLING_VALUES = 4
"""A mean or a maximum with so many values, each of unlike numbers, is no coincidence."""
UNSURE = "is named unlike the others", "holds other numbers than the rest", "may sum up the others"
"""These may be said of a node too. Any other finding is refused."""


def without_margins(table: TableSample) -> TableSample:
    """Rows of totals and limits say nothing about the entries."""
    inner = range(MARGIN_ROWS, len(table.rows) - MARGIN_ROWS)
    numbered = enumerate(table.rows)
    rows = [x for i, x in numbered if i in inner or not (x and words.margin_kind(x[0], x[1:]))]
    if len(rows) in (0, len(table.rows)):
        return table
    trimmed = copy(table)
    trimmed.rows = rows
    vars(trimmed).pop("columns", None)
    return trimmed


def doubt_margins(table: TableSample, names: Column, body: list[Column]) -> None:
    """For those whose names do not give them away."""
    whole = grid_flags(names, body)
    rest = [column for column in body if column.name not in ("Max", "Min")]
    if rest and rest[-1] is not body[-1]:
        readings = {"a limit": grid_flags(names, rest), "a name": whole}
        raise AmbiguityError(f"the last column is {body[-1]}", readings)
    heads = [column.name for column in body]
    doubts = {}
    for place, how in odd_lines(heads, _numbers([c.cells[:CELLS_COMPARED] for c in body])):
        doubts[f"the column {body[place]} {how}"] = grid_flags(names, body[:place] or body[1:])
    if table.evidence.is_whole and len(names.cells) == len(table.rows):
        for place, how in odd_lines(names.cells, _numbers(rows_of(*body[:CELLS_COMPARED]))):
            doubts[f"the row {words.shown(names.cells[place])} {how}"] = "delete it"
    for doubt, way_out in doubts.items():
        if not doubt.endswith(UNSURE):
            raise AmbiguityError(doubt, {"a margin": way_out, "a node": whole})
        table.doubts[f"{doubt}, but was read as a node"] = f"to leave it out: {way_out}"


def _numbers(lines: Sequence[Row]) -> NDArray[np.float64]:
    known = {cell: words.amount_in(cell) for cell in set().union(*lines)}
    return np.array([[known[cell] for cell in line] for line in lines], np.float64)


def odd_lines(labels: Row, lines: NDArray[np.float64]) -> list[tuple[int, str]]:
    """Whether a grid's last or first row, or column, is unlike the others, and how."""
    if len(labels) < 3 or not lines.size:
        return []
    lines = np.where(np.isfinite(lines), lines, 0)
    first = _unlike_name(labels[0], labels[1:]) or _unlike_numbers(lines[0], lines[1:])
    last = _unlike_numbers(lines[-1], lines[:-1]) or _unlike_name(labels[-1], labels[:-1])
    return [(place, how) for place, how in ((-1, last), (0, first)) if how and lines[place].any()]


def _unlike_name(label: str, others: Row) -> str:
    """As "Age" is beside any, and "Target" beside "Task 1", "Task 2"."""
    some = [*others[:CELLS_COMPARED], others[-1]]
    is_measure = [words.plain_name(x) in words.MEASURE_NAMES for x in (label, *some)]
    breaks_series = words.is_one_series(some) and words.stem(label) != words.stem(some[0])
    if is_measure[0] and not any(is_measure[1:]):
        return "is named like a property"
    return UNSURE[0] if breaks_series else ""


@np.errstate(all="ignore")
def _unlike_numbers(line: NDArray[np.float64], others: NDArray[np.float64]) -> str:
    """An empty cell is 0 here."""
    counts = np.count_nonzero(others, axis=0)
    if counts[counts > 1].sum() >= TELLING_TERMS and len(set(line[counts > 1])) > 1:
        sums, varies = others.sum(axis=0), np.ptp(others, axis=0) > abs(line) / SAME_SCALE
        is_telling = len(set(line[varies])) >= TELLING_VALUES
        if (abs(line - sums) <= SUM_ROUNDING * abs(line)).all():  # as in a multiplication table
            return "is the sum of the others" if np.linalg.matrix_rank(others) > 1 else UNSURE[2]
        if (abs(line - sums / counts.clip(1)) <= MEAN_ROUNDING * abs(line)).all():
            return "is the mean of the others" if is_telling else UNSURE[2]
        if (line == others.max(axis=0)).all() and not (line == others).all(axis=1).any():
            return "is the greatest of the others" if is_telling else UNSURE[2]
    if counts.sum() < TELLING_TERMS or not line.all() or (line % 1).any():
        return ""
    top, usual = abs(line).max(), np.median(abs(others).max(axis=1))
    are_fractions = 2 * np.count_nonzero(others % 1) > counts.sum() + len(line)
    is_unlike = are_fractions or not usual / SAME_SCALE <= top <= usual * SAME_SCALE
    return UNSURE[1] if is_unlike else ""
