"""The shapes in which updates reach a matching."""

from abc import ABC, abstractmethod
from collections.abc import Hashable, Iterable, Iterator
from typing import Final, TypeAlias

import numpy as np
from numpy.typing import NDArray

from evermatch.graph import limits

ADD: Final = 1
REMOVE: Final = 0
MAX_NODES: Final = limits.MAX_NODES

Update: TypeAlias = tuple[int, Hashable, Hashable]
Chunk: TypeAlias = NDArray[np.int64] | list[Update]
"""Consecutive updates: a (k, 3) array when every label is an integer, else a list."""


class UpdateSource(ABC):
    """Updates that arrive in chunks, so that `apply` can run each chunk in compiled code."""

    bipartite: bool = False
    """Whether the two ends of an update are labels of different sides."""

    @abstractmethod
    def chunks(self) -> Iterator[Chunk]:
        """Yield the updates in order, a bounded number at a time."""

    def __iter__(self) -> Iterator[Update]:
        return rows(self.chunks())


def rows(chunks: Iterable[Chunk]) -> Iterator[Update]:
    for chunk in chunks:
        yield from chunk if isinstance(chunk, list) else map(tuple, chunk.tolist())
