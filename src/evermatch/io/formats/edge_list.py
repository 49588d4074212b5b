"""Edge lists and event logs: SNAP, Network Repository, CSV and TSV."""

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import islice

from evermatch.errors import InputError
from evermatch.io.cells import PLAIN_INTEGER
from evermatch.io.columns import named_ends
from evermatch.io.decoding import Text
from evermatch.io.events import IGNORED, Content, Options, Row, RowReader
from evermatch.io.headers import DATE, SAMPLE_ROWS, Heading
from evermatch.io.sample import Sample
from evermatch.io.table import BLANKS, Table, is_comment, split_line, split_rows

SEPARATORS = "\t;,|"
BLANK_SEPARATED = re.compile(r"\s*(\d+ +\d+( |$)|\S+ \S+ \{)")
"""A first cell like this shows that the supposed separator is part of a later field."""


def read(text: Text, sample: Sample, options: Options, separator: str | None = None) -> Content:
    lines = list(enumerate(sample.lines, 1))
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0][1])):  # Excel's hint
        separator, lines = declared[1], lines[1:]
    if separator is None:
        separator = _separator([line for _, line in lines], text.source.suffix)
    rows: list[Row] = []
    with suppress(InputError):  # the sample may end inside a quote; the full pass will tell
        rows.extend(islice(split_rows(text.source, lines, separator), SAMPLE_ROWS))
    if rows and options.header is not False:
        rows = _commented_header(sample.lines, rows[0], separator) + rows
    if not separator:
        rows = [(line, _with_times_joined(cells)) for line, cells in rows]
    heading = Heading(text.source, rows, options)
    if any("directed" in comment.lower().split() for comment in sample.comments):
        text.source.note(IGNORED)

    data = rows[heading.first_row :]
    if data:
        first_line = data[0][0]
    else:
        first_line = rows[-1][0] + 1 if rows else 1 + len(sample.lines) - len(lines)
    layout = heading.layout
    numbered = all(PLAIN_INTEGER.fullmatch(c) for _, cells in data for c in cells[:2])
    has_attributes = any(cell.startswith("{") for _, cells in data for cell in cells[2:3])
    table = Table(
        text.from_line(first_line),
        RowReader(text.source, layout, options.clock),
        separator,
        heading.width,
        heading.header,
        # Otherwise a label with an unquoted separator in it would shift the columns unnoticed.
        exact_width=bool(heading.header) or not (numbered or has_attributes or options.columns),
    )
    return Content(table.events, timed=layout.time is not None or not rows)


def _separator(lines: list[str], suffix: str) -> str:
    """The one that cuts the most lines into the same number of cells, two at least."""
    lines = list(islice((x for x in lines if x.strip() and not is_comment(x, ",")), SAMPLE_ROWS))
    lines = lines or [""]

    def merit(separator: str) -> tuple[bool, int]:
        rows = [split_line(line, separator) for line in lines]
        if sum(bool(BLANK_SEPARATED.match(row[0])) for row in rows if row) > len(rows) / 2:
            return False, 0
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return any(map(named_ends, rows[:20])), max(widths.values(), default=0)

    best = max((s for s in SEPARATORS if any(s in line for line in lines)), key=merit, default=",")
    has_header, cut = merit(best)
    rows = [line.split()[:3] for line in lines]
    numeric = sum(len(row) > 1 and all(map(PLAIN_INTEGER.fullmatch, row[:2])) for row in rows)
    if has_header or (cut and cut >= numeric and (2 * cut >= len(lines) or suffix == ".csv")):
        return best
    return BLANKS


def _commented_header(lines: list[str], first: Row, separator: str) -> list[Row]:
    """A last comment such as "# source target time" is the header."""
    number, cells = first
    if number > 1 and is_comment(lines[number - 2], separator) and not named_ends(cells):
        names = split_line(lines[number - 2].lstrip("#% "), separator)
        if named_ends(names) and len(names) == len(cells):
            return [(number - 1, names)]
    return []


def _with_times_joined(cells: Sequence[str]) -> Sequence[str]:
    """Blanks separate the fields, but not a date from its time of day."""
    if len(cells) > 3 and DATE.fullmatch(cells[-2]) and re.match(r"\d\d?:\d\d", cells[-1]):
        return [*cells[:-2], " ".join(cells[-2:])]
    return cells
