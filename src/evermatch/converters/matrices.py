"""Dense matrices of scores or costs, with the labels of their rows and columns."""

import warnings
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evermatch.converters import frames
from evermatch.converters.graphs import _is_frame, is_sparse
from evermatch.converters.weighted import WeightedInput
from evermatch.errors import InputError
from evermatch.layout import grid_parts, margins, words
from evermatch.layout.evidence import LIKE_NUMBERS, SAME_SCALE, TELLING_ROWS, Evidence, TableSample
from evermatch.runtime.checking import checked_labels, checked_weights

LINES_SEEN = 20
"""So many rows and columns of a frame show whether it has ids among its scores."""


class MatrixInput(WeightedInput):
    """`edges` are positions in `nodes` and `right_nodes`, so that a label is hashed only once."""


class DenseInput(NamedTuple):
    weights: NDArray[np.float64]
    """In C order and checked, with NaN where a pair is not allowed."""
    left: list[Any]
    right: list[Any]


class LabelledMatrix(NamedTuple):
    cells: NDArray[Any]
    """Not copied, and not yet checked: they may be of any type."""
    allowed: NDArray[np.bool_]
    left: list[Any]
    right: list[Any]

    def checked(self) -> DenseInput:
        cells = self.cells.ravel() if self.allowed.all() else self.cells[self.allowed]
        try:
            weights = checked_weights(cells, "cell")
        except InputError as error:
            position, _, problem = str(error).removeprefix("cell ").partition(": ")
            row, column = np.argwhere(self.allowed)[int(position)]
            raise InputError(
                f"row {self.left[row]!r}, column {self.right[column]!r}: {problem}; "
                "NaN forbids a pair"
            ) from None
        if len(weights) < self.allowed.size:
            given, weights = weights, np.full(self.allowed.size, np.nan)
            weights[self.allowed.ravel()] = given
        return DenseInput(weights.reshape(self.allowed.shape), self.left, self.right)


def read_matrix(
    matrix: Any, rows: Iterable[Any] | None, columns: Iterable[Any] | None, objective: str
) -> LabelledMatrix:
    """Labels that are given take the place of a frame's own, or of the positions."""
    if is_sparse(matrix):
        raise InputError("pass a sparse matrix to Assignment itself: its entries are the edges")
    own_rows = own_columns = None
    if _is_frame(matrix):
        own_rows, own_columns, matrix = _split_frame(matrix, rows is None and columns is None)
    cells = _as_cells(matrix)
    left = _axis_labels(own_rows if rows is None else rows, cells.shape[0], "row")
    right = _axis_labels(own_columns if columns is None else columns, cells.shape[1], "column")
    data = np.ma.getdata(cells)
    allowed = ~np.ma.getmaskarray(cells) & ~_are_missing(data)
    if data.dtype.kind in "fO":
        allowed &= data != (np.inf if objective == "size-then-cost" else -np.inf)
    return LabelledMatrix(data, allowed, left, right)


def _split_frame(frame: Any, is_unlabelled: bool) -> tuple[Any, list[Any], NDArray[Any]]:
    """The rows are named by the index of pandas, or if that only numbers them, by a column."""
    names, is_pandas = list(frame.columns), hasattr(frame, "iloc")
    rows = frame.index.to_list() if is_pandas else None
    if names and (not is_pandas or (frame.index.name is None and frame.index.dtype.kind in "iu")):
        first = frames.values(frame.iloc[:, 0] if is_pandas else frame.to_series(0))
        if _names_rows(first, frame, is_unlabelled):
            rows, names = first, names[1:]
            frame = frame.iloc[:, 1:] if is_pandas else frame.select(names)
    cells = frame.to_numpy()
    if is_pandas and cells.dtype == object:
        cells = np.where(frame.isna().to_numpy(), None, cells)
    if is_unlabelled and cells.size:
        if rows and all(words.margin_kind(str(x[-1]), ()) == "totals" for x in (rows, names)):
            rows, names, cells = rows[:-1], names[:-1], cells[:-1, :-1]  # as pivot_table adds them
        _doubt_margins(rows or [], cells.T)
        _doubt_margins(names, cells)
    return rows, names, cells


def _doubt_margins(labels: list[Any], cells: NDArray[Any]) -> None:
    """`labels` are those of the columns of `cells`."""
    way_out = "drop it, or if it is a node, pass the labels as rows= or columns="
    for label in labels[:1] + labels[-1:]:
        if kind := words.margin_kind(str(label), ()):
            raise InputError(f"{label!r} may hold {kind}: {way_out}")
    if cells.dtype.kind in "iuf" and any(isinstance(x, str) for x in labels[:1] + labels[-1:]):
        lines = cells[: margins.CELLS_COMPARED].T.astype(np.float64)
        for place, how in margins.odd_lines(list(map(str, labels)), lines):
            if how not in margins.UNSURE:
                raise InputError(f"{labels[place]!r} {how}: {way_out}")
            warnings.warn(f"{labels[place]!r} {how}: {way_out}", stacklevel=2)


def _names_rows(cells: list[Any], frame: Any, is_unlabelled: bool) -> bool:
    """`cells` are the frame's first column. Numbers are scores unless its heading says ids."""
    if not cells or not all(type(cell) is int for cell in cells):
        return bool(cells) and all(isinstance(cell, str) for cell in cells)
    header = list(map(str, frame.columns[:LINES_SEEN]))
    if header[0] not in ("", "#") and words.are_placeholders(header):
        return False
    others = frame.head(LINES_SEEN).to_numpy()[:, 1:LINES_SEEN].tolist()
    rows = [list(map(str, [cell, *row])) for cell, row in zip(cells, others, strict=False)]
    table = TableSample(Evidence(rows), header, 0)
    (first, *rest), said = table.columns, grid_parts.heads_ids(table)
    is_unique = len({*cells}) == len(cells)
    is_run = is_unique and max(cells) - min(cells) == len(cells) - 1
    if said == "id" or (said and is_run and is_unlabelled):
        return True
    if not (is_unlabelled and is_unique) or words.is_one_series(header):
        return False
    doubt = f"{header[0]!r} may hold ids or scores: make it the index, or pass rows= to score it"
    counts, is_long = first.counts_up and cells[0] < 2, len(cells) >= TELLING_ROWS
    is_above = len(rest) > 1 < len(cells) and min(cells) > LIKE_NUMBERS * max(c.top for c in rest)
    if said or grid_parts.heads_series(table) or (counts and is_long) or is_above:
        raise InputError(doubt)
    is_ordered = (counts and len(cells) > 2) or (first.rises and is_long)
    if is_ordered or grid_parts.stands_apart(table, SAME_SCALE if counts else LIKE_NUMBERS):
        warnings.warn(f"{doubt}; it was scored", stacklevel=2)
    return False


def _as_cells(matrix: Any) -> NDArray[Any]:
    if isinstance(matrix, np.ndarray):
        cells = matrix if np.ma.isMaskedArray(matrix) else np.asarray(matrix)
    else:
        try:
            cells = np.array(matrix)
        except ValueError:
            raise InputError("the rows of a matrix of scores must be equally long") from None
        if cells.dtype.kind in "US":  # one text has turned the numbers into text too
            cells = np.array(matrix, object)
    if cells.shape == (0,):
        return cells.reshape(0, 0)
    if cells.ndim != 2:
        raise InputError(f"a matrix of scores needs two dimensions, not the shape {cells.shape}")
    return cells


def _are_missing(cells: NDArray[Any]) -> NDArray[np.bool_]:
    missing = np.asarray(cells != cells)
    return missing | np.equal(cells, np.array(None)) if cells.dtype == object else missing


def _axis_labels(labels: Any, count: int, noun: str) -> list[Any]:
    if labels is None:
        return list(range(count))
    if not isinstance(labels, Iterable):
        raise InputError(f"the labels of the {noun}s must be an iterable, not {labels!r:.80}")
    listed = list(labels.tolist() if isinstance(labels, np.ndarray) else labels)
    if len(listed) != count:
        raise InputError(f"the matrix has {count} {noun}s, but there are {len(listed)} labels")
    seen = set()
    for label, _ in checked_labels(zip(listed, listed, strict=True), noun):
        if isinstance(label, float) and np.isnan(label):
            raise InputError(f"a {noun} of the matrix has no label")
        if label in seen:
            raise InputError(f"two {noun}s of the matrix have the label {label!r}")
        seen.add(label)
    return listed
