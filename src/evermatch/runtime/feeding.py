"""Feed updates of any accepted shape to a session's batch loop."""

from collections import deque
from collections.abc import Iterable, Iterator
from contextlib import nullcontext
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import EvermatchError, InputError
from evermatch.runtime.batch import Batch, checked_update, checked_updates
from evermatch.runtime.postponing import Postponing
from evermatch.runtime.results import Report
from evermatch.runtime.session import Session
from evermatch.runtime.updates import Chunk, Packed, Update, UpdateSource, rows

ROWS_PER_CHUNK = 1 << 16


def apply(session: Session, updates: object, trace: bool) -> Report:
    """Without `trace` nobody sees the states in between, so the engine may postpone."""
    batch = Batch(session, trace, postponing=not trace)
    chunks = _chunks(updates)
    with nullcontext() if trace else Postponing(session):
        if chunks is None:
            deque(_replay(batch, _checked_lazily(updates)), maxlen=0)
        else:
            _apply_chunks(batch, chunks)
    return batch.report()


def latencies(session: Session, updates: NDArray[np.int64]) -> NDArray[np.int64]:
    """Apply the updates, and return the nanoseconds that each took, one clock reading included."""
    batch = Batch(session, False)
    chunks = _array_chunks(updates)
    batch.start_timing(len(updates))
    _apply_chunks(batch, chunks)
    return batch.latencies()


def replay(session: Session, updates: object) -> Iterator[Update]:
    return _replay(Batch(session, False), _one_by_one(updates))


def _apply_chunks(batch: Batch, chunks: Iterable[Chunk]) -> None:
    for chunk in _foreseen(batch, chunks) if batch.window_wanted() else chunks:
        if isinstance(chunk, list):
            batch.apply_list(chunk)
        elif isinstance(chunk, Packed):
            batch.apply_packed(chunk.rows, chunk.labels)
        else:
            batch.apply_array(chunk)


def _replay(batch: Batch, updates: Iterator[Update]) -> Iterator[Update]:
    if not batch.window_wanted():
        for update in updates:
            batch.apply_one(update)
            yield update
        return
    window: list[Update] = []
    failure = None  # held back until the updates before it are applied
    while True:
        wanted = batch.window_wanted()
        try:
            while len(window) < wanted and failure is None:
                window.append(next(updates))
        except (StopIteration, EvermatchError) as error:
            failure = error
        if not window:
            break
        batch.foresee(window)
        start = batch.processed
        while batch.window_is_open():
            update = window[batch.processed - start]
            batch.apply_one(update)
            yield update
        del window[: batch.processed - start]
    if isinstance(failure, EvermatchError):
        raise failure


def _foreseen(batch: Batch, chunks: Iterable[Chunk]) -> Iterator[Chunk]:
    """Cut the chunks into windows, and show the engine each window before yielding it."""
    window: list[Chunk] = []
    missing = batch.window_wanted()
    failure = None
    try:
        for chunk in chunks:
            start = 0
            while start < len(chunk):
                window.append(chunk[start : start + missing])
                start += len(window[-1])
                missing -= len(window[-1])
                if not missing:
                    batch.foresee(rows(window))
                    yield from window
                    window, missing = [], batch.window_wanted()
    except EvermatchError as error:
        failure = error
    if window:
        batch.foresee(rows(window))
        yield from window
    if failure:
        raise failure


def _one_by_one(updates: object) -> Iterator[Update]:
    chunks = _chunks(updates)
    return _checked_lazily(updates) if chunks is None else rows(chunks)


def _chunks(updates: object) -> Iterable[Chunk] | None:
    """Check a whole array or list now and cut it up. None for a lazy iterable."""
    if isinstance(updates, UpdateSource):
        return _source_chunks(updates)
    if isinstance(updates, list | tuple):
        return [checked_updates(updates)]
    if hasattr(updates, "__array__"):
        return _array_chunks(np.asarray(updates))
    if isinstance(updates, str | bytes) or not isinstance(updates, Iterable):
        raise InputError(
            f"updates must be a (k, 3) array or an iterable of (op, u, v), not a "
            f"{type(updates).__name__}; to replay a file, pass read_updates(path)"
        )
    return None


def _array_chunks(array: NDArray[Any]) -> Iterable[Chunk]:
    if array.shape in {(0,), (0, 3)}:
        return []
    if array.ndim != 2 or array.shape[1] != 3:
        raise InputError(f"an array of updates must have the shape (k, 3), not {array.shape}")
    if array.dtype == object or (array.dtype == np.uint64 and array.max() >= 2**63):
        return [checked_updates(array.tolist())]
    if array.dtype.kind not in "iu":
        raise InputError(f"an array of updates must hold integers, not {array.dtype}")
    ops = array[:, 0]
    if ops.min() < 0 or ops.max() > 1:
        index = int(np.argmax((ops < 0) | (ops > 1)))
        checked_update(array[index].tolist(), index)
    return (
        np.ascontiguousarray(array[start : start + ROWS_PER_CHUNK], np.int64)
        for start in range(0, len(array), ROWS_PER_CHUNK)
    )


def _source_chunks(source: UpdateSource) -> Iterator[Chunk]:
    count = 0
    try:
        for chunk in source.chunks():
            if isinstance(chunk, Packed):  # without its weights
                yield Packed(np.ascontiguousarray(chunk.rows, np.int64), chunk.labels)
            else:
                yield chunk if isinstance(chunk, list) else np.ascontiguousarray(chunk, np.int64)
            count += len(chunk)
    except Exception as error:
        raise _stopped_after(count, error) from error


def _checked_lazily(updates: Any) -> Iterator[Update]:
    count = 0
    try:
        for update in updates:
            yield checked_update(update, count)
            count += 1
    except Exception as error:
        raise _stopped_after(count, error) from error


def _stopped_after(count: int, error: Exception) -> EvermatchError:
    done = f"the {count} updates before it were applied"
    if isinstance(error, EvermatchError):
        return type(error)(f"{error} ({done})" if count else str(error))
    return InputError(f"the updates ended in {type(error).__name__}: {error} ({done})")
