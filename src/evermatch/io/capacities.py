"""A table of nodes and their capacities."""

import os
from collections.abc import Hashable, Iterator

from evermatch.io.cells import split_blocks
from evermatch.io.decoding import Text
from evermatch.io.dialects import detect_dialect
from evermatch.io.labels import text_label
from evermatch.io.sample import Sample
from evermatch.io.source import Source
from evermatch.layout import words
from evermatch.layout.model import LayoutError

CAPACITY_NAMES = frozenset(
    {"capacity", "cap", "quota", "limit", "max", "maximum", "seats", "places", "slots", "needed"}
)
LIMIT = 2**63


def capacity_in(text: str) -> int | None:
    """None unless it is a whole number from 0 up. 3.0 is one, but 3.000 might mean 3000."""
    digits = text.strip().removesuffix(".0")
    is_number = digits.isascii() and digits.isdigit() and len(digits) < 20
    return int(digits) if is_number and int(digits) < LIMIT else None


def read_capacities(
    path: str | os.PathLike[str], encoding: str | None = None
) -> tuple[dict[Hashable, int], list[str]]:
    """The capacity of each node, with labels as `read_updates` makes them, and some notes.

    A row is a name and a number. A header is optional, and may put the capacity first.
    """
    source = Source(path)
    capacities: dict[Hashable, int] = {}
    name_column = 0
    for position, (line, row) in enumerate(_rows(source, encoding)):
        if len(row) != 2:
            raise source.error(f"expected a name and a capacity, not {len(row)} cells", line)
        if position == 0 and all(cell and words.number_in(cell) is None for cell in row):
            first, second = (words.plain_name(cell) in CAPACITY_NAMES for cell in row)
            name_column = int(first and not second)
            if not first and not second:
                source.note(f"{source.name}: line {line} ({', '.join(row)}) was taken as a header")
            continue
        name, number = row[name_column], row[1 - name_column]
        if (capacity := capacity_in(number)) is None:
            cause = f"a capacity must be a whole number from 0 up, not {words.shown(number)}"
            raise source.error(cause, line)
        try:
            label = text_label(name)
        except LayoutError as error:
            raise source.error(str(error), line) from None
        if capacities.setdefault(label, capacity) != capacity:
            cause = f"{words.shown(name)} already has the capacity {capacities[label]}"
            raise source.error(cause, line)
    if not capacities:
        raise source.error("the file holds no capacities")
    return capacities, source.notes


def _rows(source: Source, encoding: str | None) -> Iterator[tuple[int, list[str]]]:
    """With their line numbers, and without the empty cells at their ends."""
    with source.open():
        if source.zipped_format:
            raise source.error("capacities are read from text: save the sheet as CSV")
    text = Text(source, encoding)
    try:
        dialect = detect_dialect(Sample(text).data_lines, None, source.suffix)
    except LayoutError:
        raise source.error("it is unclear what separates the cells: use commas alone") from None
    for rows in split_blocks(source, text, dialect):
        for line, row in zip(rows.lines.tolist(), rows.tolist(), strict=True):
            while len(row) > 2 and not row[-1]:
                row.pop()
            if any(row):
                yield line, row
