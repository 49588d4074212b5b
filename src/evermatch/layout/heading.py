"""Tell what stands above the data: titles, a line of counts, a header."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import takewhile

from evermatch.layout import words
from evermatch.layout.choosing import named_ends, names_in
from evermatch.layout.counts import lines_of_counts
from evermatch.layout.evidence import (
    MOST_BID_WORDS,
    TELLING_ROWS,
    Column,
    Evidence,
    Row,
    TableSample,
    columns_of,
    filled,
    is_run,
    recur_in_a_row,
    usual_width,
)
from evermatch.layout.model import AmbiguityError, Request
from evermatch.layout.operations import SPELLINGS

MOST_TITLE_ROWS = 20
MOST_CHOICE_COLUMNS = 200
ROWS_COMPARED = 50
"""With a row that may be a header."""
ALSO_LABELS = {"u", "v", "from", "to", "left", "right"}
FULL_NAME = re.compile(r"[A-Z][a-z]+ [A-Z][a-z]+")
RARE = 0.05


def find_table(evidence: Evidence, request: Request) -> TableSample:
    rows = evidence.rows
    if not rows or (request.header is False and not evidence.has_names):
        return TableSample(evidence, (), 0)
    if evidence.has_names:
        return TableSample(evidence, rows[0], 1)
    if not request.wants_roles:
        return _plain_table(evidence, request)
    start, reason = _named_header(rows, request)
    if not reason and not evidence.is_live:
        if lines := lines_of_counts(evidence, start := _titles(rows), request):
            table = TableSample(evidence, (), start + lines)
            counts = " ".join(cell for row in rows[start : start + lines] for cell in row if cell)
            table.notes.append(f"the line {counts!r} was read as counts, not as an edge")
            return table
        if _lacks_corner(rows[start], rows[start + 1 :]):
            table = TableSample(evidence, ("", *rows[start]), start + 1)
            table.reasons.append("the first row names every column but that of the rows' names")
            return table
    if not reason and evidence.is_live and _heads_weights(rows[0], request):
        reason = "it has a word where the weight would be"
    if not reason:
        reason = "--header says so" if request.header else _why_header(rows[start:])
    table = TableSample(evidence, rows[start] if reason else (), start + bool(reason))
    if not reason and not evidence.is_live:
        _doubt_numbered_header(table, request)
    if start:
        table.notes.append(f"the text above the table was skipped: {words.shown(rows[0][0])}")
    table.reasons.append(
        f"the first row is a header: {reason}" if reason else "the first row is like the others"
    )
    return table


def _heads_weights(row: Row, request: Request) -> bool:
    """For the first line of a stream, which has no others to be compared with."""
    is_told = request.kind not in (None, "edges") or request.columns or request.operations
    if not request.weighted or len(row) < 3 or is_told:
        return False
    if sum(words.rank_in(cell) is not None for cell in row[1:]) > 1:
        return True  # as in "Choice 1,Choice 2"
    meant = SPELLINGS | words.BIDS | words.NO - {"", "n"}
    return not any(
        cell.lower() in meant or words.is_weight(cell) or re.match(r"[\d{]", cell) for cell in row
    )


def _plain_table(evidence: Evidence, request: Request) -> TableSample:
    """For a table that is no graph. Only a header can have titles above it."""
    rows = evidence.rows
    start = next((i for i, row in enumerate(rows[:MOST_TITLE_ROWS]) if any(row[1:])), 0)
    row, after = rows[start], rows[start + 1 :]
    is_named = any(map(words.is_usual_name, filter(_is_wording, row)))
    is_worded = not _has_value(row) and (is_named or any(map(_has_value, after)))
    if request.header or is_worded or (start < len(rows) - 1 and names_in(request.columns)):
        return TableSample(evidence, row, start + 1)
    return TableSample(evidence, (), 0)


def _doubt_numbered_header(table: TableSample, request: Request) -> None:
    """Columns may be headed 0, 1, 2 or 2024, 2025, 2026. Above other numbers, that stands out."""
    row, *below = table.rows[:ROWS_COMPARED]
    corner = next((c for c, cell in enumerate(row) if _has_value([cell])), 0)
    may_be_grid = request.weighted and corner and not request.kind
    is_grid = may_be_grid or request.kind in ("grid", "matrix")
    if is_grid and len(row) == 2 and {*row} == {"2", str(table.total() - 1)}:
        table.doubts["the first row gives the grid's shape, but was read as data"] = "see --header"
    run = list(takewhile(str.isdecimal, row[corner:]))
    if not is_grid or len(run) < 2 or _has_value(row[corner + len(run) :]) or not is_run(run):
        return
    low, size = int(run[0]), len(run)
    rest = [words.amount_in(x) for y in below for x in y[corner : corner + size] if x]
    stand_out = sum(x is None or x % 1 > 0 or not low - size <= x <= low + 2 * size for x in rest)
    doubt = f"the first row counts from {run[0]} to {run[-1]}"
    is_square_below = not low and not corner and len(table.rows) - 1 == size > 2
    if is_square_below or (2 * stand_out > len(rest) and (size > 2 or not (low or corner))):
        readings = {"a header": "--header", "a row of the grid": "--no-header"}
        raise AmbiguityError(doubt, readings, table.first_row)
    if corner:
        table.doubts[f"{doubt}, but was read as data"] = "see --header"


def doubt_first_row(table: TableSample, ends: Sequence[int]) -> None:
    """For a table without a header: was its first row one, in words of its own?"""
    first, *rest = ([row[c] for c in ends if c < len(row) and row[c]] for row in table.rows)
    if not rest or not first:
        return
    uses = Counter(cell for row in rest for cell in row)
    if _has_value(table.rows[0]):
        if not (words.is_usual_name(first[0]) and all(_has_value(row[:1]) for row in rest)):
            return
    elif len(first) < 2 or any(x in uses for x in first) or _is_of_a_kind(first, rest):
        return
    elif (len(first) > 2 or all(map(_is_wording, first))) and _are_connected(rest, uses):
        doubt = f"no other row has {' or '.join(map(words.shown, first[:3]))}"
        readings = {"a header": "--header", "data": "--no-header"}
        raise AmbiguityError(doubt, readings, table.first_row)
    table.doubts[f"the first row, {words.shown(first)}, was read as an edge"] = "see --header"


def _are_connected(rows: Sequence[Row], uses: Counter[str]) -> bool:
    """Whether hardly any of these many rows shares no node with another."""
    apart = sum(all(uses[cell] == 1 for cell in row) for row in rows)
    return len(rows) >= TELLING_ROWS and apart <= RARE * len(rows)


def _is_of_a_kind(first: Row, rest: Sequence[Row]) -> bool:
    """Whether one of its ends is a day among days, or a full name among full names."""
    for c, cell in enumerate(first[:2]):
        cells = [row[c] for row in (first, *rest) if c < len(row)]
        is_name = not any(map(words.is_usual_name, cell.split()))
        are_names = is_name and all(map(FULL_NAME.fullmatch, cells))
        if len(cells) > 1 and (are_names or all(x.lower() in words.CALENDAR for x in cells)):
            return True
    return False


def _named_header(rows: Sequence[Row], request: Request) -> tuple[int, str]:
    """The position of a row that has known names, and how they are known."""
    wanted = names_in(request.columns)
    for index, row in enumerate(rows[:MOST_TITLE_ROWS]):
        before, after = rows[:index], rows[index + 1 :]
        if wanted and wanted <= {cell.lower() for cell in row}:
            return index, "it has the names that --columns gives"
        if _names_columns(row, before, after):
            return index, "it has the usual names"
        if after and all(filled(other) < 2 for other in before) and _numbers_choices(row, after):
            return index, "it numbers columns of choices"
        if all(filled(other) != filled(row) for other in before) and _names_things(row, after):
            return index, "its words name kinds of things, and no other row has them"
    return 0, ""


def _names_columns(row: Row, before: Sequence[Row], after: Sequence[Row]) -> bool:
    if row[0].lower() in words.VERBS or row[0] in ("+", "-", "0", "1"):
        return False
    if ends := named_ends(row):
        names = {row[column] for column in ends}
        if not {name.lower() for name in names} <= ALSO_LABELS:
            return True
        # In a graph of letters or words, "u v" or "from to" is just another edge.
        recurs = any(names.intersection(other) for other in after if other != row)
        titled = all(filled(other) != filled(row) for other in before)
        return not recurs and (titled or all(_heads_values(x, after) for x in [*before, row]))
    roles = {words.ROLE_OF.get(words.plain_name(cell)) for cell in row}
    alone = all(filled(other) < filled(row) for other in before)
    return bool(roles & {"op", "time"}) and filled(row) > 2 and alone and not _has_value(row)


def _numbers_choices(row: Row, after: Sequence[Row]) -> bool:
    """As "Choice 1,Choice 2" does, unless other rows have such cells too: they are a grid's."""

    def ranks(cells: Row) -> list[int]:
        asked = (x for x in cells if any(word in x.lower() for word in words.RANK_WORDS))
        return sorted(filter(None, map(words.rank_in, asked)))

    found = ranks(row[:MOST_CHOICE_COLUMNS])
    is_run = len(found) > 1 and found == list(range(1, len(found) + 1))
    return is_run and not any(ranks(other[:MOST_CHOICE_COLUMNS]) for other in after[:3])


def _names_things(row: Row, after: Sequence[Row]) -> bool:
    """As "Employee,Shift" does. But "worker1,shift1" over more of the same is data."""
    names = [cell for cell in row if cell]
    if any(name.lower() in words.VERBS or name in ("+", "-") for name in names):
        return False
    if len(names) < 2 or _has_value(row) or len(row) != usual_width(after or [row]):
        return False
    usual = [cell for cell in names if words.is_usual_name(cell)]
    if len(usual) < 2 or 2 * len(usual) < len(names):
        return False
    others = [other for other in after if other != row]
    if not others:  # the numbers in "user1,item1" are those of nodes, unless they count the ends
        counted = [cell for cell in usual if re.search(r"\d", cell)]
        return not counted or _are_siblings(usual[:2]) or all(map(words.rank_in, counted))
    alike = sum(any(map(words.is_usual_name, other[:2])) for other in others[:ROWS_COMPARED])
    numbered = any(re.search(r"\d", cell) for cell in usual)
    numbered_below = all(re.search(r"\d", "".join(other[:2])) for other in others[:ROWS_COMPARED])
    differs = 2 * alike < len(others[:ROWS_COMPARED]) or (numbered_below and not numbered)
    return differs and not any(set(usual).intersection(other) for other in others)


def _are_siblings(cells: Row) -> bool:
    return len({words.stem(cell) for cell in cells}) == 1 and any(
        "_" in c or " " in c for c in cells
    )


def _titles(rows: Sequence[Row]) -> int:
    width = usual_width(rows[-(len(rows) + 1) // 2 :])
    numeric = all(_has_value(row) for row in rows[len(rows) // 2 :])
    titles = 0
    for row in rows[: min(MOST_TITLE_ROWS, len(rows) - 1)]:
        prose = filled(row) == 1 or (numeric and len(row) != width and not _has_value(row[:1]))
        below = rows[titles + 1 :]
        is_worded = not _has_value(row) and not _has_value(below[0]) and len(below) > 3
        if (
            is_worded
            and all(map(_has_value, below[1:]))
            and set(row).isdisjoint(filter(None, below[0]))
            and (_has_value(below[1][:1]) or _is_corner(below[0][0]) or not _is_corner(row[0]))
        ):
            return titles + 1  # the upper row of two headers
        if not prose or (filled(row) == 1 and _has_value(row)) or _lacks_corner(row, below):
            break
        if filled(row) > 1 and not _has_value(below[-1][:1]) and _has_value(row[1:2]):
            break  # a name and its numbers, like the rows below
        if filled(row) > 1 and (not row[0] or len(row) > width > 2) and _heads_grid(row, below):
            break  # a workbook drops the empty cells at the end of a row
        titles += 1
    return titles


def _is_corner(cell: str) -> bool:
    return not cell or words.is_usual_name(cell)


def _lacks_corner(row: Row, after: Sequence[Row]) -> bool:
    """R and pandas print a grid's header without a cell above the names of the rows."""
    if len(row) < 2 or len(after) < 2 or any(len(other) != len(row) + 1 for other in after):
        return False
    names, *others = columns_of(after, len(row) + 1)
    is_grid = names.kind == "text" and names.is_unique and all(c.has_entries for c in others)
    return is_grid and len(set(row)) == len(row) and (is_run(row) or not _has_value(row))


def _why_header(rows: Sequence[Row]) -> str:
    """For a first row without known names. "" if it is data."""
    row, after = rows[0], [other for other in rows[1:] if other != rows[0]]
    if not after:
        return ""
    if _heads_values(row, after):
        return "it has words where the others have numbers or dates"
    if _heads_grid(row, after):
        return "it names the columns of a grid"
    columns = columns_of(after, len(row))
    if row[0] == "0" and is_run(row) and all(c.kind == "text" for c in columns[:2]):
        return "it numbers columns of names, as a data frame does"
    recurs = any(cell in c.values for cell in row if cell for c in columns[:4])
    if recurs or _has_value(row) or len(row) != usual_width(after) or not all(row[:2]):
        return ""
    if any(cell.lower() in SPELLINGS for cell in row):
        return ""
    verbs = words.ADDING_VERBS | words.REMOVING_VERBS | {"+", "-"}
    if len(row) > 2 and any(column.values and column.lowered <= verbs for column in columns):
        return "it has a name where the others have operations"
    unlike = [_is_unlike(cell, column) for cell, column in zip(row[:2], columns, strict=False)]
    if len(after) >= 3 and (all(unlike) or (any(unlike) and all(map(_is_wording, row[:2])))):
        return "its cells are spelt unlike all those below them"
    if len(after) >= 2 and _has_one_usual_name(row, columns):
        return "it has a usual name for a column, and no other row has its words"
    return ""


def _has_one_usual_name(row: Row, columns: list[Column]) -> bool:
    below = [cell for column in columns[:2] for cell in column.filled[:ROWS_COMPARED]]
    is_named = any(words.is_usual_name(cell) and _is_wording(cell) for cell in row[:2])
    is_worded = len(row) > 2 or all(len(cell) > 1 and cell[-1].isalpha() for cell in row)
    return is_named and is_worded and not any(map(words.is_usual_name, below))


def _is_unlike(cell: str, column: Column) -> bool:
    """A word over codes or addresses, small letters over names, or a letter over words."""
    if len(column.values) < 2:
        return False
    if not re.search(r"[\d@/]", cell) and all(re.search(r"[\d@/]", x) for x in column.values):
        return True
    if (cell.islower() or cell.isupper()) and all(
        value[0].isupper() and not value.isupper() for value in column.values
    ):
        return len(column.values) > 2
    return len(cell) == 1 and cell.isascii() and all(len(value) > 1 for value in column.values)


def _heads_values(row: Row, after: Sequence[Row]) -> bool:
    """Whether the row is all words, and one of them stands over nothing but numbers or dates."""
    if not after or _has_value(row) or any(cell.lower() in words.VERBS for cell in row):
        return False
    columns = columns_of(after, len(row))
    are_plain = [c.kind in ("integer", "real", "date") for c in columns]
    # A word may stand for a weight, so a row that has the nodes of others is data.
    if any(x and x in c.values for x, c in zip(row[:2], columns, strict=False) if row not in after):
        return False
    return any(
        ((cell.isalpha() and len(cell) == 1) or cell.lower() not in words.NO)
        and cell.lower() not in words.BIDS | {"+"}
        and not (isinstance(cell, words.Explained) or words.INFINITE.fullmatch(cell))
        and (is_plain or (column.has_weights and not words.is_weight(cell)))
        and (len(column.filled) > 1 or len(after) == 1)
        for cell, column, is_plain in zip(row, columns, are_plain, strict=True)
    )


def _heads_grid(row: Row, after: Sequence[Row]) -> bool:
    corner, names = row[0], [cell for cell in row[1:] if cell]
    if len(names) < 2 or any(filled(other[len(row) :]) for other in after):
        return False
    labels, *columns = columns_of(after, len(row))
    are_marks = [name.lower() in words.YES or words.number_in(name) in (0, 1) for name in names]
    if not corner:
        return all(labels.cells) and not (all(are_marks) and labels.has_marks)
    if len(set(names)) < len(names) and all(are_marks):
        return False
    marked = [c for c in columns if c.has_marks and c.values and row[c.index]]
    odd = [c for c in marked if not Column(0, "", [row[c.index]]).has_entries]
    if odd and len(after) >= 2 and row[0] not in labels.values:
        return True
    if len(set(names)) == len(names) and _heads_words(names, columns):
        return True
    if not all(column.has_entries for column in columns) or words.is_weight(corner):
        return False
    if labels.is_numeric or words.is_usual_name(corner):
        return len(set(names)) == len(names)
    if all(map(words.DATE.fullmatch, names)):
        return True
    return len(names) > 2 and is_run(names) and all(column.has_marks for column in columns)


def _heads_words(names: Row, columns: list[Column]) -> bool:
    """Names over a few other words, which recur within a row, as partners would not."""
    used = set().union(*(column.values for column in columns))
    if len(used) > MOST_BID_WORDS or used.intersection(names) or _has_value(list(used)):
        return False
    return len(names) > 2 and recur_in_a_row(columns)


def _is_wording(cell: str) -> bool:
    return len(cell) > 1 and not re.search(r"[\d@/]", cell)


def _has_value(row: Row) -> bool:
    return any(
        words.is_value(x) or words.WITH_UNIT.fullmatch(x[:80].lstrip("\N{MINUS SIGN}")) for x in row
    )
