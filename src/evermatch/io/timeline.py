"""Put events in time order, and let edges expire."""

from collections import OrderedDict
from collections.abc import Hashable, Iterable, Iterator
from datetime import UTC, datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.io.events import ROWS_PER_CHUNK, Content, Events
from evermatch.io.source import Source
from evermatch.io.times import Span
from evermatch.runtime.updates import REMOVE, Chunk, Update, rows

ROWS_KEPT = 1 << 18
"""A file of up to this many rows is parsed only once."""
SPREADSHEET_DAYS = (20_000, 80_000)
"""The years 1954 to 2119; as seconds, less than a day."""

Timed = tuple[Chunk, NDArray[Any]]


def in_time_order(content: Content) -> Iterator[Timed]:
    """A first pass finds out whether the file is sorted. Only if not is it held in memory."""
    kept: list[Timed] = []
    count, latest, is_sorted = 0, None, True
    for updates, times in _timed(content.events()):
        is_sorted = is_sorted and bool((times[1:] >= times[:-1]).all())
        is_sorted = is_sorted and (latest is None or latest <= times[0])
        latest = times[-1]
        count += len(times)
        if count <= ROWS_KEPT:
            kept.append((updates, times))
        elif not is_sorted:
            break
    chunks = kept if count <= ROWS_KEPT else _timed(content.events())
    yield from chunks if is_sorted else _sorted(list(chunks))


def _timed(events: Iterable[Events]) -> Iterator[Timed]:
    return ((updates, times) for updates, times in events if times is not None and len(times))


def _sorted(chunks: list[Timed]) -> Iterator[Timed]:
    times = np.concatenate([times for _, times in chunks])
    parts = [updates for updates, _ in chunks]
    chunks.clear()
    arrays = [part for part in parts if not isinstance(part, list)]
    has_lists = len(arrays) < len(parts)
    updates = np.fromiter(rows(parts), object, len(times)) if has_lists else np.concatenate(arrays)
    del parts, arrays
    order = np.argsort(times, kind="stable")
    for start in range(0, len(order), ROWS_PER_CHUNK):
        part = order[start : start + ROWS_PER_CHUNK]
        yield updates[part].tolist() if has_lists else updates[part], times[part]


def in_seconds(source: Source, chunks: Iterable[Timed], span: Span) -> Iterator[tuple[Timed, int]]:
    """For a window with a unit over plain numbers: the chunks, and their ticks per second."""
    ticks = 0
    compact_dates = False
    for updates, times in chunks:
        if not ticks:
            magnitude = float(np.abs(times).max())
            # As seconds, 1e11 would be the year 5138, so it is milliseconds; and so on.
            ticks = 1000 ** sum(magnitude >= limit for limit in (1e11, 1e14, 1e17))
            if times.min() >= SPREADSHEET_DAYS[0] and magnitude < SPREADSHEET_DAYS[1] < span.length:
                raise source.error(
                    "the times may be seconds or a spreadsheet's day numbers: "
                    "give --window as a plain number in their unit"
                )
            compact_dates = _as_compact_dates(times) is not None
            if compact_dates:
                source.note("the times were read as dates, YYYYMMDD")
            elif not 1e8 <= magnitude < 1e11:
                unit = {1: "", 10**3: "milli", 10**6: "micro", 10**9: "nano"}[ticks]
                source.note(f"the times were read as {unit}seconds; a plain --window avoids that")
        seconds = _as_compact_dates(times) if compact_dates else times
        if seconds is None:
            raise source.error("only some of the times are dates, YYYYMMDD")
        yield (updates, seconds), ticks


def _as_compact_dates(times: NDArray[Any]) -> NDArray[Any] | None:
    if times.dtype.kind != "i" or times.min() < 19000101 or times.max() > 21001231:
        return None
    days, position = np.unique(times, return_inverse=True)
    try:
        moments = [datetime(d // 10000, d // 100 % 100, d % 100, tzinfo=UTC) for d in days.tolist()]
    except ValueError:
        return None
    return np.array([moment.timestamp() for moment in moments])[position]


def with_expiry(
    chunks: Iterable[tuple[Timed, int]], span: Span, bipartite: bool
) -> Iterator[list[Update]]:
    """Remove an edge when an event arrives `span` or more after the edge's latest one."""
    deadlines: OrderedDict[tuple[Hashable, Hashable], float] = OrderedDict()  # soonest first
    for (chunk, times), ticks in chunks:
        length = span.length * ticks
        length = int(length) if length.is_integer() else length  # large times stay exact
        updates: list[Update] = []
        for update, time in zip(rows([chunk]), times.tolist(), strict=True):
            while deadlines and next(iter(deadlines.values())) <= time:
                updates.append((REMOVE, *deadlines.popitem(last=False)[0]))
            op, u, v = update
            edge = (v, u) if not bipartite and (v, u) in deadlines else (u, v)
            deadlines.pop(edge, None)
            if op != REMOVE and (bipartite or u != v):
                deadlines[edge] = time + length
            updates.append(update)
        yield updates
