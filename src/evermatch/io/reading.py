"""`read_updates`: the way in for every file."""

import os
from collections.abc import Iterator, Sequence
from datetime import timedelta
from itertools import chain, islice

from evermatch.io import timeline
from evermatch.io.decoding import check_encoding
from evermatch.io.detection import open_content
from evermatch.io.events import Options
from evermatch.io.source import Source
from evermatch.io.times import Clock, Span, parse_span
from evermatch.runtime.updates import Chunk, UpdateSource


class Updates(UpdateSource):
    """The updates of a file, for `apply` or `replay`, or to iterate over as (op, u, v).

    The file is read in chunks on every use, and never held in memory unless it needs sorting.
    """

    def __init__(
        self, source: Source, format: str | None, options: Options, span: Span | None
    ) -> None:
        self._source, self._clock, self._span = source, options.clock, span
        self.format, self._content = open_content(source, format, options)
        self.bipartite = options.bipartite or self._content.bipartite
        if span and not self._content.timed:
            raise source.error("--window needs a time column, and none was found; see --columns")

    def __repr__(self) -> str:
        return f"<Updates from {self._source.name!r}, format {self.format}>"

    @property
    def notes(self) -> list[str]:
        """What was assumed or ignored. Complete once the file has been read to its end."""
        return list(self._source.notes)

    def chunks(self) -> Iterator[Chunk]:
        is_empty = True
        for chunk in self._in_order():
            is_empty = is_empty and not len(chunk)
            yield chunk
        if is_empty:
            self._source.note("the file holds no edges")

    def _in_order(self) -> Iterator[Chunk]:
        if not self._content.timed:
            yield from (events.updates for events in self._content.events())
        elif self._span is None:
            yield from (updates for updates, _ in timeline.in_time_order(self._content))
        else:
            yield from timeline.with_expiry(self._ticking(self._span), self._span, self.bipartite)

    def _ticking(self, span: Span) -> Iterator[tuple[timeline.Timed, int]]:
        ordered = timeline.in_time_order(self._content)
        first = list(islice(ordered, 1))  # by now the clock has seen the whole column
        if span.in_seconds and not self._clock.has_dates:
            return timeline.in_seconds(self._source, chain(first, ordered), span)
        return ((chunk, 1) for chunk in chain(first, ordered))


def read_updates(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    columns: str | Sequence[str] | None = None,
    header: bool | None = None,
    window: str | float | timedelta | None = None,
    bipartite: bool = False,
    encoding: str | None = None,
    date_order: str | None = None,
) -> Updates:
    """Open a graph or event file; "-" is standard input. docs/formats.md has the rules.

    The arguments mean what the flags of `evermatch run` do. Bad input raises InputError with the
    file, line and cause, here or when the updates are used. If the result's `bipartite` is true,
    it needs a `BipartiteMatching`.
    """
    check_encoding(encoding)
    span = None if window is None else parse_span(window)
    if columns is not None and not isinstance(columns, str):
        columns = ",".join(map(str, columns))
    options = Options(columns, header, bool(bipartite), bool(span), encoding, Clock(date_order))
    return Updates(Source(path), format, options, span)
