"""The pairs to start from: as ids for the first pass, and then as a matching of what it found."""

import operator
from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.checks.matching import Vertices
from evermatch.errors import InputError
from evermatch.partitioned.batches import HUGE, Batch
from evermatch.partitioned.numbering import Numbering


def from_pairs(pairs: Sequence[tuple[Any, Any]]) -> Batch:
    try:
        ids = [operator.index(end) for pair in pairs for end in pair]
    except TypeError as error:
        raise InputError(f"the pairs to start from must be of integer ids: {error}") from None
    if ids and not -(2**63) <= min(ids) <= max(ids) < 2**64:
        raise InputError("the pairs to start from have an id of more than 64 bits")
    ends = np.array([end % 2**64 for end in ids], np.uint64).view(np.int64)
    sign = HUGE if ids and max(ids) >= 2**63 else 0
    return Batch(ends[0::2], ends[1::2], len(pairs), (sign, sign))


def numbered(start: Batch, bipartite: bool) -> tuple[Numbering, Vertices]:
    """A numbering that begins with the nodes of the pairs, and their mates.

    Raises InputError if two different pairs share a node.
    """
    numbering = Numbering()
    us, vs = numbering.vertices(start.first, 0), numbering.vertices(start.second, bipartite)
    mates = np.empty(len(numbering), np.int32)
    mates[us], mates[vs] = vs, us
    for ends, others, sign in ((us, vs, start.signs[0]), (vs, us, start.signs[1])):
        if len(shared := ends[mates[ends] != others]):
            node = numbering.ids_of(shared[:1]).view(np.uint64 if sign & HUGE else np.int64)[0]
            raise InputError(f"two of the pairs to start from share the node {node}")
    return numbering, mates


def surviving(start: Batch, sample: Batch, bipartite: bool) -> NDArray[np.bool_]:
    """Which edges of the first pass's sample are pairs of `start`."""
    if not start.rows:
        return np.zeros(len(sample.first), bool)
    numbering, mates = numbered(start, bipartite)
    us, vs = numbering.vertices(sample.first, 0), numbering.vertices(sample.second, bipartite)
    is_pair: NDArray[np.bool_] = (us < len(mates)) & (mates.take(us, mode="clip") == vs)
    return is_pair
