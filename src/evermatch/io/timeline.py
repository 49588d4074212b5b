"""Put events in time order, and let edges expire."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import suppress
from datetime import UTC, datetime
from itertools import chain, groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evermatch.graph.keys import LabelNumbers
from evermatch.io.events import ROWS_PER_CHUNK, Content, Events
from evermatch.io.scanning.interning import Interner
from evermatch.io.scanning.lifetimes import expiries, leaves_other_direction
from evermatch.io.source import Source
from evermatch.io.times import Clock, Span, UnclearTimeError
from evermatch.layout.model import LayoutError
from evermatch.runtime.updates import FIRST_CODE, REMOVE, Packed

ROWS_KEPT = 1 << 18
"""A file of up to this many rows is parsed only once."""
SPREADSHEET_DAYS = (20_000, 80_000)
"""The years 1954 to 2119; as seconds, less than a day."""

Timed = tuple[Packed, NDArray[Any]]


def in_order(content: Content) -> Iterator[Packed]:
    """By time if there is one, and else as the file has them."""
    return (
        updates for updates, _ in (in_time_order(content) if content.timed else content.events())
    )


def in_time_order(content: Content) -> Iterator[Timed]:
    """Only a file that turns out not to be sorted is held in memory."""
    chunks, kept, count = _timed(content.events()), [], 0
    for chunk in chunks:
        kept.append(chunk)
        if (count := count + len(chunk[1])) > ROWS_KEPT:
            break
    is_sorted = _ascend(times for _, times in kept)
    if is_sorted and count > ROWS_KEPT:
        again = content.times() if content.times else (t for _, t in _timed(content.events()))
        is_sorted = _ascend(again)
    yield from chain(kept, chunks) if is_sorted else _sorted(*_joined([*kept, *chunks]))


def _timed(events: Iterable[Events]) -> Iterator[Timed]:
    return ((updates, times) for updates, times in events if times is not None and len(times))


def _ascend(parts: Iterable[NDArray[Any]]) -> bool:
    latest = None
    for times in filter(len, parts):
        if (times[1:] < times[:-1]).any() or (latest is not None and times[0] < latest):
            return False
        latest = times[-1]
    return True


def joined(parts: list[Packed]) -> Packed:
    weights = [part.weights for part in parts if part.weights is not None]
    return Packed(*_with_one_list(parts), np.concatenate(weights) if weights else None)


def _joined(chunks: list[Timed]) -> Timed:
    return joined([updates for updates, _ in chunks]), np.concatenate([x for _, x in chunks])


def _with_one_list(parts: list[Packed]) -> tuple[NDArray[np.int64], list[Hashable]]:
    """All their rows. If they have several lists of labels, a new one holds those in use."""
    rows = np.concatenate([part.rows for part in parts])
    lists = {id(part.labels): part.labels for part in parts if part.labels}
    if len(lists) <= 1:
        return rows, next(iter(lists.values()), parts[-1].labels)
    codes = LabelNumbers()
    start = 0
    for key, run in groupby(parts, lambda part: id(part.labels)):
        ends = rows[start : (start := start + sum(map(len, run))), 1:]
        is_coded, labels = ends >= FIRST_CODE, lists.get(key, [])
        old = ends[is_coded] - FIRST_CODE
        used, new = np.flatnonzero(np.bincount(old)), np.zeros(len(labels), np.int64)
        new[used] = codes.numbers([labels[code] for code in used.tolist()])
        ends[is_coded] = new[old] + FIRST_CODE
    return rows, codes.labels


def _sorted(updates: Packed, times: NDArray[Any]) -> Iterator[Timed]:
    order = _stable_order(times)
    for start in range(0, len(order), ROWS_PER_CHUNK):
        part = order[start : start + ROWS_PER_CHUNK]
        yield updates[part], times[part]


def _stable_order(times: NDArray[Any]) -> NDArray[np.int64]:
    """Where a time and a position fit one word, sorting those is several times as fast."""
    bits, first = len(times).bit_length(), times.min()
    if times.max().item() - first.item() < 1 << 62 - bits:
        keys: NDArray[np.int64] = (times - first).astype(np.int64)
        if times.dtype.kind == "i" or (keys == times - first).all():
            keys <<= bits
            keys |= np.arange(len(keys))
            keys.sort()
            keys &= (1 << bits) - 1
            return keys
    return np.argsort(times, kind="stable")


class Scale(NamedTuple):
    """How the times stand for those of a window."""

    ticks: int
    """Per unit of the window's length."""
    compact_dates: bool
    note: str = ""


def scale_of(times: NDArray[Any], span: Span, clock: Clock) -> Scale:
    """Only plain numbers under a window with a unit need one."""
    if not span.in_seconds or clock.has_dates:
        return Scale(1, False)
    magnitude = float(np.abs(times).max())
    # As seconds, 1e11 would be the year 5138, so it is milliseconds; and so on.
    ticks = 1000 ** sum(magnitude >= limit for limit in (1e11, 1e14, 1e17))
    if times.min() >= SPREADSHEET_DAYS[0] and magnitude < SPREADSHEET_DAYS[1] < span.length:
        raise UnclearTimeError(
            "the times may be seconds or a spreadsheet's day numbers: "
            "give --window as a plain number in their unit"
        )
    with suppress(LayoutError):
        seconds_of_dates(times)
        return Scale(ticks, True, "the times were read as dates, YYYYMMDD")
    unit = {1: "", 10**3: "milli", 10**6: "micro", 10**9: "nano"}[ticks]
    note = f"the times were read as {unit}seconds; a plain --window avoids that"
    return Scale(ticks, False, "" if 1e8 <= magnitude < 1e11 else note)


def seconds_of_dates(times: NDArray[Any]) -> NDArray[Any]:
    if times.dtype.kind == "i" and times.min() >= 19000101 and times.max() <= 21001231:
        days, position = np.unique(times, return_inverse=True)
        with suppress(ValueError):
            dates = [
                datetime(d // 10000, d // 100 % 100, d % 100, tzinfo=UTC) for d in days.tolist()
            ]
            return np.array([date.timestamp() for date in dates])[position]
    raise LayoutError("only some of the times are dates, YYYYMMDD")


def with_expiry(
    source: Source, content: Content, span: Span, clock: Clock, ordered: bool
) -> Iterator[Packed]:
    """Remove an edge when an event arrives `span` or more after the edge's latest one.

    If `ordered`, (u, v) is not (v, u). The events that hold edges alive are carried from batch to
    batch, and a batch is at least as long as they are many, so the work is linear.
    """
    batch: list[Timed] = []
    carried = waiting = 0
    scale, length = None, span.length
    for updates, times in in_time_order(content):
        with source.locating():
            if scale is None:  # only now has the clock seen the column
                scale = scale_of(times, span, clock)
                length *= scale.ticks
                source.note(scale.note)
            batch.append((updates, seconds_of_dates(times) if scale.compact_dates else times))
        waiting += len(times)
        if waiting >= carried:
            played, alive = _play(*_joined(batch), carried, length, ordered)
            batch, carried, waiting = [alive], len(alive[1]), 0
            yield played
    if waiting:
        yield _play(*_joined(batch), carried, length, ordered)[0]


def _play(
    updates: Packed, times: NDArray[Any], carried: int, length: float, ordered: bool
) -> tuple[Packed, Timed]:
    ops, u, v = updates.rows.T
    is_exact = length.is_integer() and times[-1].item() + length < 2**63  # large times stay exact
    due = np.searchsorted(times, times + (int(length) if is_exact else length))
    adds = (ops != REMOVE) & (ordered or u != v)
    edges = edge_numbers(Interner(), updates, ordered)
    order, alive = expiries(edges, adds.astype(np.uint8), due.astype(np.int64), carried)
    played = updates[np.maximum(order, ~order)]
    played.rows[order < 0, 0] = REMOVE
    return played, (updates[alive], times[alive])


def without_direction(chunks: Iterable[Packed]) -> Iterator[Packed]:
    """For events about arcs: an edge lives while either of its directions does."""
    interner, alive = Interner(), np.zeros(0, np.uint8)
    for updates in chunks:
        ops, u, v = updates.rows.T
        edges = edge_numbers(interner, updates, ordered=False)
        if len(alive) < interner.count:
            alive = np.concatenate([alive, np.zeros(interner.count, np.uint8)])
        directions, adds = (u < v).astype(np.uint8), (ops != REMOVE).astype(np.uint8)
        yield updates[np.flatnonzero(~leaves_other_direction(edges, directions, adds, alive))]


def edge_numbers(interner: Interner, updates: Packed, ordered: bool) -> NDArray[np.int64]:
    parts = [np.empty(0, np.int64)]
    for start in range(0, len(updates), ROWS_PER_CHUNK):
        _, u, v = updates.rows[start : start + ROWS_PER_CHUNK].T
        ends = np.column_stack([u, v] if ordered else [np.minimum(u, v), np.maximum(u, v)])
        starts = np.arange(0, ends.nbytes, 16, dtype=np.int32)
        spans = np.column_stack([starts, starts + 16])
        parts.append(interner.codes(ends.reshape(-1).view(np.uint8), spans)[0])
    return np.concatenate(parts)
