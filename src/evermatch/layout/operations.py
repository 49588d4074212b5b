"""Find the column that says whether a row adds or removes its edge."""

import shlex
from collections.abc import Sequence

from evermatch.layout import words
from evermatch.layout.evidence import Column, TableSample, rows_of
from evermatch.layout.model import AmbiguityError, LayoutError, Request

SIGNS = {"+", "-", "+1"}
SPELLINGS = words.ADDING | words.REMOVING
MOST_VERBS = 6
"""A column with more different words than this holds names."""
HITS_PER_MISS = 4
"""A log may remove an edge that is not there, but seldom."""
AS_ENDS = "the first two columns were read as the ends; see --layout events and --format sequence"
AS_EDGES = {"a property of the edge": "--layout edges"}


def holds_operations(column: Column, own_words: Sequence[str] = ()) -> bool:
    """Whether its words leave no doubt, whatever the column is called."""
    used = column.lowered
    # A sign after the ends is as likely a weight, so only words count there.
    verbs = words.VERBS.union(own_words, SIGNS if column.index == 0 else ())
    are_most = 2 * sum(cell.lower() in verbs for cell in column.cells) >= len(column.cells)
    has_both = len(used) <= MOST_VERBS and used & words.ADDING_VERBS and used & words.REMOVING_VERBS
    is_named = column.key in words.EVENT_NAMES and used <= SPELLINGS
    return bool(used and (are_most or has_both or is_named))


def by_content(table: TableSample, free: Sequence[Column], request: Request) -> Column | None:
    for column in free:
        if holds_operations(column, request.operations):
            example = words.shown(column.filled[0])
            table.reasons.append(f"{column} holds operations, such as {example}")
            return column
    if request.kind == "events":
        spelt = (column for column in free if column.lowered and column.lowered <= SPELLINGS)
        return next(spelt, None)
    return None


def refuse_unknown(column: Column) -> None:
    """A log starts by adding, so of two unknown words the first is likely to say so."""
    if len(column.lowered) == 2 and column.kind == "text" and not column.lowered & SPELLINGS:
        both = shlex.quote(",".join(dict.fromkeys(map(str.lower, column.filled))))
        raise LayoutError(f"unknown operation in {column}; name both, as in (--operations {both})")


def leading(table: TableSample, free: Sequence[Column]) -> Column | None:
    """A first column of two values, such as 1 and 0, before two more: operations, or nodes?"""
    first, u, v = free[:3]
    if first.names_things or first.key in words.ROLE_OF or v.kind == "real":
        return None
    if v.index > u.index + 1 and len(set(rows_of(u, v))) == len(u.values):
        return None  # after the weight comes a property of the second end
    if not first.values or not first.values <= {"1", "0", "-1", "+1"}:
        return by_effect(table, u, v, [first])
    if _undoes(first, u, v) or (u.kind == v.kind == "text" and u.overlap(v) and not first.name):
        table.reasons.append("the first column is 1 for a new edge, and 0 for one that was there")
        return first
    has_hits = len(first.values) == 1 or _effects(first, u, v)[0] > 0
    removes_nothing = first.cells[0] != "1" or not has_hits
    if table.header or len(table.rows) < 4 or u.kind != v.kind or removes_nothing:
        if not table.header and table.width == 3:
            table.notes.append(AS_ENDS)
        return None
    pairs = set(zip(first.cells, u.cells, strict=True))
    if table.evidence.is_whole or len(pairs) < len(first.cells):
        readings = {"an operation": "--layout events", "an end": "--layout edges"}
        raise AmbiguityError("the first column holds only 1 or 0", readings)
    table.notes.append(AS_ENDS)
    return None


def by_effect(table: TableSample, u: Column, v: Column, others: Sequence[Column]) -> Column | None:
    """A column of two values, of which the second comes only for edges that the first brought."""
    for column in others:
        used = column.lowered
        if column.role == "weight" or not column.filled:
            continue
        chosen = table.flag(column, role="op")
        is_spelt = used <= SPELLINGS
        if column.key in words.PRESENCE_NAMES and is_spelt and used & words.REMOVING:
            readings = {"what says whether there is an edge": chosen, **AS_EDGES}
            raise AmbiguityError(f"{column} says yes or no", readings)
        is_category = column.key in words.CATEGORY_NAMES | words.EVENT_NAMES
        if table.evidence.is_live:  # no removal has come yet to show its effect
            if is_category and used <= SIGNS - words.PLACEHOLDERS:
                raise AmbiguityError(f"{column} holds a sign", {"an operation": chosen, **AS_EDGES})
            if is_category or used <= words.ADDING - {"1", "1.0"}:
                table.notes.append(f"if {column} says to add or remove, pass {chosen}")
        if len(used) != 2 or not column.cells[0] or not _undoes(column, u, v):
            continue
        adds = column.cells[0].lower()
        removes = max(used - {adds})
        if is_spelt and adds in words.ADDING and removes in words.REMOVING:
            if is_category or used == {"+", "-"}:
                table.reasons.append(f"each {removes!r} in {column} is for an edge that was there")
                return column
        elif column.kind == "text" and (is_category or _effects(column, u, v)[0] > 1):
            chosen += f" --operations {shlex.quote(f'{adds},{removes}')}"
        else:
            continue
        doubt = f"in {column}, each {words.shown(removes)} is for an edge that came before"
        raise AmbiguityError(doubt, {"an operation": chosen, **AS_EDGES})
    return None


def _undoes(column: Column, u: Column, v: Column) -> bool:
    hits, misses = _effects(column, u, v)
    return hits > HITS_PER_MISS * misses


def _effects(column: Column, u: Column, v: Column) -> tuple[int, int]:
    """Of the rows with another value than the first: how many find their edge, how many not."""
    present: set[frozenset[str]] = set()
    hits = misses = 0
    for cell, *ends in zip(column.cells, u.cells, v.cells, strict=True):
        if cell.lower() == column.cells[0].lower():
            present.add(frozenset(ends))
        elif frozenset(ends) in present:
            present.remove(frozenset(ends))
            hits += 1
        else:
            misses += 1
    return hits, misses
