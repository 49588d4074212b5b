"""Grids of marks or scores, and adjacency matrices."""

import re
from collections.abc import Sequence

from evermatch.layout import words
from evermatch.layout.choosing import listed_columns, named_ends
from evermatch.layout.evidence import Column, Row, Table
from evermatch.layout.model import AmbiguityError, Layout, LayoutError, Request

AS_GRID = {"a grid of rows against columns": "--layout grid"}
AS_MATRIX = {"an adjacency matrix": "--layout matrix"}


def as_requested(table: Table, request: Request) -> Layout:
    if request.columns:
        first, *rest = listed_columns(request.columns, table.header)
        if max([first, *rest]) >= table.width:
            raise LayoutError(f"--columns goes beyond the table's {table.width} columns")
        names = table.columns[first]
        body = [table.columns[c] for c in rest] or _body(table, names)
        return _layout(table, request, names, body)
    first_column = table.columns[0]
    if table.header:
        is_bare = bool(first_column.name) and _is_bare(table)
    else:
        is_bare = first_column.has_entries
    label = None if is_bare else _row_names(table)
    return _layout(table, request, label, _body(table, label))


def recognise(table: Table, request: Request) -> Layout | None:
    """None if the table is no grid."""
    if table.width < 3 or not table.rows or table.evidence.is_live or named_ends(table.header):
        return None
    if not table.header:
        return _without_header(table, request)
    if table.header[0] and _is_bare(table):
        table.reasons.append(
            "every cell under the header is an entry, and no column names the rows"
        )
        return _layout(table, request, None, _body(table, None))
    names = _row_names(table)
    body = _body(table, names)
    roles = [c for c in body if c.key in words.ROLE_OF and len(c.key) > 1]
    if len(body) < 2 or (roles and len(body) < 4) or names.key in words.ROLE_NAMES["op"]:
        return None
    if _holds_marks(body):
        if len(body) == 2 and body[0].is_numeric and words.names_things(body[0].name):
            if not names.is_unique:
                return None
            raise _grid_or_edges(table, "the last two columns hold only 0 and 1", names, body[0])
        table.reasons.append("every cell beside the first column is a mark, or empty")
    elif all(column.has_entries for column in body):
        if not _holds_scores(table, names, body):
            return None
        table.reasons.append("each row has a name of its own, and numbers under the other names")
    else:
        _refuse_partial_grid(table, names, body)
        return None
    return _layout(table, request, names, body)


def _row_names(table: Table) -> Column:
    """The first column, unless it only numbers the rows, or is of entries like all but the last."""
    first, *rest = table.columns
    *before, last = table.columns
    are_entries = all(c.has_marks or (c.has_entries and c.kind != "integer") for c in before)
    if are_entries and len(before) > 1 and last.is_unique and not last.has_entries:
        return last
    if first.kind == "integer" and first.is_unique and rest and not rest[0].has_entries:
        is_numbering = not first.key or first.key.startswith("unnamed") or first.counts_up
        if is_numbering and rest[0].is_unique and all(c.has_entries for c in rest[1:]):
            return rest[0]
    return first


def _body(table: Table, names: Column | None) -> list[Column]:
    after = table.columns[names.index + 1 if names else 0 :] or table.columns[:-1]
    if not table.header:
        return after
    named = [c for c in after if (c.name or c.values) and c.name.lower() not in words.TOTALS]
    return [column for column in named if column.key not in words.REMARK_NAMES]


def _is_bare(table: Table) -> bool:
    """Whether the first column under a header holds entries like the others."""
    columns = _body(table, None)
    if len(table.rows) < 3 or not all(column.has_entries for column in columns):
        return False
    if all(column.has_marks for column in columns):
        return True
    return len(table.rows) == len(columns) and _is_symmetric([c.cells for c in columns], True)


def _holds_marks(body: list[Column]) -> bool:
    used = set().union(*(column.values for column in body))
    has_gaps = any(len(column.filled) < len(column.cells) for column in body)
    return bool(used) and (all(c.has_marks for c in body) or _is_one_sign(used, has_gaps))


def _is_one_sign(used: set[str], has_gaps: bool) -> bool:
    return has_gaps and len({value.lower() for value in used}) == 1 and len(min(used)) <= 2


def _holds_scores(table: Table, names: Column, body: list[Column]) -> bool:
    """Numbers under names: a grid of scores, or an edge list to numbered nodes?"""
    if not names.is_unique or len(table.rows) < 2 or body[0].key.startswith("unnamed"):
        return False
    stems = {words.stem(column.name) for column in body}
    if len(stems) == 1 and stems <= words.CHOICE_STEMS - words.THINGS | {"choice", "preference"}:
        return False  # "choice 1, choice 2" are partners
    first = body[0]
    no_node = first.kind != "integer" or len(first.filled) < len(first.cells)
    if _are_calendar(body) or (names.values <= {column.name for column in body} and len(body) > 2):
        return True
    if not names.key or names.key.startswith("unnamed"):
        if names.kind == "integer" and not no_node:  # a frame's index
            if len(body) < 4 or any(words.is_usual_name(column.name) for column in body):
                return False
            raise _grid_or_edges(table, "the rows are numbered", first, body[1])
        if len(body) > 2 or no_node:
            return True
        raise _grid_or_edges(table, "the rows have names", first, body[1])
    if (len(stems) == 1 and len(body) > 2) or (no_node and not words.is_usual_name(first.name)):
        return True
    if words.is_usual_name(first.name) and len(stems) > 1:
        return False
    if names.kind == "integer" and len(body) == 2:
        return False
    if len(body) > 2 and names.kind != "integer":
        if not any(words.is_usual_name(column.name) for column in body):
            return True
    elif words.is_usual_name(body[-1].name) and len(stems) > 1:
        return False
    raise _grid_or_edges(table, "each row has a name of its own, then numbers", names, first)


def _refuse_partial_grid(table: Table, names: Column, body: list[Column]) -> None:
    """Some columns are a grid's, or its entries are words that say neither yes nor no."""
    if len(table.rows) < 2 or not (names.is_unique or not names.name):
        return
    part = [column for column in body if column.has_marks and column.values]
    days = [column for column in body if _are_calendar([column])]
    if len(days) > 1 or (len(part) > 2 and names.is_unique):
        part = days if len(days) > 1 else part
    elif not names.name and names.kind == "text" and names.is_unique and len(body) > 2:
        part = body
    else:
        return
    chosen = f" --columns {names.index + 1},{part[0].index + 1}-{part[-1].index + 1}"
    readings = {
        "a grid in which every cell but an empty one or a no is an edge": "--layout grid"
        + chosen * (len(part) < len(body)),
        "an edge list": table.flag(names, body[0]),
    }
    raise AmbiguityError(f"the table is partly like a grid, from {part[0]} on", readings)


def _without_header(table: Table, request: Request) -> Layout | None:
    first, *body = columns = table.columns
    is_even = all(len(row) == table.width for row in table.rows)
    if not all(column.has_entries for column in body) or len(table.rows) < 2:
        return None
    if not first.has_entries:
        if not first.is_unique or not (is_even or not body[0].is_numeric):
            return None
        if _holds_marks(body) and (len(body) > 2 or not body[0].is_numeric):
            table.reasons.append("each row is a name, and then marks")
            return _layout(table, request, first, body)
        if len(body) > 2 or body[0].kind == "real":
            raise _grid_or_edges(table, "each row is a name, and then numbers", first, body[0])
        return None
    if not is_even and table.evidence.separator is not None:
        return None
    if all(column.has_marks for column in columns) and len(table.rows) * table.width > 6:
        table.reasons.append("every cell is a mark, such as 0 or 1")
        return _layout(table, request, None, columns)
    cells = [column.cells for column in columns]
    is_square = len(table.rows) <= table.width and table.total() == table.width
    if is_square and _is_symmetric(cells, zero_diagonal=table.width == 3):
        table.reasons.append("the numbers form a symmetric square")
        return _layout(table, request, None, columns)
    fractions = all(column.kind == "real" for column in columns)
    zeros = sum(words.number_in(cell) == 0 for column in cells[:2] for cell in column)
    if fractions and table.width > 3:
        table.reasons.append("every column has fractions, so none holds nodes")
        return _layout(table, request, None, columns)
    loops = sum(u == v for u, v in zip(*cells[:2], strict=True))
    is_sparse = zeros > len(table.rows) and loops > 1
    if fractions or (table.width > 3 and (is_square or is_sparse)) or _are_alike(columns):
        readings = {"an edge list": "--layout edges", **AS_GRID, **(AS_MATRIX if is_square else {})}
        if first.is_unique and not fractions:
            readings["an adjacency list"] = "--layout adjacency"
        raise AmbiguityError(f"the table is {table.width} columns of like numbers", readings)
    return None


def _are_alike(columns: list[Column]) -> bool:
    """Whether there are many, and nothing sets the first two apart from the rest."""
    tops = [max((words.number_in(x) or 0 for x in c.values), default=0) for c in columns]
    return len(columns) > 4 and max(tops) <= 2 * min(tops) and not columns[0].is_unique


def _layout(table: Table, request: Request, names: Column | None, body: list[Column]) -> Layout:
    if not body:
        raise LayoutError("a grid needs a column of entries")
    heads = [column.name for column in body]
    if table.header and (not all(heads) or len(set(heads)) < len(heads)):
        raise LayoutError("each column of a grid needs a name of its own", table.first_row - 1)
    used = set().union(*(column.lowered for column in body))
    if used & words.TICKS and used & words.CROSSES - words.NO:
        raise LayoutError("the grid has both ticks and crosses: empty the cells that mean no")
    kind = request.kind or _kind(table, request, names, body)
    if all(column.has_marks for column in body):
        entries = "marks"
    elif all(column.has_entries for column in body):
        entries = "scores"
        if request.weighted and kind == "grid":
            table.reasons.append("a score of 0 is an edge of that weight; an empty cell is none")
    else:
        entries = "any"
    return Layout(
        kind,
        table.header,
        table.width,
        exact_width=True,
        u=names.index if names else 0,
        whole_floats=names is not None and names.kind == "integer" and kind == "matrix",
        partners=tuple(column.index for column in body),
        labelled=names is not None,
        entries=entries,
    )


def _kind(table: Table, request: Request, names: Column | None, body: list[Column]) -> str:
    """Whether rows and columns are the same nodes."""
    if request.bipartite:
        return "grid"
    cells = [column.cells for column in body]
    if names is None:
        if len(table.rows) > len(body) or table.total() != len(body):
            return "grid"
    else:
        heads = {column.name for column in body if column.name}
        labels = [x for x in names.cells if x.lower() not in words.TOTALS]
        shared = len(heads.intersection(labels))
        if not shared and {x.lower() for x in labels} <= {head.lower() for head in heads}:
            raise LayoutError(
                "the rows have the names of the columns, but for capitals: spell them alike for an "
                "adjacency matrix, or pass --layout grid"
            )
        is_same = shared == len(labels) and (shared == len(heads) or not table.evidence.is_whole)
        if is_same and names.kind != "integer":
            table.reasons.append("the rows have the names of the columns")
            return "matrix"
        if not is_same and (names.kind == "integer" or 2 * shared < min(len(heads), len(labels))):
            return "grid"
        if not shared:
            return "grid"
        if not is_same:
            raise AmbiguityError("many rows have a column's name", AS_MATRIX | AS_GRID)
        by_name = {column.name: column.cells for column in body}
        cells = [by_name[label] for label in labels]
    if _is_symmetric(cells, False) or _is_triangle(cells):
        table.reasons.append("the entries are symmetric, or fill one triangle")
        return "matrix"
    raise AmbiguityError("the grid is square but not symmetric", AS_MATRIX | AS_GRID)


def _entries(cells: Sequence[Row]) -> list[list[object]]:
    """The leading square, with every way to say no as 0."""
    size = min(len(cells), len(cells[0]))
    return [[_entry(cell) for cell in column[:size]] for column in cells[:size]]


def _entry(cell: str) -> object:
    number = words.number_in(cell)
    return number if number is not None else cell.lower() not in words.NO


def _is_symmetric(cells: Sequence[Row], zero_diagonal: bool) -> bool:
    square = _entries(cells)
    if zero_diagonal and any(column[i] for i, column in enumerate(square)):
        return False
    return square == [list(row) for row in zip(*square, strict=True)]


def _is_triangle(cells: Sequence[Row]) -> bool:
    square = _entries(cells)
    above = any(any(column[: i + 1]) for i, column in enumerate(square))
    return not above or not any(any(column[i:]) for i, column in enumerate(square))


def _are_calendar(columns: list[Column]) -> bool:
    return all(
        re.split(r"[\W_]", c.name.lower())[0] in words.CALENDAR or words.DATE.fullmatch(c.name)
        for c in columns
    )


def _grid_or_edges(table: Table, doubt: str, u: Column, v: Column) -> AmbiguityError:
    readings = {**AS_GRID, "an edge list": table.flag(u, v)}
    if not table.header and v.kind == "integer":
        readings["an adjacency list"] = "--layout adjacency"
    return AmbiguityError(doubt, readings)
