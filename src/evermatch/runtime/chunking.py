"""Check updates of any accepted shape, and cut them into the chunks that a batch takes.

With `weighted`, an array chunk is Packed with float64 weights, and an addition in a list has four
fields.
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import EvermatchError, InputError
from evermatch.runtime.checking import checked_update, checked_updates, checked_weights
from evermatch.runtime.packing import pack_array, pack_list
from evermatch.runtime.updates import FIRST_CODE, Chunk, Packed, Update, UpdateSource

ROWS_PER_CHUNK = 1 << 16
FEW_ROWS = 48  # are checked one by one sooner than NumPy has been called a dozen times


def chunks_of(updates: object, weighted: bool) -> Iterable[Chunk] | None:
    """Check a whole array or list now and cut it up. None for a lazy iterable."""
    if isinstance(updates, UpdateSource):
        if weighted and not updates.weighted:
            raise InputError("these updates have no weights: use read_updates(path, weighted=True)")
        return _source_chunks(updates, weighted)
    if isinstance(updates, list | tuple):
        may_pack = weighted and FEW_ROWS < len(updates) <= ROWS_PER_CHUNK
        packed = pack_list(updates) if may_pack and type(updates) is list else None
        return [packed or checked_updates(updates, weighted)]
    if hasattr(updates, "__array__"):
        array = np.asarray(updates)
        if (
            array.dtype.kind == "i"
            and array.shape[1:] == (3 + weighted,)
            and len(array) <= FEW_ROWS
        ):
            return [checked_updates(array.tolist(), weighted)]
        if weighted and array.size <= 4 * ROWS_PER_CHUNK and (packed := pack_array(array)):
            return [packed]
        return array_chunks(array, weighted)
    if isinstance(updates, str | bytes) or not isinstance(updates, Iterable):
        width, fields = (4, "(op, u, v, w)") if weighted else (3, "(op, u, v)")
        raise InputError(
            f"updates must be a (k, {width}) array or an iterable of {fields}, not a "
            f"{type(updates).__name__}; to replay a file, pass read_updates(path)"
        )
    return None


def array_chunks(array: NDArray[Any], weighted: bool) -> Iterable[Chunk]:
    width = 4 if weighted else 3
    if array.shape in {(0,), (0, width)}:
        return []
    if array.ndim != 2 or array.shape[1] != width:
        raise InputError(f"an array of updates must have the shape (k, {width}), not {array.shape}")
    rows = array[:, :3]
    if weighted and array.dtype.kind == "f":
        if not are_whole(rows):
            raise InputError("in an array of updates, only the weights may have fractions")
        rows = rows.astype(np.int64)
    if rows.dtype == object or (rows.dtype == np.uint64 and rows.max() >= 2**63):
        return [checked_updates(array.tolist(), weighted)]
    if rows.dtype.kind not in "iu":
        raise InputError(f"an array of updates must hold integers, not {array.dtype}")
    ops = rows[:, 0]
    if ops.min() < 0 or ops.max() > 1:
        index = int(np.argmax((ops < 0) | (ops > 1)))
        checked_update(rows[index].tolist(), index, False)
    parts = [slice(i, i + ROWS_PER_CHUNK) for i in range(0, len(rows), ROWS_PER_CHUNK)]
    if not weighted:
        return (np.ascontiguousarray(rows[part], np.int64) for part in parts)
    weights = _added_weights(ops, array[:, 3])
    return (with_weights(rows[part], weights[part]) for part in parts)


def are_whole(numbers: NDArray[Any]) -> bool:
    """Whether floats stand for integers, as labels do that share an array with weights."""
    exact = 2.0 ** min(np.finfo(numbers.dtype).nmant + 1, 53)
    return bool(((np.abs(numbers) <= exact) & (numbers == np.floor(numbers))).all())


def with_weights(chunk: Chunk, weights: NDArray[np.float64]) -> Any:
    """An array or a list of (op, u, v), with a checked weight for each."""
    if isinstance(chunk, np.ndarray) and chunk.max() < FIRST_CODE:
        return Packed(np.ascontiguousarray(chunk, np.int64), [], weights)
    updates: list[Any] = chunk if isinstance(chunk, list) else chunk.tolist()
    joined: list[Any] = [(*row, w) for row, w in zip(updates, weights.tolist(), strict=True)]
    return joined


def checked_lazily(updates: Any, weighted: bool) -> Iterator[Update]:
    count = 0
    try:
        for update in updates:
            yield checked_update(update, count, weighted)
            count += 1
    except Exception as error:
        raise _stopped_after(count, error) from error


def _added_weights(ops: NDArray[Any], weights: Any) -> NDArray[np.float64]:
    """A removal's weight may be anything, and becomes 0."""
    return checked_weights(np.where(ops != 0, weights, 0), "update")


def _source_chunks(source: UpdateSource, weighted: bool) -> Iterator[Chunk]:
    count = 0
    try:
        for chunk in source.chunks():
            if isinstance(chunk, Packed):
                weights = _added_weights(chunk.rows[:, 0], chunk.weights) if weighted else None
                yield Packed(np.ascontiguousarray(chunk.rows, np.int64), chunk.labels, weights)
            else:
                yield chunk if isinstance(chunk, list) else np.ascontiguousarray(chunk, np.int64)
            count += len(chunk)
    except Exception as error:
        raise _stopped_after(count, error) from error


def _stopped_after(count: int, error: Exception) -> EvermatchError:
    done = f"the {count} updates before it were applied"
    if isinstance(error, EvermatchError):
        return type(error)(f"{error} ({done})" if count else str(error))
    return InputError(f"the updates ended in {type(error).__name__}: {error} ({done})")
