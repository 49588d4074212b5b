"""The parts of a grid: the column that names its rows, and those of its entries."""

import re
from collections.abc import Sequence
from itertools import groupby

from evermatch.layout import forms, words
from evermatch.layout.evidence import LIKE_NUMBERS, SAME_SCALE, Column, TableSample, are_alike
from evermatch.layout.model import Request

NOUNS = ("name", "thing")


def row_names(table: TableSample, request: Request) -> Column:
    """The column that names a person, or that alone holds no entries; or else the first."""
    first, *rest = columns = table.columns
    options = forms.option_columns(table)
    has_ids = first.is_numeric and first.is_unique and forms.detail_in(first.name) in NOUNS
    if has_ids and not options and not (rest and rest[0].kind == "text" and rest[0].names_things):
        return first
    worded = [c for c in columns if not (c.has_entries or c.has_weights)]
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
    is_among_scores = request.weighted and len(rest) > 2 and bool(table.header)
    if is_among_scores and not follows_numbers:
        scale = LIKE_NUMBERS if request.kind else SAME_SCALE
        is_among_scores = worded[0].kind == "text" and are_alike(table.beside(worded), scale)
    return worded[0] if follows_numbers or is_among_scores else first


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
    return not first.is_quantity and not others / factor <= own <= others * factor


def heads_series(table: TableSample) -> bool:
    """As in "Wer, Task 1, Task 2"."""
    is_series = table.width > 2 and words.is_one_series(table.header[1:])
    return is_series and not words.is_one_series(table.header)


def starts_with_scores(table: TableSample) -> bool:
    """Whether the first column under a header holds numbers like the others, and no ids."""
    first, said = table.columns[0], heads_ids(table)
    is_index = first.is_index and not words.are_placeholders(table.header)
    has_footnote = not first.has_entries and not any(table.rows[-1][1:])
    is_padded = any(x.isdigit() and not words.PLAIN_INTEGER.fullmatch(x) for x in first.values)
    if is_index or has_footnote or is_padded or said == "id":
        return False
    if not first.has_weights or stands_apart(table, LIKE_NUMBERS):
        return False
    rest = entry_columns(table, first)
    are_words = not all(column.has_entries or column.has_weights for column in rest)
    if not first.is_quantity and (are_words or all(column.has_marks for column in rest)):
        return False
    if not said and (words.is_one_series(table.header) or first.is_quantity):
        return True
    if first.counts_up or (said and first.rises) or (first.is_unique and heads_series(table)):
        return False
    if said or (first.is_unique and stands_apart(table, SAME_SCALE)):
        way_out = f"if it holds scores, pass --columns _,1-{table.width}"
        table.doubts[f"{first} was read as ids"] = way_out
        return False
    way_out = f"if it names the rows, pass --columns 1,2-{table.width}"
    table.doubts[f"{first} was read as scores"] = way_out
    return True


def are_calendar(columns: Sequence[Column]) -> bool:
    return all(
        re.split(r"[\W_]", c.name.lower())[0] in words.CALENDAR or words.DATE.fullmatch(c.name)
        for c in columns
    )


def grid_flags(names: Column, body: Sequence[Column]) -> str:
    """Those that read just these columns as a grid."""
    runs = groupby(enumerate(column.index + 1 for column in body), lambda x: x[1] - x[0])
    spans = ([number for _, number in run] for _, run in runs)
    ranges = (f"{span[0]}-{span[-1]}" if len(span) > 1 else str(span[0]) for span in spans)
    return f"--layout grid --columns {names.index + 1},{','.join(ranges)}"
