"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is ever unpickled."""

import io
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import EvermatchError
from evermatch.io.cells import MOST_COLUMNS, TOO_WIDE
from evermatch.io.events import ROWS_PER_CHUNK, Content, Events, Options, insertions
from evermatch.io.formats.numbered import matrix_content
from evermatch.io.source import Source
from evermatch.io.tables import table_in_memory
from evermatch.runtime.updates import FIRST_CODE
from evermatch.support.extras import require

EDGE_ARRAYS = ("edges", "edge_index", "edge_list", "edgelist", "adjacency", "adj")


def read(source: Source, options: Options) -> Content:
    with source.open() as file:
        try:
            loaded = np.load(file, allow_pickle=False)
            arrays = {"": loaded} if isinstance(loaded, np.ndarray) else dict(loaded)
            matrix = _sparse(file) if {"format", "shape", "data"} <= set(arrays) else None
        except EvermatchError:
            raise
        except Exception as error:  # NumPy passes on whatever its parsers raise
            pickled = "it holds Python objects, which are never unpickled: save numbers or text"
            cause = pickled if "pickle" in str(error) else f"not a readable NumPy file ({error})"
            raise source.error(cause) from error
    if matrix is not None:
        return _of_sparse(source, options, matrix)
    shapes = [array.shape for array in arrays.values()]
    if len(shapes) > 1 and len(set(shapes)) == len(shapes[0]) == 1:
        return table_in_memory(source, options, list(arrays), list(arrays.values()))
    named = [name for name in arrays if name in EDGE_ARRAYS] or list(arrays)
    if len(named) != 1:
        raise source.error(f"the file holds the arrays {', '.join(arrays)}: name one 'edges'")
    array = arrays.pop(named[0])
    if options.request.weighted and array.ndim == 2 and 2 in array.shape:
        ends = array.T if array.shape[1] == 2 and named != ["edge_index"] else array
        beside = {name: x for name, x in arrays.items() if x.shape == ends.shape[1:]}
        if beside and len(ends) == 2:  # a value for each edge, which may be its weight
            names = ["source", "target", *beside]
            return table_in_memory(source, options, names, [*ends, *beside.values()])
    if arrays:
        source.note(f"only the array {named[0]!r} was read")
    return _of_array(source, options, array)


def _sparse(file: Any) -> Any:
    file.seek(0)
    matrix = require("scipy.sparse", "scipy", "Reading a sparse .npz").load_npz(
        io.BytesIO(file.read())
    )
    if hasattr(matrix, "check_format"):
        matrix.check_format(full_check=True)  # the conversion trusts the indices
    if matrix.ndim != 2:
        raise ValueError("a matrix has two dimensions")
    return matrix.tocoo()


def _of_array(source: Source, options: Options, array: NDArray[Any]) -> Content:
    request = options.request
    if array.dtype.names and array.ndim == 1:
        return table_in_memory(
            source, options, array.dtype.names, [array[n] for n in array.dtype.names]
        )
    if array.ndim != 2 or array.dtype.kind not in "biufUS":
        raise source.error(f"an array of {array.dtype} and shape {array.shape} is no table")
    is_open = not (request.kind or request.columns)
    has_two_rows = array.dtype.kind in "iu" and len(array) == 2 < array.shape[1]
    if is_open and has_two_rows and array.max() > 1:
        if array.shape[1] < 5:
            raise source.error(
                "the array has two rows: it may be two edges (--layout edges) or a grid "
                "(--layout grid); transpose it if each column is an edge"
            )
        source.note("the array has two rows, so each column was read as an edge; see --layout grid")
        array = array.T
    if array.shape[1] > MOST_COLUMNS:
        raise source.error(TOO_WIDE)
    if array.dtype.kind == "b" and is_open and array.shape[1] < 3:
        options = options.asking(kind="grid")
    content = table_in_memory(source, options, None, list(array.T))
    kind = content.layout.kind
    if not content.layout.is_grid or array.dtype.kind in "US" or request.columns:
        return content
    if kind == "matrix" and array.shape[0] != array.shape[1]:
        raise source.error(f"an adjacency matrix is square, but this has the shape {array.shape}")
    is_edge = array == array  # NaN is an empty cell
    has_scores = content.weighted or (
        request.weighted and (is_edge & (array != 0) & (array != 1)).any()
    )
    if not has_scores or not (kind == "grid" or request.zero_is_edge or request.repeats):
        is_edge &= array != 0
    elif kind == "matrix":
        np.fill_diagonal(is_edge, False)
    if not request.weighted:
        is_edge &= ~np.isinf(array)
    rows, columns = np.nonzero(is_edge)
    events = _entries(source, options, rows, columns, array[is_edge])
    return replace(content, events=events, weighted=bool(has_scores), table=None)


def _of_sparse(source: Source, options: Options, matrix: Any) -> Content:
    """As in Matrix Market, a stored entry is an edge even if it is zero."""
    request, shape = options.request, matrix.shape
    if request.columns or request.kind not in (None, "grid", "matrix"):
        raise source.error("a sparse matrix has no columns to choose, and is a grid or a matrix")
    if request.kind == "matrix" and shape[0] != shape[1]:
        raise source.error(f"an adjacency matrix is square, but this has the shape {shape}")
    if max(shape) >= FIRST_CODE:
        raise source.error(f"the shape {shape} is too large")
    bipartite = request.bipartite or request.kind == "grid" or shape[0] != shape[1]
    if not bipartite and not request.kind:
        source.note("the square matrix was read as an adjacency matrix; see --bipartite")
    events = _entries(source, options, matrix.row, matrix.col, matrix.data)
    return matrix_content(events, options, bipartite, is_sparse=True)


def _entries(
    source: Source,
    options: Options,
    rows: NDArray[Any],
    columns: NDArray[Any],
    values: NDArray[Any],
) -> Callable[[], Iterator[Events]]:
    is_wanted = options.request.weighted

    def events() -> Iterator[Events]:
        for start in range(0, len(rows), ROWS_PER_CHUNK):
            part = slice(start, start + ROWS_PER_CHUNK)
            with source.locating(rows[part] + 1):
                weights = options.weights().of_column(values[part]) if is_wanted else ()
            yield insertions(rows[part], columns[part], None, *weights)

    return events
