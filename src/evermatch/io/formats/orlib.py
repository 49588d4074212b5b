"""OR-Library's assignment problems: n, then n * n costs row by row, or lines `row column cost`."""

from collections.abc import Iterator

import numpy as np

from evermatch.io.cells import Dialect, split_blocks
from evermatch.io.decoding import Text
from evermatch.io.events import Content, Events, Options, insertions
from evermatch.io.formats.numbered import counts, dense_values, matrix_content
from evermatch.io.sample import Sample
from evermatch.io.tables import TextTableReader
from evermatch.layout.model import BLANKS, Layout
from evermatch.layout.words import number_in


def read(text: Text, sample: Sample, options: Options) -> Content:
    source, line, weighted = text.source, sample.first_line, options.request.weighted
    if not sample.rows:
        raise source.error("expected the number of rows")
    (n,) = counts(source, sample.rows[0][:1], line)
    total = sum(int(rows.widths.sum()) for rows in split_blocks(source, text, Dialect())) - 1

    def dense() -> Iterator[Events]:
        for places, costs, is_never in dense_values(text, options, total + 1, line):
            u, v = np.divmod(places - 1, n or 1)  # n itself comes first
            updates = insertions(u + 1, v + 1, None, costs if weighted else None, is_never).updates
            yield Events(updates[(places > 0) & (weighted | ~is_never)])

    events, (first, *others) = dense, sample.rows
    are_triples = len(first) == 1 and {len(row) for row in others} == {3}
    if are_triples and (total != n * n or _lists_rows_in_order(others, n)):
        layout = Layout(width=3, exact_width=True, weight=2 if weighted else None, separator=BLANKS)
        events = TextTableReader(text.from_line(line + 1), layout, options, highest=(n, n)).events
    elif total != n * n:
        raise source.error(f"{n} rows need {n * n} costs, but there are {total}", line)
    return matrix_content(events, options, bipartite=True, weight_kind="cost")


def _lists_rows_in_order(triples: list[list[str]], n: int) -> bool:
    """Then they are no costs, though there are n * n numbers. Three lines show too little."""
    rows = [number_in(row) or 0 for row, _, _ in triples]
    return n > 3 and rows == sorted(rows) and 1 == rows[0] < rows[-1] <= n
