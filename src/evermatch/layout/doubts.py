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
    u, v = roles["u"], roles["v"]
    if named_ends(table.header) or not table.rows:
        return
    if wants_weight and "op" not in roles and not table.evidence.is_live:
        _doubt_scores(table, u, v, roles.get("weight"))
    if words.are_placeholders([u.name, v.name]) or (u.names_things and v.names_things):
        return
    others = table.beside([column for role, column in roles.items() if role != "weight"])
    full = [c for c in others if c.may_be_end and c.kind in ("integer", "text") and c.is_full]
    if not (rivals := [c for c in full if not (c.seems_weight or c.lowered <= TRUTHS)]):
        return
    rival = next((column for column in rivals if column.names_things), rivals[0])
    pair = sorted([v if v.names_things else u, rival], key=lambda column: column.index)
    may_be_weight = u.seems_weight or (wants_weight and "weight" not in roles)
    if v.names_things and rival.names_things and may_be_weight:
        raise table.either(f"{u} may be no node", (u, v), pair)
    doubt = f"{u} and {v} were taken for the ends only because they come first"
    table.doubts[doubt] = f"if {rival} is one, name both, as in {table.flag(*pair)}"


def _doubt_scores(table: TableSample, u: Column, v: Column, weight: Column | None) -> None:
    """Where nothing sets ends that are numbers apart from the others, all may be a grid's."""
    if not (u.is_quantity or v.is_quantity or all(c.has_weights or c.seems_weight for c in (u, v))):
        return
    first, ends, pairs = table.columns[0], u.values | v.values, rows_of(u, v)
    are_apart = len(ends) >= ENDS_PER_EDGE * len(pairs) and max(u.top, v.top) > GAPS * len(ends)
    are_signed = sum(cell.startswith("-") for cell in ends) > 1
    is_odd = len(pairs) > 1 and (are_apart or are_signed or len(set(pairs)) < len(pairs))
    is_worded = not words.are_placeholders([u.name, v.name])
    are_named = u.names_things and v.names_things
    are_unlike_ids = is_odd or u.is_quantity or v.is_quantity or first.rises or not weight
    may_be_nodes = u.name.isdigit() or (is_worded and are_unlike_ids)
    if first.index < u.index and first.is_unique and may_be_nodes and not are_named:
        table.doubts[f"{u} and {v} were read as ends, not as scores"] = "see --layout grid"
    columns = [column for column in table.columns if not column.is_index]
    is_series = is_worded and len({column.stem for column in columns}) == 1
    is_named = is_worded and any(c.has_usual_name or c.is_measure for c in columns)
    if (is_named and not is_series) or not all(c.has_weights for c in columns):
        return
    is_alike = len(pairs) > 1 and are_alike(columns, SAME_SCALE)
    is_telling = are_signed or (are_apart and len(columns) == 3 and (is_worded or len(pairs) > 2))
    is_wide = len(columns) > 3 and all(column.kind != "real" for column in columns)
    if (
        (len(columns) > 2 and (u.is_quantity or v.is_quantity or (is_series and u.names_things)))
        or (is_wide and len(pairs) > 1 and are_alike(columns, LIKE_NUMBERS))
        or (is_alike and is_telling and not table.evidence.has_names)
    ):
        readings = {"a grid": "--layout grid", "an edge list": "--layout edges"}
        raise AmbiguityError(f"the table is {len(columns)} columns of like numbers", readings)
    is_square, has_loops = len(columns) == len(pairs), any(a == b for a, b in pairs)
    if (is_alike and (is_worded or is_odd or (has_loops and not table.header))) or (
        is_square and (is_odd or not table.header)
    ):
        table.doubts[f"{len(columns)} columns of numbers were read as edges"] = "see --layout grid"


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
    is_short = min(len(u.key), len(v.key)) <= 2
    return is_short or u.stem == v.stem or u.key[:3] == v.key[:3] or u.key in v.key
