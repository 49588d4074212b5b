"""Tables of text: SNAP, Network Repository, CSV, TSV, and edges as people type them."""

import re
from dataclasses import replace

from evermatch.io.cells import Dialect, split_blocks
from evermatch.io.decoding import Text
from evermatch.io.dialects import ARROWS, detect_dialect, split_lines
from evermatch.io.events import Content, Options
from evermatch.io.sample import NO_DATA, Sample
from evermatch.io.tables import TextTableReader, decided
from evermatch.layout.choosing import named_ends
from evermatch.layout.evidence import Evidence
from evermatch.layout.model import BLANKS, KINDS, separator_in_words
from evermatch.layout.words import DATE

SEPARATOR_HINT = re.compile(r'"?sep=(.)"?')
"""Excel's."""


def read(text: Text, sample: Sample, options: Options, separator: str | None = None) -> Content:
    source = text.source
    numbers, lines = [n for n, _ in sample.lines], [line for _, line in sample.lines]
    start = 1
    if lines and (declared := SEPARATOR_HINT.fullmatch(lines[0])):
        start, separator = numbers.pop(0) + 1, declared[1]
        del lines[0]
    separator = separator if options.separator is None else options.separator
    with source.locating(numbers):
        dialect = detect_dialect(lines, separator, source.suffix)
        split = split_lines(lines, dialect)
    rows, places = split.tolist(), split.lines.tolist()
    if not rows and not sample.is_whole and not sample.first_line:
        raise source.error(NO_DATA)
    if dialect.separator in ARROWS and any(len(row) > 2 for row in rows) and separator is None:
        line = next(numbers[place] for place, row in zip(places, rows, strict=True) if len(row) > 2)
        raise source.error("the line is a chain: write an edge on each line", line)
    if dialect.separator == BLANKS:
        rows = list(map(with_time_joined, rows))
    commented = []
    if rows and places[0] and options.request.header is not False:
        commented = _commented_header(lines[places[0] - 1], rows[0], dialect)
    rows, places = commented + rows, [place - 1 for place in places[: len(commented)]] + places
    row_lines = [numbers[place] for place in places]

    def count_rows() -> int:
        return len(commented) + sum(map(len, split_blocks(source, text.from_line(start), dialect)))

    evidence = Evidence(rows, sample.is_whole, dialect.separator, False, source.suffix, count_rows)
    decision = decided(source, evidence, row_lines, options)
    layout = replace(decision.layout, punctuated=dialect.punctuated)
    if decision.first_row < len(rows):
        first_line = row_lines[decision.first_row]
    else:
        first_line = row_lines[-1] + 1 if rows else start
    how = separator_in_words(dialect.separator)
    if options.request.kind is None or separator is None:
        source.guess = (
            f"read as {KINDS[layout.kind]} separated by {how}, which is a guess: "
            "see --format, --layout and --separator"
        )
    reasons = [f"{how} cut the lines most evenly"] * (separator is None) + decision.reasons
    content = TextTableReader(text.from_line(first_line), layout, options).content(reasons)
    return content if rows else replace(content, timed=True, times=None)


def _commented_header(line: str, first: list[str], dialect: Dialect) -> list[list[str]]:
    """A last comment such as "# source target time" is the header."""
    if line.lstrip().startswith(("#", "%")) and not named_ends(first):
        for names in split_lines([line.lstrip("#% ")], dialect).tolist():
            if named_ends(names) and len(names) == len(first):
                return [names]
    return []


def with_time_joined(cells: list[str]) -> list[str]:
    """Blanks separate the fields, but not a date from its time of day."""
    if len(cells) > 3 and DATE.fullmatch(cells[-2]) and re.match(r"\d\d?:\d\d", cells[-1]):
        return [*cells[:-2], " ".join(cells[-2:])]
    return cells
