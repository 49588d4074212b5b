"""The paths from the nodes of an alternating tree to its root. No dual is read here.

A tree needs no pointers of its own: an even node hangs from its mate, and an odd one from the edge
in its `link`. The root is even and free, or odd and hangs from NONE (`Search.vacate`).
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    ODD,
    Blossoms,
    base_of,
    first_of,
    is_blossom,
    join,
    make_blossom,
    mate_of,
    place,
    rebase,
    set_mate,
    top_of,
)
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.libcpp.vector import vector


def flip_path(blossoms: Blossoms, v: cython.int, mate: cython.int) -> cython.int:
    """Give the even vertex v a new mate, and flip the path from its node to the root."""
    while True:
        above = mate_of(blossoms, top_of(blossoms, v))
        rematch(blossoms, v, mate)
        if above == NONE:
            return 0
        entry = place(blossoms, top_of(blossoms, above)).link
        rematch(blossoms, entry.v, entry.u)
        if entry.u == NONE:
            return 0
        v, mate = entry.u, entry.v


def close_cycle(
    blossoms: Blossoms, u: cython.int, v: cython.int, were_odd: cython.pointer[vector[cython.int]]
) -> cython.int:
    """Make a blossom of the odd cycle that an edge between two even nodes of a tree closes.

    The cycle runs down from their common ancestor to u, over to v, and up again.
    """
    first, second = top_of(blossoms, u), top_of(blossoms, v)
    ancestor = common_ancestor(blossoms, first, second, were_odd)
    node, up = first, edge_to_parent(blossoms, first)
    join(blossoms, first, second, u, v)
    while node != ancestor:
        parent = top_of(blossoms, up.v)
        next_up = edge_to_parent(blossoms, parent)
        place(blossoms, node).matched_forward = is_odd(blossoms, node)
        if is_odd(blossoms, node):
            were_odd.push_back(node)
        join(blossoms, parent, node, up.v, up.u)
        node, up = parent, next_up
    node = second
    while node != ancestor:
        up = edge_to_parent(blossoms, node)
        place(blossoms, node).matched_forward = not is_odd(blossoms, node)
        if is_odd(blossoms, node):
            were_odd.push_back(node)
        join(blossoms, node, top_of(blossoms, up.v), up.u, up.v)
        node = top_of(blossoms, up.v)
    return make_blossom(blossoms, ancestor)


@cython.cfunc
@cython.nogil
@cython.exceptval(0, check=True)
def common_ancestor(
    blossoms: Blossoms,
    first: cython.int,
    second: cython.int,
    marked: cython.pointer[vector[cython.int]],
) -> cython.int:
    """Climb from two even nodes in turn, until one comes to where the other has been.

    `marked` is only scratch, and is left empty.
    """
    marked.clear()
    while first == NONE or not place(blossoms, first).on_path:
        if first != NONE:
            place(blossoms, first).on_path = True
            marked.push_back(first)
            mate = mate_of(blossoms, first)
            above = NONE if mate == NONE else place(blossoms, top_of(blossoms, mate)).link.u
            first = NONE if above == NONE else top_of(blossoms, above)
        first, second = second, first
    for node in marked[0]:
        place(blossoms, node).on_path = False
    marked.clear()
    return first


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(-1)
def rematch(blossoms: Blossoms, v: cython.int, mate: cython.int) -> cython.int:
    """Make v the base of its outermost node, and write its half of a pair."""
    if is_blossom(top_of(blossoms, v)):
        rebase(blossoms, top_of(blossoms, v), v)
    return set_mate(blossoms, v, mate)


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def is_odd(blossoms: Blossoms, node: cython.int) -> cython.bint:
    return blossoms.vertices[first_of(blossoms, node)].label >= ODD


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def edge_to_parent(blossoms: Blossoms, node: cython.int) -> Edge:
    """The tree edge from a member of a labelled node to one of its parent."""
    if is_odd(blossoms, node):
        return Edge(place(blossoms, node).link.v, place(blossoms, node).link.u)
    return Edge(base_of(blossoms, node), mate_of(blossoms, node))
