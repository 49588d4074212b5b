"""Data frames of pandas and Polars, whose layout is decided as a file's is."""

import warnings
from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import InputError
from evermatch.layout import forms, grids, words
from evermatch.layout.choosing import named_ends
from evermatch.layout.doubts import doubt_ends, shared_ids
from evermatch.layout.edges import edge_layout, has_evident_ends, may_be_end
from evermatch.layout.evidence import (
    MARGIN_ROWS,
    SAME_SCALE,
    SAMPLE_ROWS,
    Evidence,
    TableSample,
    are_alike,
    sample_size,
)
from evermatch.layout.model import AmbiguityError, Layout, LayoutError, Request

WAYS_OUT = {
    False: "select the two columns of the ends; or for a grid, pass frame.to_numpy() != 0",
    True: "select the two ends and the weight, and name that with weight=; "
    "or for a matrix of scores, use Assignment.from_matrix",
}
"""By whether weights are wanted."""
Columns = list[tuple[Any, Any]]
"""Names and series."""


def read(frame: Any, bipartite: bool, weight: Hashable = None) -> tuple[Layout, Columns]:
    """The layout, and the columns that it counts. With `weight`, it is of weighted edges."""
    request = Request(bipartite=bipartite, weighted=weight is not None)
    index, own, needed = _index(frame), _own_columns(frame), 2 + request.weighted
    if _has_ends(index, own, needed):
        index, own = [], [(name or f"node {i}", x) for i, (name, x) in enumerate(index, 1)] + own
    header = [str(name) for name, _ in own]
    if len(own) == 2 == needed and (named_ends(header) or not (index or _are_boolean(own))):
        u, v = named_ends(header) or (0, 1)
        layout = Layout(header=tuple(header), u=u, v=v)
        are_integers = all("int" in str(cells.dtype).lower() for _, cells in own)
        if are_integers and not (bipartite or named_ends(header) or words.are_placeholders(header)):
            _doubt_sides(_sample(own, weight), layout)
        return layout, own
    table, ways_out = _sample(own, weight), WAYS_OUT[request.weighted]
    try:
        if weight not in (None, "weight", *(name for name, _ in own)):
            raise LayoutError(f"it has no column {weight!r}, only {header!r:.200}")
        if grid := _as_grid(table, index, own, request, weight):
            return grid
        layout = _as_edges(table, request)
        _doubt_index(table, index, layout)
    except LayoutError as error:
        doubt = error.doubt if isinstance(error, AmbiguityError) else error
        raise InputError(f"the frame is not plainly one of edges ({doubt}): {ways_out}") from None
    if table.doubts and weight in (None, "weight"):
        warnings.warn(f"{next(iter(table.doubts))}: {ways_out}", stacklevel=2)
    if not bipartite:
        _doubt_sides(table, layout)
    return layout, own


def _doubt_sides(table: TableSample, layout: Layout) -> None:
    if doubt := shared_ids(table, layout):
        way_out = "for two sides, use BipartiteMatching, Assignment or bipartite=True"
        warnings.warn(f"{doubt}, and were read as one set of nodes: {way_out}", stacklevel=2)


def _doubt_index(table: TableSample, index: Columns, layout: Layout) -> None:
    """An index that is left out may be an end, the weight, or the names of a grid's rows."""
    u, v = table.columns[layout.u], table.columns[layout.v]
    if named_ends(table.header):
        return
    has_weight = layout.weight is None or table.columns[layout.weight].is_measure
    are_numbered = all(map(str.isdigit, table.header)) and "0" not in table.header
    for name, cells in index:
        doubt = f"the index {name!r} is left out, unless you call reset_index()"
        is_node = words.names_things(str(name))
        is_amount = cells.dtype.kind in "mM" or _has_fractions(cells)
        is_rival = may_be_end(str(name)) and not is_amount
        if is_rival and is_node and u.names_things and not v.names_things:
            raise LayoutError(f"{doubt}, but may be an end")
        is_end = is_rival and (is_node or not (u.names_things and v.names_things))
        if is_end or are_numbered or (words.weight_kind(str(name)) and not has_weight):
            table.doubts[doubt] = ""


def _as_grid(
    table: TableSample, index: Columns, own: Columns, request: Request, weight: Hashable
) -> tuple[Layout, Columns] | None:
    is_numbering = index and index[0][0] == "" and index[0][1].dtype.kind in "iu"
    if len(index) > 1 or (request.weighted and is_numbering):
        index = []
    whole = _sample(index + own, weight) if index else table
    try:
        layout = grids.recognise(whole, request)
    except AmbiguityError as error:
        # The two ends and the weight are the usual frame, so a grid needs more than a doubt.
        if whole.width != 3 or _is_like_grid(whole, has_index=bool(index)):
            raise
        may_be_nodes = not index and not any(name.islower() for name in whole.header[1:])
        if may_be_nodes and are_alike(whole.columns[1:], SAME_SCALE):
            table.doubts[f"it was read as edges, although {error.doubt}"] = ""
        layout = None
    if not layout and len(own) == 2 and _are_boolean(own):
        partners = (len(index), len(index) + 1)
        layout = Layout("grid", whole.header, whole.width, partners=partners, labelled=bool(index))
    if layout and request.weighted:
        raise LayoutError("it is a grid")
    return (layout, index + own) if layout else None


def _is_like_grid(table: TableSample, has_index: bool) -> bool:
    """For three columns: whether they are numbers under names, like "name, Law, Art"."""
    names, *entries = table.columns
    if has_index:
        are_numbers = all(column.is_numeric or not column.values for column in entries)
        return are_numbers and names.kind != "date" and not all(c.names_things for c in entries)
    if words.are_placeholders(table.header[1:]) or not are_alike(entries, SAME_SCALE):
        return False
    are_nodes = not any(column.has_usual_name or column.name.islower() for column in entries)
    is_series = words.is_one_series(table.header[1:])
    return is_series or names.key == "name" or (are_nodes and names.names_things)


def _as_edges(table: TableSample, request: Request) -> Layout:
    """If the frame has no column to spare, each must have a role, whatever its cells suggest."""
    spare = len(table.header) - 2 - request.weighted
    if spare < 0:
        needed = "three" if request.weighted else "two"
        raise LayoutError(f"it needs {needed} columns, not {len(table.header)}")
    is_open = spare or any(column.key == "op" for column in table.columns)
    layout = edge_layout(table, request if is_open else replace(request, kind="edges"))
    if layout.op is not None:
        raise InputError(
            f"{layout.name(layout.op)!r} makes the frame updates, not a graph: "
            "pass (op, u, v) to apply()"
        )
    if request.weighted and layout.weight is None:
        if spare or table.columns[2].names_things:
            raise LayoutError("no column holds weights")
        left, right = named_ends(table.header[:2]) or (0, 1)
        layout = Layout(header=table.header, width=3, u=left, v=right, weight=2)
    are_named = named_ends(table.header) or all(map(words.names_things, layout.end_names))
    if spare and not (has_evident_ends(layout) and (are_named or request.weighted)):
        raise LayoutError(f"it has {table.width} columns, and no ends named like source and target")
    if not request.weighted:
        return layout
    u, v, weight = (table.columns[c or 0] for c in (layout.u, layout.v, layout.weight))
    if not spare and (weight.names_things or any(c.is_numeric or c.seems_weight for c in (u, v))):
        doubt_ends(table, {"u": u, "v": v, "weight": weight}, wants_weight=True)
    return layout


def _sample(columns: Columns, weight: Hashable) -> TableSample:
    """The column that the caller calls the weight gets the heading that always wins."""
    names = [str(name) for name, _ in columns]
    if weight is not None and weight in (given := [name for name, _ in columns]):
        names = [f"other {x}" if words.plain_name(x) == "weight" else x for x in names]
        names[given.index(weight)] = "weight"
    size, total = sample_size(len(columns)), len(columns[0][1]) if columns else 0
    rows = list(zip(*(map(_text, values(cells.head(size))) for _, cells in columns), strict=True))
    evidence = Evidence([names, *rows], total <= size, has_names=True, count_rows=lambda: total + 1)
    return TableSample(evidence, names, 1)


def ends(layout: Layout, columns: Columns) -> NDArray[Any] | list[tuple[Any, Any]]:
    """As an array if they are all machine integers."""
    pair = [columns[layout.u][1], columns[layout.v][1]]
    if any(_missing(column).any() for column in pair):
        raise InputError("the frame of edges has missing values: drop or fill them")
    if not any("128" in str(column.dtype) for column in pair):  # NumPy has no such type
        arrays = [column.to_numpy() for column in pair]
        kinds = (array.dtype if array.dtype.kind in "iu" else object for array in arrays)
        if np.result_type(*kinds).kind in "iu":
            return np.column_stack(arrays)
    u, v = (column.to_list() for column in pair)
    if _are_lists(pair[1]):
        return [(node, x) for node, partners in zip(u, v, strict=True) for x in partners]
    return list(zip(u, v, strict=True))


def weights(layout: Layout, columns: Columns) -> Any:
    """One for each of the `ends`. A list of partners shares its row's, or has a list of its own."""
    partners, given = columns[layout.v][1], columns[layout.weight or 0][1]
    if not _are_lists(partners):
        return given.to_numpy()
    lengths = list(map(len, partners.to_list()))
    if not _are_lists(given):
        return np.repeat(given.to_numpy(), lengths)
    if list(map(len, given.to_list())) != lengths or any(isinstance(x, set) for x in partners):
        raise InputError("a row's list of weights must go with a list of as many partners")
    return [weight for listed in given.to_list() for weight in listed]


def _are_lists(column: Any) -> bool:
    def hold_lists(cells: Any) -> bool:
        return all(isinstance(cell, list | set | np.ndarray) for cell in cells.to_list())

    return len(column) > 0 and hold_lists(column.head(1)) and hold_lists(column)


def grid(layout: Layout, columns: Columns) -> tuple[list[tuple[Any, Any]], list[Any], list[Any]]:
    """The edges, row by row, and the labels of the rows and of the columns."""
    heads = [columns[c][0] for c in layout.partners]
    if layout.labelled:
        labels = columns[layout.u][1].to_list()
        if _missing(columns[layout.u][1]).any():
            raise InputError("a row of the grid has no name")
        if parts := forms.with_whole_name(layout).whole_name:
            cut = zip(*(map(_text, values(columns[c][1])) for c in parts), strict=True)
            labels = [" ".join(name).strip() for name in cut]
    else:
        labels = heads if layout.kind == "matrix" else list(range(len(columns[0][1])))
    if layout.kind == "matrix":  # a header is text even where the names of the rows are numbers
        by_text = {_text(label): label for label in labels}
        heads = [by_text.get(_text(head), head) for head in heads]
    cells = [columns[c][1] for c in layout.partners]
    marks = np.column_stack([_marks(column, layout.entries == "any") for column in cells])
    is_margin = [_is_margin(label, row, cells) for row, label in enumerate(labels)]
    marks[is_margin] = False
    names = [label for label, margin in zip(labels, is_margin, strict=True) if not margin]
    if twice := [name for name, rows in Counter(map(repr, names)).items() if rows > 1]:
        raise InputError(f"two rows of the grid have the name {twice[0]}")
    edges = [(labels[row], heads[column]) for row, column in np.argwhere(marks).tolist()]
    return edges, names, heads


def _is_margin(label: Any, row: int, columns: list[Any]) -> bool:
    if MARGIN_ROWS <= row < len(columns[0]) - MARGIN_ROWS:
        return _text(label).lower() in words.TOTALS
    if not words.margin_kind(_text(label).lower(), ()):
        return False
    cells = [_text(values(column.head(row + 1).tail(1))[0]) for column in columns]
    return bool(words.margin_kind(_text(label), cells))


def all_columns(frame: Any) -> Columns:
    """As a file would have them: the index first, unless it only numbers the rows."""
    return _index(frame) + _own_columns(frame)


def _own_columns(frame: Any) -> Columns:
    return list(frame.items()) if hasattr(frame, "iloc") else [(x.name, x) for x in frame]


def _index(frame: Any) -> Columns:
    """The levels of a pandas index, unless it is what a filter has left of 0, 1, 2."""
    if not hasattr(frame, "iloc"):
        return []
    index = frame.index
    if index.dtype.kind in "iu" and index.name is None:
        is_range = type(index).__name__ == "RangeIndex" and index.start == 0
        if is_range or frame.shape[1] < 3 or named_ends(list(frame.columns)):
            return []
    levels = map(index.get_level_values, range(index.nlevels))
    return [("" if level.name is None else level.name, level.to_series()) for level in levels]


def _has_ends(index: Columns, own: Columns, needed: int) -> bool:
    """Whether the index holds an end of the edges."""
    levels, names = ([str(name) for name, _ in columns] for columns in (index, own))
    if not levels or named_ends(names):
        return False
    is_short = len(names) < needed
    if named_ends(levels + names) or (is_short and (len(levels) == 2 or all(levels))):
        return True
    ends = sum(_may_be_end(name) and not _has_fractions(cells) for name, cells in own)
    are_nodes = len(levels) == 2 or is_short or (all(levels) and _may_be_end(levels[0]))
    return are_nodes and ends < 2


def _may_be_end(name: Any) -> bool:
    """Also "row" and "order", which in a wider table may only number the rows."""
    return may_be_end(str(name)) or words.names_things(str(name))


def _has_fractions(column: Any) -> bool:
    is_float = "float" in str(column.dtype).lower() and "list" not in str(column.dtype).lower()
    return is_float and any(x % 1 for x in values(column.head(SAMPLE_ROWS)) if x)


def _are_boolean(columns: list[tuple[Any, Any]]) -> bool:
    return all("bool" in str(cells.dtype).lower() for _, cells in columns)


def _missing(column: Any) -> NDArray[np.bool_]:
    if hasattr(column, "iloc"):
        return np.asarray(column.isna().to_numpy())
    return np.asarray(
        (column.fill_nan(None) if column.dtype.is_float() else column).is_null().to_numpy()
    )


def values(column: Any) -> list[Any]:
    return [None if gap else x for x, gap in zip(column.to_list(), _missing(column), strict=True)]


def plain_cells(column: Any) -> NDArray[Any] | list[Any]:
    """An array of numbers, or Python's values. Integers that a gap has made floats are restored."""
    is_plain = "128" not in str(column.dtype) and not _missing(column).any()
    if is_plain and (array := np.asarray(column.to_numpy())).dtype.kind in "iuf":
        return array
    return [
        int(x) if type(x) is float and abs(x) < 2**53 and x.is_integer() else x
        for x in values(column)
    ]


def _text(value: object) -> str:
    if isinstance(value, list | set | np.ndarray):
        value = next(iter(value), None)
    return "" if value is None else str(value).strip()


def _marks(column: Any, any_word: bool) -> NDArray[np.bool_]:
    if "128" not in str(column.dtype) and (array := column.to_numpy()).dtype.kind in "biuf":
        return np.asarray((array != 0) & (array == array))
    cells = list(map(_text, values(column)))
    meanings = {cell: _is_marked(cell, any_word) for cell in dict.fromkeys(cells)}
    return np.array([meanings[cell] for cell in cells], bool)


def _is_marked(cell: str, any_word: bool) -> bool:
    if words.ERROR_VALUE.fullmatch(cell):
        raise InputError(f"{cell} is a spreadsheet's error value: correct it")
    is_known = cell.lower() in words.YES | words.NO or words.is_weight(cell)
    if cell.lower() in words.FORBIDDING or not (is_known or any_word):
        raise InputError(
            f"{cell!r} is neither a mark nor a number: empty the cells that are no edge"
        )
    return cell.lower() not in words.NO and words.number_in(cell) != 0
