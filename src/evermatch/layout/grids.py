"""Grids of marks or scores, and adjacency matrices."""

from itertools import pairwise

from evermatch.layout import forms, margins, words
from evermatch.layout import grid_parts as parts
from evermatch.layout.choosing import listed_columns, named_ends
from evermatch.layout.evidence import (
    LIKE_NUMBERS,
    MOST_BID_WORDS,
    TELLING_ROWS,
    Column,
    TableSample,
    are_alike,
    is_run,
    recur_in_a_row,
    rows_of,
)
from evermatch.layout.model import AmbiguityError, Layout, LayoutError, Request
from evermatch.layout.squares import AS_GRID, AS_MATRIX, grid_or_matrix, is_symmetric

LIMITS_IGNORED = "holds limits, which were not applied; see --left-capacity and --right-capacity"


def as_requested(table: TableSample, request: Request) -> Layout:
    table = margins.without_margins(table)
    first, body = table.columns[0], []
    if request.columns:
        listed = listed_columns(request.columns.removeprefix("_,"), table.header)
        if max(listed) >= table.width:
            raise LayoutError(f"--columns goes beyond the table's {table.width} columns")
        body = [table.columns[c] for c in listed]
        names = None if request.columns.startswith("_,") else body.pop(0)
    elif (names := parts.row_names(table, request)) is first:
        if not table.header:
            names = None if first.has_entries or first.has_weights else first
        elif _is_bare(table) or parts.starts_with_scores(table):
            names = None
    return _layout(table, request, names, body or parts.entry_columns(table, names))


def recognise(table: TableSample, request: Request) -> Layout | None:
    """None if the table is no grid."""
    if table.width < 3 or not table.rows or table.evidence.is_live or named_ends(table.header):
        return None
    if forms.choice_columns(table):
        return None
    if not table.header:
        first = table.columns[0]
        names = None if first.has_entries or (request.weighted and first.has_weights) else first
        reason = _why_grid_without_header(table, request, names)
    elif _is_bare(table := margins.without_margins(table)):
        names, reason = None, "every cell under the header is an entry, and none names its row"
    else:
        names = parts.row_names(table, request)
        reason = _why_grid(table, request, names)
    if not reason:
        return None
    table.reasons.append(reason)
    body = parts.entry_columns(table, names) if table.header else table.columns[bool(names) :]
    return _layout(table, request, names, body)


def with_grid_reading(error: AmbiguityError, table: TableSample) -> AmbiguityError:
    """Whatever else is unclear about a table with several columns of weights, it may be a grid."""
    first, *rest = table.columns
    entries = [column for column in rest if column.has_entries or column.has_weights]
    is_possible = first.is_unique or (first.has_weights and entries == rest)
    is_offered = "--layout grid" in str(error)
    if len(entries) < 2 or table.evidence.is_live or is_offered or not is_possible:
        return error
    flags = "--layout grid" if entries == rest else parts.grid_flags(first, entries)
    return AmbiguityError(error.doubt, error.readings | {"a grid": flags}, error.row)


def _is_bare(table: TableSample) -> bool:
    """Whether the first column under a header holds marks like the others, or fills a square."""
    first = table.columns[0]
    if len(table.rows) < 3 or not (first.name and first.has_entries):
        return False
    if first not in (columns := parts.entry_columns(table, None)):
        return False
    if all(column.has_marks for column in columns):
        return True
    is_square = len(table.rows) == len(columns) and all(c.has_entries for c in columns)
    return is_square and is_symmetric([column.cells for column in columns], True)


def _why_grid(table: TableSample, request: Request, names: Column) -> str:
    """For a table with a header. "" if it is no grid."""
    body = parts.entry_columns(table, names)
    if len(body) > 1 and body == forms.option_columns(table) and names not in body:
        return f"a question has a column for each option, and {names} says who"
    weights = [column for column in body if column.has_weight_word]
    has_roles = any(c.role and len(c.key) > 1 for c in body) or 0 < len(weights) < len(body)
    if len(body) < 2 or (has_roles and len(body) < 4) or names.role == "op" or names.is_explained:
        return ""
    if _holds_marks(body):
        if len(body) > 2 or not (body[0].is_numeric and body[0].names_things):
            return "every cell beside the first column is a mark, or empty"
        if names.is_unique:
            raise _grid_or_edges(table, "the last two columns hold only 0 and 1", names, body[0])
    elif all(column.has_entries for column in body) or _has_stray_words(body, request):
        last_row = table.evidence.rows[-1]
        has_margin = table.rows[-1] is not last_row and all(last_row)
        is_evident = names.is_unique and (has_margin or all(c.is_explained for c in body))
        if is_evident or _holds_scores(table, request, names, body):
            return "each row has a name of its own, and numbers under the other names"
    elif _holds_bids(names, body) and (request.weighted or not parts.are_calendar(body)):
        return "each row has a name of its own, and the other cells share few words"
    else:
        _refuse_partial_grid(table, names, body)
    return ""


def _holds_marks(body: list[Column]) -> bool:
    """Words for yes and no, or one short sign among empty cells."""
    used = set().union(*(column.lowered for column in body))
    is_one_sign = len(used) == 1 and len(min(used)) <= 2 and not all(c.is_full for c in body)
    return is_one_sign or (bool(used) and all(column.has_marks for column in body))


def _has_stray_words(body: list[Column], request: Request) -> bool:
    """Whether these are scores but for some cells, which will be refused by name."""
    if not request.weighted:
        return len(body) > 2 and all(c.has_entries or c.has_weights for c in body)
    scored = {c for c in body if c.has_entries or (c.seems_weight and not c.holds_bids)}
    if len(body) == 2:
        return len(scored) == 2
    has_some = all(c in scored or any(map(words.is_weight, c.values)) for c in body)
    return has_some and 2 * len(scored) >= len(body)


def _holds_bids(names: Column, body: list[Column]) -> bool:
    """Whether the cells are words such as yes and maybe."""
    used = set().union(*(column.lowered for column in body))
    if not names.is_mostly_unique or used & names.lowered or not 1 < len(used) <= MOST_BID_WORDS:
        return False
    neighbours = pairwise([*body, body[0]])
    share = all(c.lowered & (d.lowered | words.BIDS) for c, d in neighbours if c.values)
    recur = len(body) > 2 and recur_in_a_row(body)
    return (recur and len(used) < len(body)) or (share and (recur or len(used & words.BIDS) > 1))


def _holds_scores(table: TableSample, request: Request, names: Column, body: list[Column]) -> bool:
    """Numbers under names: a grid of scores, or an edge list to numbered nodes?"""
    # As edges, a wide table would have several weights.
    is_wide = request.weighted and sum(not column.has_marks for column in body) > 2
    is_telling = parts.tells_rows_apart(table, names) if is_wide else names.is_unique
    if not is_telling or len(table.rows) < 2 or _is_edge_list(names, body):
        return False
    is_like_next = names.is_numeric and bool(names.stem) and names.stem == body[0].stem
    if request.weighted and names.name and (names.is_quantity or is_like_next):
        return False  # the first column is no different from the others
    first, last = body[0], body[-1]
    is_series = len({column.stem for column in body}) == 1
    may_be_ids = first.kind == "integer" and first.is_full
    if parts.are_calendar(body) or (
        names.values <= {column.name for column in body} and len(body) > 2
    ):
        return True
    if names.is_unnamed:  # as a frame's index is
        if not may_be_ids or (names.kind != "integer" and len(body) > 2):
            return True
        if names.kind == "integer" and (len(body) < 4 or any(c.has_usual_name for c in body)):
            return False
        raise _grid_or_edges(table, f"{names} may name the rows", *body[:2])
    if is_series and (len(body) > 2 or first.kind != "integer"):
        return True
    is_timed = any(column.role == "time" for column in table.columns)
    if len(body) == 2 and may_be_ids and (is_timed or names.kind == "integer"):
        return False
    if first.has_usual_name and not is_series:
        are_nodes = all(c.names_things and not c.has_weight_word for c in body)
        if not (request.weighted and names.kind == "text" and are_nodes):
            return False
    elif not may_be_ids and not first.has_usual_name:
        if not (len(body) == 2 and first.is_quantity and _holds_ids(last)):
            return True
        first = last
    elif len(body) > 2 and (names.kind != "integer" or (is_wide and _has_row_ids(table, body))):
        if not any(column.has_usual_name for column in body):
            return True
    elif last.has_usual_name and not is_series:
        return False
    raise _grid_or_edges(table, "each row has a name of its own, then numbers", names, first)


def _holds_ids(column: Column) -> bool:
    return column.kind == "integer" and forms.detail_in(column.name) in forms.NAMING


def _has_row_ids(table: TableSample, body: list[Column]) -> bool:
    is_one_kind = len({column.kind for column in body}) == 1 and are_alike(body, LIKE_NUMBERS)
    return is_one_kind and bool(parts.heads_ids(table))


def _is_edge_list(names: Column, body: list[Column]) -> bool:
    """Whether the headings, or the order and the spelling of the columns, speak against a grid."""
    first, second, *others = body
    stems = {column.stem for column in body}
    choices = words.CHOICE_STEMS - words.THINGS | {"choice", "preference"}
    are_choices = len(stems) == 1 and stems <= choices and first.kind == "integer"
    surround_names = first.index < names.index < body[-1].index and len(body) <= 3
    if are_choices or surround_names or first.key.startswith("unnamed"):
        return True
    is_weight = names.is_numeric and names.is_measure
    if others:
        return is_weight and len(stems) > 1 and _holds_ids(first) and _holds_ids(second)
    has_numbered_ends = bool(names.name) and names.stem == first.stem
    has_id = "integer" in (first.kind, second.kind)
    amounts = (c for c in body if c.kind == "text" and c.is_quantity and c.has_entries)
    has_amount = any(not any(map(str.isdigit, column.values)) for column in amounts)
    has_weight_first = is_weight and all(c.is_full and not c.is_quantity for c in body)
    return has_weight_first or has_numbered_ends or (has_id and has_amount and len(stems) > 1)


def _refuse_partial_grid(table: TableSample, names: Column, body: list[Column]) -> None:
    """Some columns are a grid's, or its entries are words that say neither yes nor no."""
    if len(table.rows) < 2 or not (names.is_unique or not names.name):
        return
    part = [column for column in body if column.has_marks and column.values]
    days = [column for column in body if parts.are_calendar([column])]
    if len(days) > 1 or (len(part) > 2 and names.is_unique):
        part = days if len(days) > 1 else part
    elif not names.name and names.kind == "text" and names.is_unique and len(body) > 2:
        part = body
    else:
        return
    as_grid = parts.grid_flags(names, part) if len(part) < len(body) else "--layout grid"
    readings = {
        "a grid in which every cell but an empty one or a no is an edge": as_grid,
        "an edge list": table.flag(names, body[0]),
    }
    raise AmbiguityError(f"the table is partly like a grid, from {part[0]} on", readings)


def _why_grid_without_header(table: TableSample, request: Request, names: Column | None) -> str:
    first, *body = columns = table.columns
    are_entries = all(c.has_entries or (request.weighted and c.has_weights) for c in body)
    is_even = all(len(row) == table.width for row in table.rows)
    if not are_entries or len(table.rows) < 2:
        return ""
    if names:
        if not names.is_unique or (body[0].is_numeric and not is_even):
            return ""
        if _holds_marks(body) and (len(body) > 2 or not body[0].is_numeric):
            return "each row is a name, and then marks"
        if len(body) > 2 or body[0].is_quantity:
            raise _grid_or_edges(table, "each row is a name, and then numbers", names, body[0])
        return ""
    if not is_even and table.evidence.separator is not None:
        return ""
    if all(column.has_marks for column in columns) and len(table.rows) * table.width > 6:
        return "every cell is a mark, such as 0 or 1"
    cells = [column.cells for column in columns]
    is_square = len(table.rows) <= table.width and table.total() == table.width
    if is_square and is_symmetric(cells, zero_diagonal=table.width == 3):
        return "the numbers form a symmetric square"
    fractions = all(column.kind == "real" for column in columns)
    if fractions and table.width > 3:
        return "every column has fractions, so none holds nodes"
    zeros = sum(words.number_in(cell) == 0 for column in cells[:2] for cell in column)
    loops = sum(u == v for u, v in zip(*cells[:2], strict=True))
    is_sparse = zeros > len(table.rows) and loops > 1
    is_alike = table.width > 4 and are_alike(columns, 2) and not first.is_unique
    if fractions or (table.width > 3 and (is_square or is_sparse)) or is_alike:
        readings = {"an edge list": "--layout edges", **AS_GRID, **(AS_MATRIX if is_square else {})}
        if first.is_unique and not fractions:
            readings["an adjacency list"] = "--layout adjacency"
        raise AmbiguityError(f"the table is {table.width} columns of like numbers", readings)
    return ""


def _layout(
    table: TableSample, request: Request, names: Column | None, body: list[Column]
) -> Layout:
    if not body:
        raise LayoutError("a grid needs a column of entries")
    heads = [column.name for column in body]
    if table.header and (not all(heads) or len(set(heads)) < len(heads)):
        raise LayoutError("each column of a grid needs a name of its own", table.first_row - 1)
    entries = _entries_of(request, body)
    if names and entries == "scores" and not request.columns:
        known = words.BIDS | words.NO
        scored = [c for c in body if c.lowered & known or any(map(words.is_weight, c.values))]
        details = [c for c in body if len(c.values) > 1 and c not in scored]
        if details and any(column.is_numeric or column.is_quantity for column in scored):
            flags = parts.grid_flags(names, [column for column in body if column not in details])
            raise LayoutError(f"{details[0]} has no numbers: leave it out ({flags}); see --values")
    kind = request.kind or grid_or_matrix(table, request, names, body)
    if entries == "scores" and request.weighted and (kind == "grid" or request.zero_is_edge):
        table.reasons.append("a score of 0 is an edge of that weight; an empty cell is none")
    for column in table.beside(body):
        if column is not names and words.margin_kind(column.name, column.filled) == "limits":
            table.notes.append(f"the column {column} {LIMITS_IGNORED}")
    if kind == "grid" and names and table.header and entries == "scores" and not request.columns:
        margins.doubt_margins(table, names, body)
        if not request.kind:
            _doubt_ids(table, names, body)
    are_ranks = any(words.without_unit(cell)[1] == "rank" for cell in body[0].values)
    question = heads[0].partition("[")[0] if "[" in heads[0] else names.name if names else ""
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
        weight_kind="rank" if are_ranks else words.weight_kind(question),
    )


def _doubt_ids(table: TableSample, names: Column, body: list[Column]) -> None:
    """Integers that were taken for ids but are like the scores, or the other way round."""
    are_ids = names.counts_up or parts.heads_ids(table) or parts.heads_series(table)
    if names.is_numeric and not (are_ids or parts.stands_apart(table, LIKE_NUMBERS)):
        way_out = f"if it holds scores, pass --layout grid --columns _,1-{table.width}"
        table.doubts[f"{names} was read as ids"] = way_out
    if not all(column.kind == "integer" for column in body[:2]):
        return
    doubt, pairs = f"the numbers under {body[0]} were read as scores", rows_of(*body[:2])
    all_pairs = len(body[0].values) * len(body[1].values)
    used = set().union(*(column.values for column in body))
    are_few = 2 * len(used) <= len(pairs) * len(body) and body[0].top > len(body)  # and no ranks
    if (are_few or all(c.stem in words.CHOICE_STEMS for c in body)) and not recur_in_a_row(body):
        table.doubts[doubt] = "if they are partners, pass --layout partners"
    elif len(set(pairs)) == len(pairs) >= max(TELLING_ROWS, all_pairs / 2):
        table.doubts[doubt] = f"if they are ends, pass {table.flag(*body[:2])}"


def _entries_of(request: Request, body: list[Column]) -> str:
    """See `Layout.entries`."""
    used = set().union(*(column.lowered for column in body))
    if used & words.TICKS and used & words.CROSSES - words.NO:
        raise LayoutError("the grid has both ticks and crosses: empty the cells that mean no")
    if request.weighted and request.values:
        return "scores"
    if all(column.has_marks for column in body):
        if request.low_wins and {words.number_in(cell) for cell in used} >= {0, 1}:
            readings = {"a cost": "--values 0=0", "no pair": "--values 0=never"}
            raise AmbiguityError("the grid holds only 0 and 1, and a 0 is unclear", readings)
        return "marks"
    if all(column.has_entries for column in body):
        return "scores"
    # Unless some cell says no in a known way, one of the unknown words may.
    has_gaps = bool(used & words.NO) or not all(column.is_full for column in body)
    is_told = request.kind and not request.weighted and (has_gaps or len(used) != 2)
    return "any" if is_told or _holds_marks(body) else "scores"


def _grid_or_edges(table: TableSample, doubt: str, u: Column, v: Column) -> AmbiguityError:
    readings = {**AS_GRID, "an edge list": table.flag(u, v)}
    if table.header and u.index == 0 and u.is_numeric:
        readings["a grid without names of rows"] = f"--layout grid --columns _,1-{table.width}"
    if not table.header and is_run(table.rows[0][1:]):
        readings["a grid under a header"] = "--layout grid --header"
    if not table.header and v.kind == "integer":
        readings["an adjacency list"] = "--layout adjacency"
    return AmbiguityError(doubt, readings)
