"""Rows with several partners: adjacency lists, columns of choices, and lists in one cell."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from evermatch.layout import forms, words
from evermatch.layout.choosing import listed_columns, named_ends
from evermatch.layout.ends import without_row_numbers
from evermatch.layout.evidence import SHARED, Column, Row, TableSample, filled
from evermatch.layout.model import (
    BLANKS,
    SEPARATOR_NAMES,
    AmbiguityError,
    Layout,
    LayoutError,
    Request,
    separator_in_words,
)
from evermatch.layout.operations import holds_operations

LIST_SEPARATORS = (";", "|", ",", "\n", "/", BLANKS)
ADJACENCY_SUFFIXES = (".adjlist", ".adj")
AS_ADJACENCY = {"an adjacency list": "--layout adjacency"}


def adjacency(table: TableSample, first_neighbour: int = 1) -> Layout:
    width = max(table.width, first_neighbour + 1)
    return Layout("adjacency", table.header, width, v=first_neighbour)


def adjacency_as_requested(table: TableSample, request: Request) -> Layout:
    first, *rest = listed_columns(request.columns, table.header) if request.columns else [0]
    start = rest[0] if rest else first + 1
    if start <= first:
        raise LayoutError("in an adjacency list, the neighbours come after their node")
    return replace(adjacency(table, start), u=first)


def partners_as_requested(table: TableSample, request: Request) -> Layout:
    choices = forms.choice_columns(table)
    if request.columns:
        first, *rest = listed_columns(request.columns, table.header)
    elif choices and (person := forms.person_among(table.beside(choices))):
        first, *rest = (column.index for column in (person, *choices))
    else:
        first, *rest = (column.index for column in without_row_numbers(table, table.columns, True))
    rest = rest or list(range(first + 1, table.width))
    if not rest or max([first, *rest]) >= table.width:
        raise LayoutError(f"the partners need a column, and the table has {table.width}")
    separator = request.list_separator
    if separator is None:
        cells = [cell for c in rest for cell in table.columns[c].values]
        usual = LIST_SEPARATORS if len(rest) == 1 else LIST_SEPARATORS[:2]
        separator = next((s for s in usual if any((s or " ") in cell for cell in cells)), None)
    return _partners(table, request, first, rest, separator)


def recognise(table: TableSample, request: Request) -> Layout | None:
    """None unless the rows hold several partners, each in a cell of its own."""
    if table.evidence.suffix == ".sif":
        table.reasons.append("in a .sif file, the second column is the kind of interaction")
        return adjacency(table, 2)
    if table.evidence.suffix in ADJACENCY_SUFFIXES:
        table.reasons.append(f"the name ends in {table.evidence.suffix}")
        return adjacency(table)
    if named_ends(table.header) or any(map(holds_operations, table.columns[:8])):
        return None
    if table.header and all(len(row) <= table.width for row in table.rows):
        return _columns_of_partners(table, request)
    return _adjacency_list(table) or (
        None if table.header else _columns_of_partners(table, request)
    )


def _adjacency_list(table: TableSample) -> Layout | None:
    rows = [[cell for cell in row if cell] for row in table.rows if any(row)]
    widths, heads = {len(row) for row in rows}, {row[0] for row in rows}
    if len(rows) < 3 or max(widths) < 3 or len(heads) < len(rows):
        return None
    later = [cell for row in rows for cell in row[2:]]
    numbered = all(map(words.PLAIN_INTEGER.fullmatch, (cell for row in rows for cell in row[1:])))
    if not numbered and any(words.is_value(cell) or cell.startswith("{") for cell in later):
        return None  # weights, times or attributes
    if numbered and len(widths) > 1 and all(row[1:2] == [str(len(row) - 2)] for row in rows):
        table.reasons.append("the second number of each row counts the rest")
        return adjacency(table, 2)
    arcs = {(row[0], cell) for row in rows for cell in row[1:]}
    if len(arcs) == sum(len(row) - 1 for row in rows) and all((v, u) in arcs for u, v in arcs):
        table.reasons.append("each node has one row, and is listed by those that it lists")
        return adjacency(table)
    known = heads | {row[1] for row in rows if len(row) > 1}
    are_nodes = 2 * sum(cell in known for cell in later) >= len(later)
    as_edges = {"an edge list with further columns": "--layout edges"}
    if len(widths) == 1:
        if numbered and max(widths) > 3 and are_nodes and all(len({*x}) == len(x) for x in rows):
            raise AmbiguityError("the later columns hold nodes too", AS_ADJACENCY | as_edges)
        return None
    if numbered and len(widths) == 2 and min(widths) > 1:
        if not are_nodes and max(widths) == 3:
            return None
        raise AmbiguityError("the rows differ in length", AS_ADJACENCY | as_edges)
    if not numbered and table.evidence.separator == BLANKS:
        repeats = max(Counter(cell for row in rows for cell in row).values()) > 1
        if has_glued_words(rows) or not repeats or not (are_nodes or min(widths) == 1):
            if len(widths) == 2:
                return None  # the row that stands out is refused, with its number
            readings = AS_ADJACENCY | {"edges between names with spaces": "quote the names"}
            raise AmbiguityError("the rows differ in length", readings)
    elif not numbered and not are_nodes and widths <= {2, 3}:
        return None  # an occasional remark
    table.reasons.append("the rows differ in length, and each starts with a node of its own")
    return adjacency(table)


def has_glued_words(rows: Sequence[Row]) -> bool:
    """Whether most words that recur do so with one same neighbour, as "Ann" does with "Lee"."""
    uses = Counter(cell for row in rows for cell in row)
    pairs = Counter(pair for row in rows for pair in pairwise(row))
    glued = sum(1 < count == uses[a] == uses[b] for (a, b), count in pairs.items())
    return glued > 0 and 4 * glued >= sum(count > 1 for count in uses.values())


def _columns_of_partners(table: TableSample, request: Request) -> Layout | None:
    if table.width < 3:
        return None
    choices = forms.choice_columns(table)
    if choices and (person := forms.person_among(table.beside(choices))):
        is_said = not words.CHOICE_WORDS.isdisjoint(words.tokens(choices[0].name.split("[")[-1]))
        if request.weighted and not is_said and choices[0].is_numeric:
            readings = {"scores": "--layout grid", "numbered partners": "--layout partners"}
            raise AmbiguityError(f"{choices[0]} holds numbers", readings)
        table.reasons.append(f"{len(choices)} columns are choices, and {person} says whose")
        return _partners(table, request, person.index, [c.index for c in choices], None)
    if request.wants_ranks and (listed := forms.listed_answer(table)):
        person, answer, separator = listed
        table.reasons.append(f"the cells of {answer} are lists, and {person} says whose")
        layout = _partners(table, request, person.index, [answer.index], separator)
        items = {frozenset(map(str.strip, cell.split(separator))) for cell in answer.values}
        is_ranking = separator and len(items) == 1 < len(answer.values)  # one list, reordered
        return replace(layout, ranks=(1,), weight_kind="rank") if is_ranking else layout
    first, *rest = without_row_numbers(table, table.columns, True)
    if table.width > 3 and words.is_one_series(table.header[1:]):
        first, *rest = table.columns  # so many are no pair of ends
    stems = Counter(column.stem for column in rest if column.name)
    stem, count = stems.most_common(1)[0] if stems else ("", 0)
    alike = [column for column in rest if column.name and column.stem == stem]
    if count > 1 and stem and first.stem != stem and stem not in words.ROLE_OF:
        is_choice = stem.removesuffix("s") in words.CHOICE_STEMS or stem.endswith("choice")
        if is_choice and alike[0] is rest[0]:
            table.reasons.append(f"{count} columns are each a {stem}")
            return _partners(table, request, first.index, [column.index for column in alike], None)
        if is_choice or (
            alike[0] is rest[0] and words.names_things(stem) and len(first.values) > 2
        ):
            raise _partners_or_edges(table, first, alike, f"{count} columns are each a {stem}")
    names = [column for column in rest if column.kind in ("text", "empty")]
    if len(names) < max(2, len(rest)) or not first.is_unique or len(table.rows) < 3:
        return None
    shared = [column for column in names[1:] if column.overlap(names[0]) >= SHARED]
    if len(shared) < 2 or (first.kind != "text" and len(names) < 3):
        return None  # with just two such columns, they may as well be the ends
    if table.evidence.separator == BLANKS and has_glued_words(table.rows):
        return None
    if len(shared) + 1 < sum(bool(column.values) for column in names):
        raise _partners_or_edges(table, first, [names[0], *shared], "several columns share names")
    if request.weighted and table.header and not any(map(words.is_usual_name, table.header[1:])):
        readings = {"partners": "--layout partners", "weights in words": "--layout grid"}
        raise AmbiguityError(f"{names[0]} and {shared[0]} share words", readings)
    table.reasons.append("each row has a node of its own, and the other columns share their names")
    return _partners(table, request, first.index, [column.index for column in names], None)


def _partners_or_edges(
    table: TableSample, u: Column, alike: list[Column], doubt: str
) -> AmbiguityError:
    readings = {
        f"{u} with a partner in each": f"--layout partners {table.flag(u, *alike)}",
        f"{u} with the first only": table.flag(u, alike[0]),
        "edges between the first two of them": table.flag(*alike[:2]),
    }
    return AmbiguityError(doubt, readings)


def with_lists_in_cells(table: TableSample, request: Request, layout: Layout) -> Layout:
    """The edge list as it is, or as a list of partners if its second ends are lists."""
    if max(layout.u, layout.v) >= len(table.columns) or not table.rows:
        return layout
    u, v = table.columns[layout.u], table.columns[layout.v]
    separator, is_sure = _list_in(table, v, u)
    if separator is None:
        if (reverse := _list_in(table, u, v))[0] is None or not reverse[1]:
            return layout
        u, v, separator, is_sure = v, u, reverse[0], False
    if is_sure and (layout.op, layout.time, layout.weight) == (None, None, None):
        table.reasons.append(f"the cells of {v} are lists, whose parts occur on their own too")
        listed = _partners(table, request, u.index, [v.index], separator)
        return replace(listed, exact_width=layout.exact_width)
    name = SEPARATOR_NAMES.get(separator, "newline" if separator == "\n" else separator)
    readings = {
        "a list of partners": f"--layout partners --list-separator {name} {table.flag(u, v)}",
        "one name": "--layout edges",
    }
    example = next((cell for cell in v.filled if (separator or " ") in cell), v.filled[0])
    doubt = f"{v} has {separator_in_words(separator)}, as in {words.shown(example)}"
    raise AmbiguityError(doubt, readings)


def _list_in(table: TableSample, column: Column, other: Column) -> tuple[str | None, bool]:
    """The separator that may cut the column's cells into several nodes, and whether it does."""
    if column.kind != "text" and not (column.kind == "real" and other.kind == "integer"):
        return None, False
    if all(re.fullmatch(r"[\[{].*[\]}]", cell) for cell in column.values) and not any(
        cell[0] in "[{" for cell in other.values
    ):
        return ",", True
    # As in "Ann: Bo Cy".
    is_typed = table.evidence.separator not in (None, *SEPARATOR_NAMES) and not table.header
    for separator in LIST_SEPARATORS:
        mark = separator or " "
        if not any(mark in cell for cell in column.values):
            continue
        if sum(mark in cell for cell in other.values) * 2 > len(other.values) and separator != ";":
            if separator == "/":
                continue  # the other ends are paths too
            is_typed = is_typed and bool(separator)
        lists = [[x.strip() for x in cell.split(separator or None)] for cell in column.values]
        lists = [[part for part in parts if part] for parts in lists]
        several = [parts for parts in lists if len(parts) > 1]
        places: dict[str, set[int]] = defaultdict(set)
        for parts in lists:
            for place, part in enumerate(parts):
                places[part].add(place if len(parts) > 1 else -1)
        free = {part for part, seen in places.items() if len(seen) > 1 or part in other.values}
        moving = sum(2 * len(free.intersection(parts)) > len(parts) for parts in several)
        is_list = bool(several) and 2 * moving >= len(several)
        varies = len({filled(parts) for parts in lists}) > 1
        numbers = all(part.isdigit() for part in places)
        plural = column.key.endswith("s") and column.names_things
        if is_typed and varies and other.is_unique and not has_glued_words(lists):
            recurs = len(places) < sum(map(len, lists))
            return separator, is_list or numbers or bool(separator) or (recurs and len(several) > 2)
        if is_list and (separator in (";", "|", "\n") or is_typed or plural):
            return separator, True
        if is_list and (len(several) > 1 or separator == ",") and other.is_unique:
            return separator, separator == "," and moving > 1
        alone = sum(-1 in seen and len(seen) > 1 for seen in places.values())
        if varies and other.is_unique and alone + moving > (1 if separator else 2) and alone:
            return separator, False
        if is_list and moving > 2 and separator == ",":
            return separator, False
        if separator in (";", "|") and several and (plural or (varies and other.is_unique)):
            return separator, plural
        if several and (plural or numbers) and (is_typed or (varies and other.is_unique)):
            return separator, False
    return None, False


def _partners(
    table: TableSample, request: Request, u: int, columns: list[int], separator: str | None
) -> Layout:
    names = [table.columns[column].name for column in columns]
    said = {word.removesuffix("s") for name in names for word in words.tokens(name)}
    ranks = [words.rank_in(name) or words.rank_in(f"{name} choice") or 0 for name in names]
    are_ranked = all(map(words.rank_in, names)) or bool(said & words.RANK_WORDS)
    if not all(ranks) or len(set(ranks)) < len(ranks):
        ranks = list(range(1, len(columns) + 1))
    return Layout(
        "partners",
        table.header,
        table.width,
        exact_width=True,
        u=u,
        partners=tuple(columns),
        list_separator=separator,
        ranks=tuple(ranks) if request.low_wins or (request.wants_ranks and are_ranked) else (),
        weight_kind="rank" if are_ranked or request.low_wins else "",
    )
