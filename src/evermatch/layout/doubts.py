"""Tables that read as edges, but may well mean something else.

Edges in the usual order of columns are the common case. So a doubt is only noted, and it takes
cells that speak against that reading to refuse the table.
"""

from collections.abc import Mapping

from evermatch.layout import words
from evermatch.layout.choosing import named_ends
from evermatch.layout.evidence import (
    LIKE_NUMBERS,
    SAME_SCALE,
    TELLING_ROWS,
    Column,
    TableSample,
    are_alike,
    rows_of,
)
from evermatch.layout.model import AmbiguityError, Layout

TRUTHS = {"yes", "no", "true", "false"}
ENDS_PER_EDGE = 1.5
GAPS = 3
"""With so many ends for an edge, and ids so much higher than their count, rows are no edges."""


def doubt_ends(table: TableSample, roles: Mapping[str, Column], wants_weight: bool) -> None:
    """For ends that were taken because they come first."""
    u, v, weight = roles["u"], roles["v"], roles.get("weight")
    if named_ends(table.header) or not table.rows:
        return
    are_numbers = [c.seems_weight or c.is_numeric for c in (u, v)]
    if wants_weight and "op" not in roles and not table.evidence.is_live:
        if weight and are_numbers[1] and _are_two_options(u, v, weight):
            readings = {"a grid": "--layout grid", "an edge list": table.flag(u, v)}
            raise AmbiguityError(f"{v} and {weight} are named alike", readings)
        if u.is_quantity or v.is_quantity or all(are_numbers):
            _doubt_matrix(table, u, v, weight)
    if words.are_placeholders([u.name, v.name]) or (u.names_things and v.names_things):
        return
    others = table.beside([column for column in roles.values() if column is not weight])
    full = [c for c in others if c.may_be_end and c.kind in ("integer", "text") and c.is_full]
    rivals = [c for c in full if not (c.seems_weight or c.lowered <= TRUTHS)]
    is_plain = rivals == [weight] and list(filter(_is_headed, [u, v, *rivals])) == [u, v]
    if not rivals or is_plain:
        return
    rival = next((column for column in rivals if column.names_things), rivals[0])
    pair = sorted([v if v.names_things else u, rival], key=lambda column: column.index)
    if v.names_things and rival.names_things and (u.seems_weight or (wants_weight and not weight)):
        raise table.either(f"{u} may be no node", (u, v), pair)
    doubt = f"{u} and {v} were taken for the ends only because they come first"
    table.doubts[doubt] = f"if {rival} is one, name both, as in {table.flag(*pair)}"


def _are_two_options(u: Column, v: Column, weight: Column) -> bool:
    """As in "Name,Task 1,Task 2" and "Name,A,B", where no end is named like the weight."""
    are_alike_named = v.stem == weight.stem or words.are_letters([v.name, weight.name])
    is_apart = u.stem not in (v.stem, "node") and not words.are_placeholders([u.name, v.name])
    return are_alike_named and is_apart and not weight.is_measure


def _is_headed(column: Column) -> bool:
    return column.names_things or words.tokens(column.name)[-1:] == ["id"]


def _doubt_matrix(table: TableSample, u: Column, v: Column, weight: Column | None) -> None:
    """Where nothing sets ends that are numbers apart from the others, all may be a grid's."""
    first, ends, pairs = table.columns[0], u.values | v.values, rows_of(u, v)
    columns = [column for column in table.columns if not column.is_index]
    # What the headings say
    is_worded = not words.are_placeholders([u.name, v.name])
    is_series = is_worded and len({column.stem for column in columns}) == 1
    is_known = any(c.has_usual_name or c.is_measure or _is_headed(c) for c in columns)
    is_open = all(c.has_weights for c in columns) and (is_series or not (is_worded and is_known))
    # What makes the cells unlike ids
    fractions = u.is_quantity + v.is_quantity
    are_signed = sum(cell.startswith("-") for cell in ends) > 1
    are_apart = len(ends) >= ENDS_PER_EDGE * len(pairs) and max(u.top, v.top) > GAPS * len(ends)
    is_odd = len(pairs) > 1 and (are_apart or are_signed or len(set(pairs)) < len(pairs))
    is_alike = len(pairs) > 1 and are_alike(columns, LIKE_NUMBERS if columns[3:] else SAME_SCALE)

    if fractions == 2 or (len(columns) > 2 and (fractions or (is_series and u.names_things))):
        is_plain = is_open or (fractions == 2 and not (weight and weight.key == "weight"))
    elif len(columns) > 3:
        is_plain = is_open and is_alike and all(column.kind != "real" for column in columns)
    else:  # typed columns are edges more often than a text is
        is_telling = are_signed or (are_apart and bool(weight) and (is_worded or len(pairs) > 2))
        is_plain = is_open and is_alike and is_telling and not table.evidence.has_names
    if is_plain:
        readings = {"a grid": "--layout grid", "an edge list": "--layout edges"}
        raise AmbiguityError(f"the table is {len(columns)} columns of like numbers", readings)

    is_square, has_loops = len(columns) == len(pairs), any(a == b for a, b in pairs)
    is_bare = not table.header and (is_square or (is_alike and has_loops))
    may_be_matrix = is_bare or (is_alike and is_worded) or (is_odd and (is_alike or is_square))
    are_headed = _is_headed(u) and _is_headed(v)
    has_row_names = first.index < u.index and first.is_unique and not are_headed
    is_hinted = is_odd or fractions or first.rises or not weight
    are_scores = u.name.isdigit() or (is_worded and is_hinted)
    if (is_open and may_be_matrix) or (has_row_names and are_scores):
        table.doubts[f"{u} and {v} were read as ends, not as scores"] = "see --layout grid"


def shared_ids(table: TableSample, layout: Layout) -> str:
    """The doubt, if paper 1 and reviewer 1 would become one node."""
    if not table.header or layout.kind not in ("edges", "events", "partners"):
        return ""
    u, v = table.columns[layout.u], table.columns[(*layout.partners, layout.v)[0]]
    shared = u.values & v.values if u.kind == v.kind == "integer" else set()
    if not shared or len(shared) + len(table.rows) < TELLING_ROWS or _are_one_kind(u, v):
        return ""
    doubt, things = f"{u} and {v} share ids, such as {min(shared)}", u.names_things + v.names_things
    if things == 2 or any(a == b for a, b in rows_of(u, v)):
        return doubt
    if layout.weight is not None:
        rated = {(a, b): x for a, b, x in rows_of(u, v, table.columns[layout.weight])}
        overwrites = any(rated.get((b, a), x) != x for (a, b), x in rated.items())
        if things or (overwrites and layout.kind == "edges"):
            return doubt
    table.doubts[f"{doubt}, and were read as one set of nodes"] = "see --bipartite"
    return ""


def _are_one_kind(u: Column, v: Column) -> bool:
    """As in "home,away", "a,b", "caller,callee" and "user,other user"."""
    first, second = (set(words.tokens(column.name)) - {"id"} for column in (u, v))
    if first & second or (first | second) & words.ONE_KIND or named_ends([u.name, v.name]):
        return True
    is_short = max(len(u.key), len(v.key)) <= 2 or "id" in (u.key, v.key)
    return is_short or u.stem == v.stem or u.key[:3] == v.key[:3] or u.key in v.key
