"""Checks of a matching that use only arrays, and none of the engines' search code."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.checks.components import connected
from evermatch.errors import VerificationError

Vertices = NDArray[np.int32]
Namer = Callable[[int], object]
"""Gives a vertex's label, for messages."""


def pair_array(mates: Vertices) -> Vertices:
    """The pairs of a mate array as rows, lower vertex first, in ascending order."""
    lower = np.flatnonzero(mates > np.arange(len(mates))).astype(np.int32)
    return np.column_stack([lower, mates[lower]])


def mates_from(pairs: Iterable[tuple[Any, Any]], vertex: Mapping[Any, int]) -> Vertices:
    """The mate array of somebody's pairs, given the vertex of each node."""
    mates = np.full(len(vertex), -1, np.int32)
    for pair in pairs:
        u, v = (vertex.get(end, -1) for end in pair)
        if u < 0 or v < 0 or u == v:
            raise VerificationError(f"the pair {pair!r} is not an edge")
        if mates[u] >= 0 or mates[v] >= 0:
            raise VerificationError(f"the pair {pair!r} shares a node with an earlier pair")
        mates[u], mates[v] = v, u
    return mates


def check_matching(edges: Vertices, mates: Vertices, name: Namer) -> None:
    """Every mate is mutual, and joined by an edge. `edges` has no loops."""
    matched = np.flatnonzero(mates >= 0)
    if len(lopsided := matched[mates[mates[matched]] != matched]):
        raise VerificationError(f"node {name(lopsided[0])!r} is not its mate's mate")
    unproved = mates >= 0
    unproved[edges[mates[edges[:, 0]] == edges[:, 1]]] = False
    if unproved.any():
        v = int(np.argmax(unproved))
        raise VerificationError(f"the pair ({name(v)!r}, {name(mates[v])!r}) is not an edge")


def check_maximal(edges: Vertices, mates: Vertices, name: Namer) -> None:
    free = mates < 0
    if len(uncovered := edges[free[edges[:, 0]] & free[edges[:, 1]]]):
        u, v = uncovered[0]
        raise VerificationError(f"the edge ({name(u)!r}, {name(v)!r}) joins two free nodes")


def tutte_berge_bound(edges: Vertices, in_barrier: NDArray[np.bool_]) -> int:
    """No matching has more pairs than this, whichever vertices form the barrier.

    A pair either uses a barrier vertex or lies inside one component of the rest.
    """
    remaining = edges[~(in_barrier[edges[:, 0]] | in_barrier[edges[:, 1]])]
    component_sizes = np.bincount(connected(len(in_barrier), remaining))
    return int(in_barrier.sum() + (component_sizes // 2).sum())


def check_maximum(edges: Vertices, mates: Vertices, in_barrier: NDArray[np.bool_]) -> None:
    """The matching meets the Tutte-Berge bound of the barrier, so none is larger."""
    bound = tutte_berge_bound(edges, in_barrier)
    size = int((mates >= 0).sum()) // 2
    if size != bound:
        raise VerificationError(
            f"the certificate allows {bound} pairs, so it does not prove {size} to be the maximum"
        )
