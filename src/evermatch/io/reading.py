"""`read_updates`: the way in for every file."""

import os
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from evermatch.io import timeline
from evermatch.io.detection import open_content
from evermatch.io.events import Options
from evermatch.io.labels import look_alikes
from evermatch.io.live.logs import LogFinder
from evermatch.io.repeats import settled
from evermatch.io.source import Source
from evermatch.io.times import Span, parse_span
from evermatch.io.weights import aim_in_words, notes_on_aim
from evermatch.runtime.updates import Chunk, Packed, UpdateSource


class Updates(UpdateSource):
    """The updates of a file, for `apply` or `replay`, or to iterate over as (op, u, v).

    A file of lines is read in chunks on every use, and not held in memory unless it needs sorting.
    """

    def __init__(
        self, source: Source, format: str | None, options: Options, span: Span | None
    ) -> None:
        self._source, self._clock, self._span = source, options.clock, span
        self._request = request = options.request
        self.weighted = request.objective != "size"
        finder = LogFinder(source, format, options)
        source.watch = finder.watch
        self.format, content = open_content(source, format, options)
        if self.format == "json":  # it is read whole, and may be one batch record
            finder.refuse()
        self._content, self._end_names = content, content.layout.end_names
        self.layout = content.layout.kind
        """One of the values of the keyword `layout`."""
        self.description = f"read as {self.format}: {content.description}"
        if self.weighted and content.weighted:
            has_scores = content.layout.is_grid and content.layout.partners
            self.description += "; weight: the cells" * bool(has_scores) + aim_in_words(request)
        """One line: which columns are the ends and the weight, which are ignored, and what wins."""
        self.reasons = list(content.reasons)
        """Why the file is read so."""
        self.bipartite = options.request.bipartite or content.bipartite
        if content.layout.ignored:
            source.notes.insert(0, self.description)
        for note in notes_on_aim(request, content.weighted, content.layout.weight_kind):
            source.note(note)
        if span and not content.timed:
            source.guess = ""
            raise source.error("--window needs a time column, and none was found; see --columns")

    def __repr__(self) -> str:
        return f"<Updates from {self._source.name!r}, format {self.format}>"

    @property
    def notes(self) -> list[str]:
        """What was assumed or ignored. Complete once the file has been read to its end."""
        return list(self._source.notes)

    def fraction_read(self) -> float:
        """How far the current pass has come, from 0 to 1. Another thread may ask."""
        return self._source.fraction_read()

    def chunks(self) -> Iterator[Chunk]:
        is_empty, content = True, self._content
        labels: list[Hashable] = []
        chunks = self._in_order()
        if content.weighted:
            chunks = settled(self._source, content, self._request, self._in_order)
        for chunk in timeline.without_direction(chunks) if content.directed else chunks:
            is_empty, labels = is_empty and not len(chunk), chunk.labels
            if not self.weighted:
                yield replace(chunk, weights=None) if chunk.labels else chunk.rows
            elif chunk.weights is None:
                yield replace(chunk, weights=np.ones(len(chunk), np.int64))
            else:
                yield chunk
        if is_empty:
            self._source.note("the file holds no edges")
        self._source.note(look_alikes(labels))

    def _in_order(self) -> Iterator[Packed]:
        if self._span is None:
            return timeline.in_order(self._content)
        ordered = self.bipartite or self._content.directed
        return timeline.with_expiry(self._source, self._content, self._span, self._clock, ordered)


def read_updates(
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    layout: str | None = None,
    columns: str | Sequence[str] | None = None,
    header: bool | None = None,
    separator: str | None = None,
    list_separator: str | None = None,
    operations: str | Sequence[str] | None = None,
    window: str | float | timedelta | None = None,
    bipartite: bool = False,
    weighted: bool = False,
    encoding: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    objective: str | None = None,
    values: str | Mapping[Any, float | None] | None = None,
    repeats: str | None = None,
    sheet: str | None = None,
) -> Updates:
    """Open a graph or event file; "-" is standard input. docs/formats.md has the rules.

    The arguments mean what the flags of `evermatch run` do. With `weighted`, an update is
    (op, u, v, weight). `objective` implies it, and says whether a choice costs its rank and a
    matrix's 0 is a cost. In `values`, None is never.

    Bad or ambiguous input raises InputError with the file, line and cause,
    here or when the updates are used. If the result's `bipartite` is true, it needs a
    `BipartiteMatching`.
    """
    options = Options.of(locals())
    span = None if window is None else parse_span(window)
    return Updates(Source(path), format, options, span)
