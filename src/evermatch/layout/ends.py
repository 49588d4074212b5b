"""Which two columns are the ends of an edge, where neither a flag nor their names say so."""

import re
from collections.abc import Sequence
from itertools import combinations

from evermatch.layout import forms, words
from evermatch.layout.evidence import SHARED, TELLING_ROWS, Column, TableSample, are_alike, rows_of
from evermatch.layout.model import BLANKS, AmbiguityError, LayoutError


def possible(table: TableSample, free: list[Column], needed: int, is_told: bool) -> list[Column]:
    """Those that can hold nodes. Each test is waived if it would leave too few."""
    if len(free) < needed:
        raise LayoutError("two columns are needed for the ends of an edge")
    if len(kept := [column for column in free if column.role != "op"]) >= needed:
        free = kept
    if len(free) > needed:
        free = without_row_numbers(table, free, is_told)
    kept = [c for c in free if not (c.is_measure or (c.has_header and _is_no_node(c)))]
    if len(kept) > 2:  # the second part of a name goes with the first
        parts = forms.parts_of_name(table.header, kept[0].index)
        kept = [column for column in kept if column is kept[0] or column.index not in parts]
    return kept if len(kept) >= needed else free


def _is_no_node(column: Column) -> bool:
    has_units = column.kind == "text" and column.has_weights and column.has_entries
    is_stamp = column.kind == "date" and not words.STAMPS.isdisjoint(words.tokens(column.name))
    return not column.name or is_stamp or (has_units and not column.names_things)


def without_row_numbers(
    table: TableSample, columns: Sequence[Column], is_told: bool
) -> list[Column]:
    """The columns but those at the front that only tell the rows apart."""
    first, *rest = columns
    nodes = [c for c in rest if not c.is_measure and c.kind != "real" and (c.name or c.values)]
    if len(rest) < 2 or not _numbers_rows(table, first, nodes, is_told):
        return list(columns)
    if (reason := f"{first} only numbers the rows") not in table.reasons:
        table.reasons.append(reason)
    return without_row_numbers(table, rest, is_told)


def _numbers_rows(table: TableSample, first: Column, nodes: list[Column], is_told: bool) -> bool:
    if first.key == "row" and nodes and nodes[0].key in ("col", "column"):
        return False
    if first.is_index:
        return True
    if len(nodes) < 2 or not first.is_unique:
        return False
    u, v = nodes[:2]
    are_names = u.kind == v.kind == "text" and not {u.key, v.key} <= words.NAME_PARTS
    if first.is_record_name:
        is_pair = u.stem == v.stem or u.overlap(v) >= SHARED or (u.names_things and v.names_things)
        is_node = first.overlap(u) >= SHARED and u.kind == "text"
        if not is_node and (are_names or is_pair):
            return True
        if v.kind == "date" and not v.names_things:
            return False
    elif not first.counts_up or len(table.rows) < 3:
        return False
    elif not table.header and are_names and first.cells[0] in ("0", "1"):
        table.doubts[f"{first} was read as row numbers"] = f"see {table.flag(first, u)}"
        return True
    elif first.names_things or not (are_names or _are_like_ids(table, u, v)):
        return False
    if is_told:
        return False
    readings = {"an end": table.flag(first, u), "a row number": table.flag(u, v)}
    raise AmbiguityError(f"{first} is different in each row", readings)


def _are_like_ids(table: TableSample, u: Column, v: Column) -> bool:
    """Whether two columns of integers look like two draws from one set of nodes."""
    if not u.kind == v.kind == "integer" or min(len(u.values), len(v.values)) < TELLING_ROWS:
        return False
    is_alike = min(u.top, v.top) > 9 and are_alike([u, v], 1.5)
    is_one_set = u.overlap(v) >= 0.5 or len(u.values) > 100
    return is_alike and is_one_set and table.evidence.separator != BLANKS


def likeliest(table: TableSample, free: list[Column]) -> list[Column]:
    """The first two, unless the cells show better ones, or show that these may be wrong."""
    first, second, *others = free
    if first.filled and all(x[0] in "([{" and not re.search(r"[)\]}]", x) for x in first.filled):
        raise LayoutError("the cells are pieces of one expression: write an edge on each line")
    if not others or not table.rows:
        return free
    third = others[0]
    if _describes(first, second) and (third.kind in ("text", "date") or third.names_things):
        raise table.either(f"{second} may describe {first}", free[:2], [first, third])
    if len(table.rows) < 2:
        return free
    are_entries = first.has_marks and second.has_marks and len(table.rows) >= TELLING_ROWS
    if table.header and (are_entries or first.kind == second.kind == "real"):
        readings = {"a grid": "--layout grid", "an edge list": table.flag(first, second)}
        raise AmbiguityError(f"{first} and {second} hold marks or scores", readings)
    is_relation = second.kind == "text" and first.kind == third.kind != "date"
    is_constant = len(second.values) == 1 < min(len(first.values), len(third.values))
    if is_relation and is_constant and (not table.header or first.overlap(third)):
        table.reasons.append(f"{second} is the same in every row")
        return [first, third]
    if first.kind in ("real", "date") and second.kind == third.kind in ("text", "integer"):
        if second.overlap(third) >= SHARED and (second.kind == "text" or first.kind == "real"):
            table.reasons.append(f"{second} and {third} share their nodes")
            return [second, third]
        if not first.names_things and (not table.header or third.kind == "text"):
            raise table.either(f"{first} may be no node", free[:2], [second, third])
    if second.kind == "real" and first.kind == third.kind != "real":
        raise table.either(f"{second} has fractions", free[:2], [first, third])
    are_one_set = len(third.values) > 3 and first.overlap(third) >= SHARED
    has_address = third.names_things and forms.detail_in(second.name) == "e-mail"
    if has_address or (third.kind == "text" and not third.filled[0].startswith("{")):
        _refuse_other_pairs(table, free[:4])
    elif is_relation and are_one_set and not (table.header or first.is_unique):
        raise table.either(f"{first} and {third} share nodes", free[:2], [first, third])
    return free


def _describes(first: Column, second: Column) -> bool:
    """As in "student id,student name", or "first name,last name"."""
    is_id = first.key in words.NAME_PARTS or re.search(r"(?i)(id|no|number)$", first.name)
    has_same_noun = any(second.key == first.key + part for part in words.NAME_PARTS)
    return has_same_noun or bool(is_id and second.key in words.NAME_PARTS)


def _refuse_other_pairs(table: TableSample, columns: list[Column]) -> None:
    """A third column of text: a remark about the edge, or a node?"""
    first, second, third = columns[:3]
    pairs = set(rows_of(first, second))
    is_one_name = len(pairs) == len(first.values) == len(second.values) and second.kind == "text"
    if table.evidence.separator == BLANKS and not table.header and first.kind == "text":
        is_wordy = len(columns) > 3 and columns[3].kind == "text" and not first.overlap(second)
        is_uneven = any(len(row) < table.width for row in table.rows)
        # A word always follows the same one, as "Hall" does "Main", and both recur.
        is_fixed = 1 < len(set(rows_of(second, third))) == len(third.values) <= len(third.cells) / 2
        if is_one_name or is_wordy or is_uneven or is_fixed:
            readings = {
                "an edge and remarks": "--columns 1,2",
                "an adjacency list": "--layout adjacency",
                "two names with spaces": "quote them, or put a comma or tab between them",
            }
            raise AmbiguityError(f"a row has {table.width} words", readings, table.first_row)
    if is_one_name and len(pairs) < len(first.cells) and not first.overlap(second):
        raise table.either(f"{second} goes with {first}", columns[:2], [first, third])
    if first.overlap(second) >= SHARED and first.names_things and second.names_things:
        return  # as in "home,away,winner"
    for a, b in combinations(columns, 2):
        shared = len(a.values & b.values)
        if b.index > second.index and a.kind == "text" and a.overlap(b) >= SHARED and shared > 1:
            if a.index > second.index and (first.overlap(second) or len(a.values) < 4):
                continue  # two properties of the same kind
            readings = {
                "edges between the first two": table.flag(first, second),
                "edges between those": table.flag(a, b),
                "several partners in a row": "--layout partners",
            }
            raise AmbiguityError(f"{a} and {b} share names", readings)
