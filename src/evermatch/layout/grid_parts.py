"""The parts of a grid: the column that names its rows, its entries, and its margins."""

import math
from collections.abc import Iterable, Sequence
from copy import copy
from itertools import groupby

from evermatch.layout import forms, words
from evermatch.layout.evidence import LIKE_NUMBERS, MARGIN_ROWS, Column, Row, TableSample
from evermatch.layout.model import AmbiguityError, Request

NOUNS = ("name", "thing")
TELLING_TERMS = 6
"""Sums of so many numbers in all are no coincidence."""


def without_margins(table: TableSample) -> TableSample:
    """Rows of totals and limits say nothing about the entries."""
    inner = range(MARGIN_ROWS, len(table.rows) - MARGIN_ROWS)
    numbered = enumerate(table.rows)
    rows = [x for i, x in numbered if i in inner or not (x and words.margin_kind(x[0], x[1:]))]
    if len(rows) in (0, len(table.rows)):
        return table
    trimmed = copy(table)
    trimmed.rows = rows
    vars(trimmed).pop("columns", None)
    return trimmed


def row_names(table: TableSample, request: Request) -> Column:
    """The column that names a person, or that alone holds no entries; or else the first."""
    first, *rest = columns = table.columns
    options = forms.option_columns(table)
    has_ids = first.is_numeric and first.is_unique and forms.detail_in(first.name) in NOUNS
    if has_ids and not options and not (rest and rest[0].kind == "text" and rest[0].names_things):
        return first
    worded = [c for c in columns if not (c.has_entries or c.has_weights or c.is_index)]
    if options or (personal := forms.personal_columns(table)):
        candidates = table.beside(options) if options else [*dict.fromkeys(personal + worded[:1])]
        person = forms.person_among(candidates)
        if person and (options or tells_rows_apart(table, person)):
            return person
    *before, last = columns
    are_entries = all(c.has_marks or (c.has_entries and c.kind != "integer") for c in before)
    if are_entries and len(before) > 1 and last.is_unique and not last.has_entries:
        return last
    if len(worded) != 1 or not worded[0].is_unique:
        return first
    follows_numbers = worded[0].index == 1 and _numbers_rows(first)
    is_among_scores = request.weighted and len(rest) > 2 and worded[0].kind == "text"
    return worded[0] if follows_numbers or (is_among_scores and table.header) else first


def tells_rows_apart(table: TableSample, names: Column) -> bool:
    """But for a few second answers; or together with the other part of a name."""
    return names.is_mostly_unique or bool(forms.parts_of_name(table.header, names.index))


def _numbers_rows(column: Column) -> bool:
    return column.kind == "integer" and column.is_unique and (column.is_unnamed or column.counts_up)


def entry_columns(table: TableSample, names: Column | None) -> list[Column]:
    others = [column for column in table.columns if column is not names]
    if names and names.index == 1 and _numbers_rows(others[0]) and len(others[0].cells) > 1:
        del others[0]
    if not table.header:
        return others
    personal = set(forms.personal_columns(table))
    return forms.option_columns(table) or [
        column
        for column in others
        if (column.name or column.values)
        and not words.margin_kind(column.name, column.filled)
        and column.key not in words.REMARK_NAMES
        and column not in personal
    ]


def heads_ids(table: TableSample) -> str:
    """What the first heading says of the numbers under it, as the others do not.

    That is "id", or "thing" for a word such as Driver, which may as well head a driver's costs.
    """
    first, *rest = table.columns
    detail = forms.detail_in(first.name)
    is_numbering = (detail == "id" or first.key in words.ROW_NUMBER_NAMES) and len(first.name) > 1
    if is_numbering or first.name in ("", "#") or first.key.startswith("unnamed"):
        return "id"
    stems = {column.stem for column in rest if column.names_things}
    if not first.names_things or first.stem in stems or len(stems) > 1:
        return ""
    return "thing" if detail == "thing" else "id"


def stands_apart(table: TableSample, factor: float) -> bool:
    """Whether the first column holds integers of another size than all the others."""
    first, *rest = table.columns
    own, others = max(first.top, 1), max((column.top for column in rest), default=0)
    return first.kind == "integer" and not others / factor <= own <= others * factor


def heads_series(table: TableSample) -> bool:
    """As in "Wer, Task 1, Task 2"."""
    is_series = table.width > 2 and words.is_one_series(table.header[1:])
    return is_series and not words.is_one_series(table.header)


def starts_with_scores(table: TableSample) -> bool:
    """Whether the first column under a header holds numbers like the others, and no ids."""
    first, said = table.columns[0], heads_ids(table)
    if not first.has_weights or first.is_index or said == "id" or stands_apart(table, LIKE_NUMBERS):
        return False
    ids, scores = f"--columns 1,2-{table.width}", f"--columns _,1-{table.width}"
    if said and not first.rises:
        raise AmbiguityError(f"{first} holds numbers", {"ids": ids, "scores": scores})
    if words.is_one_series(table.header):
        return True
    if said or first.counts_up or (first.is_unique and heads_series(table)):
        return False
    if first.is_unique and first.kind == "integer":
        table.doubts[f"{first} was read as scores"] = f"if it names the rows, pass {ids}"
    return True


def refuse_doubtful_margins(table: TableSample, names: Column, body: list[Column]) -> None:
    """A last column or row that may be a margin, although its name does not say so."""
    *inner, last = body
    whole = grid_flags(names, body)
    if last.name in ("Max", "Min") and (rest := [c for c in body if c.name not in ("Max", "Min")]):
        readings = {"a limit": grid_flags(names, rest), "a name": whole}
        raise AmbiguityError(f"the last column is {last}", readings)
    if ends_in_sums(map(_numbers, zip(*(column.cells for column in body), strict=True))):
        doubt = f"{last} is the sum of the other columns"
        raise AmbiguityError(doubt, {"a total": grid_flags(names, inner), "a node": whole})
    is_last_seen = table.evidence.is_whole and len(names.cells) == len(table.rows)
    if is_last_seen and ends_in_sums(_numbers(column.cells) for column in body):
        doubt = f"{words.shown(names.cells[-1])} is the sum of the other rows"
        raise AmbiguityError(doubt, {"a total": "call it Total", "a node": whole})


def _numbers(cells: Row) -> list[float]:
    return [words.number_in(words.without_unit(cell)[0]) or 0 for cell in cells]


def ends_in_sums(lines: Iterable[Sequence[float]]) -> bool:
    """Whether the last cell of each of these rows or columns is the sum of its others."""
    terms_of = {}
    for *terms, total in lines:
        if not math.isclose(total, sum(terms)):
            return False
        if (count := sum(map(bool, terms))) > 1:
            terms_of[total] = count
    return len(terms_of) > 1 and sum(terms_of.values()) >= TELLING_TERMS


def grid_flags(names: Column, body: Sequence[Column]) -> str:
    """Those that read just these columns as a grid."""
    runs = groupby(enumerate(column.index + 1 for column in body), lambda x: x[1] - x[0])
    spans = ([number for _, number in run] for _, run in runs)
    ranges = (f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)
    return f"--layout grid --columns {names.index + 1},{','.join(ranges)}"
