"""Edges as two columns of 64-bit ids: the one form in which they travel."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import InputError

Ids = NDArray[np.int64]

ROWS_AT_ONCE = 12_000
"""Few enough for temporary arrays to stay under 128 KiB. In a Dask worker, any that is larger is
mapped afresh, and its page faults cost as much as the work on it."""
NEGATIVE, HUGE = 1, 2
HOW_TO_NUMBER = (
    "ids must be integers: number the nodes first, for example with pandas.factorize on both "
    "columns together, or by a join with a table of the distinct ids and their row numbers"
)


class Batch(NamedTuple):
    first: Ids
    second: Ids
    rows: int
    """How many rows of the input these edges stand for."""
    signs: tuple[int, int] = (0, 0)
    """Per column, whether those rows had a NEGATIVE id, or a HUGE one, of 2**63 or more.

    A huge id is held as the int64 with its bits, so only this tells it from a negative one.
    """

    def slices(self) -> Iterator[tuple[Ids, Ids]]:
        for start in range(0, len(self.first), ROWS_AT_ONCE):
            rows = slice(start, start + ROWS_AT_ONCE)
            yield np.ascontiguousarray(self.first[rows]), np.ascontiguousarray(self.second[rows])


def from_arrow(columns: list[Any], names: list[str]) -> Batch:
    """Two Arrow arrays as a batch."""
    (first, first_sign), (second, second_sign) = (
        _ids(column, f"the column {name!r}") for column, name in zip(columns, names, strict=True)
    )
    return Batch(first, second, len(first), (first_sign, second_sign))


def _ids(column: Any, subject: str) -> tuple[Ids, int]:
    from pyarrow import types

    if not len(column):
        return np.empty(0, np.int64), 0
    if types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    values = np.asarray(column)
    if column.null_count or (values.dtype.kind == "f" and np.isnan(values).any()):
        raise InputError(f"{subject} has a missing value; drop those rows")
    if values.dtype.kind == "f":
        raise InputError(f"{subject} holds floats, which may have lost digits; store integers")
    if values.dtype.kind not in "iu":
        raise InputError(f"{subject} holds {values[0]!r:.60}, but {HOW_TO_NUMBER}")
    ids = values.astype(np.int64, copy=False)
    if ids.min() >= 0:
        return ids, 0
    return ids, HUGE if values.dtype.kind == "u" else NEGATIVE
