"""Proven upper bounds on the size of a matching of the whole graph.

Put each vertex in the barrier or in a group, so that every edge meets the barrier or lies within
a group. Then no matching has more than one pair per barrier vertex, and half of each group
(Tutte-Berge). The decomposition of the kept edges is such a certificate for them, and a pass shows
what must be given up to make it one for all edges.
"""

from typing import NamedTuple

import numpy as np

from evermatch.checks.matching import Vertices
from evermatch.partitioned.nodes import Nodes

BARRIER, CORE = -1, -2  # as in algorithms/static/decomposition.pxd


class Bound(NamedTuple):
    size: int
    groups: Vertices


def from_nodes_alone(nodes: Nodes) -> Bound:
    """Half of the nodes, or the smaller side."""
    return _weakened(np.full(nodes.count, CORE, np.int32), np.ones(nodes.count, bool), nodes)


def after_pass(groups: Vertices, edges: Vertices, nodes: Nodes) -> Bound:
    """`edges` must hold a violating edge at every vertex that has one."""
    ours, theirs = groups[edges[:, 0]], groups[edges[:, 1]]
    is_suspect = np.zeros(nodes.count, bool)
    is_suspect[edges[(ours != theirs) & (ours != BARRIER) & (theirs != BARRIER)]] = True
    return _weakened(groups, is_suspect, nodes)


def _weakened(groups: Vertices, is_suspect: np.ndarray, nodes: Nodes) -> Bound:
    """The best way at hand to cover any edges between the suspect vertices too."""
    is_merged = np.zeros(nodes.count - CORE, bool)
    is_merged[groups[is_suspect] - CORE] = True
    candidates = [np.where(is_merged[groups - CORE], np.int32(CORE), groups)]
    if nodes.bipartite:  # a vertex cover: the barrier, and one side of the core and the suspects
        vertices = np.arange(nodes.count, dtype=np.int32)
        is_left = vertices < nodes.left_count
        for on_side in (is_left, ~is_left):
            in_cover = (groups == BARRIER) | (on_side & (is_suspect | (groups == CORE)))
            candidates.append(np.where(in_cover, np.int32(BARRIER), vertices))
    return min(map(_counted, candidates), key=lambda bound: bound.size)


def _counted(groups: Vertices) -> Bound:
    in_barrier = groups == BARRIER
    halves = np.bincount(groups[~in_barrier] - CORE) // 2
    return Bound(int(in_barrier.sum() + halves.sum()), groups)
