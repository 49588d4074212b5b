"""The shapes in which updates reach a matching."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from typing import Any, Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evermatch.graph import limits

ADD: Final = 1
REMOVE: Final = 0
MAX_NODES: Final = limits.MAX_NODES

Update: TypeAlias = tuple[int, Hashable, Hashable]
FIRST_CODE: Final = 1 << 62


@dataclass(frozen=True)
class Packed:
    """Updates as arrays, for labels that are not all integers, or with weights."""

    rows: NDArray[np.int64]
    """(k, 3): op, u, v. An end below FIRST_CODE is that integer; FIRST_CODE + i is labels[i]."""
    labels: list[Hashable]
    """One list serves many chunks. It only grows, so what is known about a code stays true."""
    weights: NDArray[Any] | None = None
    """(k,): int64, or float64 if any weight of the chunk is a float. A removal's means nothing."""

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, part: slice | NDArray[Any]) -> "Packed":
        weights = None if self.weights is None else self.weights[part]
        if isinstance(part, slice) or part.dtype == bool:
            return Packed(self.rows[part], self.labels, weights)
        return Packed(self.rows.take(part, axis=0), self.labels, weights)  # faster than indexing

    def tolist(self) -> list[Any]:
        """Tuples (op, u, v), or (op, u, v, w) if there are weights."""
        ops, *ends = self.rows.T.tolist()
        labels = self.labels
        named = ([x if x < FIRST_CODE else labels[x - FIRST_CODE] for x in end] for end in ends)
        weights = () if self.weights is None else (self.weights.tolist(),)
        return list(zip(ops, *named, *weights, strict=True))


Chunk: TypeAlias = NDArray[np.int64] | list[Update] | Packed
"""Consecutive updates. A (k, 3) array holds integer labels only."""


class UpdateSource(ABC):
    """Updates that arrive in chunks, so that `apply` can run each chunk in compiled code."""

    bipartite: bool = False
    """Whether the two ends of an update are labels of different sides."""
    weighted: bool = False
    """Whether every chunk is `Packed` with weights."""

    @abstractmethod
    def chunks(self) -> Iterator[Chunk]:
        """Yield the updates in order, a bounded number at a time."""

    def __iter__(self) -> Iterator[Update]:
        return rows(self.chunks())


def rows(chunks: Iterable[Chunk]) -> Iterator[Update]:
    for chunk in chunks:
        yield from chunk if isinstance(chunk, list) else map(tuple, chunk.tolist())
