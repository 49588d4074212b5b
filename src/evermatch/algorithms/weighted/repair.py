# cython: nonecheck=False
"""Reoptimisation in the manner of Ball and Derigs: from an update to roots.

It makes the duals feasible again after a change, at the price of freeing vertices. `rounds` then
searches from those.

The duals need the links of a blossom only to show that its base can move. So when an unmatched link
of a large blossom is lost, the blossom is not dissolved: the link is deleted lazily. An optimum
of the graph with such links that uses none of them is an optimum of the graph. Most of them vanish
with their blossom, and one that a search has matched is removed after all.
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    Blossoms,
    base_of,
    crosses,
    cycle_of,
    dissolve,
    drop_if_spent,
    dual_of,
    give_back,
    is_blossom,
    is_dummy,
    is_taken,
    outdate,
    rebase,
    set_mate,
    shared_dual,
    siblings,
    size_of,
    top_of,
    touch,
)
from cython.cimports.evermatch.algorithms.weighted.problem import (
    degree,
    gain_of,
    lower_bound,
    next_even,
)
from cython.cimports.evermatch.algorithms.weighted.scanning import fetch_records
from cython.cimports.evermatch.algorithms.weighted.search import (
    Raised,
    Search,
)
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.graph.wide import Wide

# A smaller blossom is cheaper to dissolve at once than its deleted link is to watch.
LEAST_LAZY_SIZE = cython.declare(cython.int, 64)
# More of them spare more blossoms, but every repair looks at them all.
MOST_DELETED_LINKS = cython.declare(cython.size_t, 32)


class Repair:
    def __cinit__(self, search: Search, threshold_factor: cython.double) -> None:
        self.search, self.blossoms, self.problem = search, search.blossoms, search.problem
        self.least_lazy_size = cython.cast(cython.int, threshold_factor * LEAST_LAZY_SIZE)

    def cover(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        """Make the duals cover an unmatched edge, by freeing one end and raising its y."""
        blossoms = self.blossoms
        gain: Wide = gain_of(self.problem, u, v, weight)
        if crosses(blossoms, u, v):
            inside, outside = (v, u) if blossoms.vertices[u].dummy == NONE else (u, v)
            if blossoms.vertices[outside].dummy == NONE and self.allow_exit(
                inside, gain - dual_of(blossoms, outside)
            ):
                return 0
            self.remove_dummy(u)
            self.remove_dummy(v)
        covered: Wide = dual_of(blossoms, u) + dual_of(blossoms, v)
        if blossoms.vertices[u].leader == blossoms.vertices[v].leader:
            covered += shared_dual(blossoms, u, v)
        if covered >= gain:
            return 0
        if is_loose(blossoms, u) and is_loose(blossoms, v):  # no search: they share the rise
            half: Wide = (gain - covered) >> 1
            blossoms.vertices[u].dual += half
            blossoms.vertices[v].dual = gain - blossoms.vertices[u].dual
            set_mate(blossoms, u, v)
            return set_mate(blossoms, v, u)
        if is_easier_to_free(self, v, u):
            u, v = v, u
        is_plain: cython.bint = top_of(blossoms, u) == u and not is_taken(blossoms, u)
        mate: cython.int = blossoms.vertices[u].mate if is_plain else NONE
        self.open_up(u, NONE)
        lack: Wide = gain - dual_of(blossoms, u) - dual_of(blossoms, v)
        if lack > 0:
            blossoms.vertices[u].dual += lack
            self.search.raised = Raised(root=u, v=v, former_mate=mate, weight=weight, lack=lack)
        return 0

    def allow_exit(self, v: cython.int, gain: Wide) -> cython.int:
        """Let a member's edge to its dummy gain this much. False if the duals do not cover that."""
        blossoms, gain = self.blossoms, next_even(gain)
        if gain > blossoms.exit_gains[v]:
            dummy: cython.int = blossoms.vertices[v].dummy
            covered: Wide = dual_of(blossoms, v) + dual_of(blossoms, dummy)
            if covered < gain and covered + shared_dual(blossoms, v, dummy) < gain:
                return False
            blossoms.exit_gains[v] = gain
        return True

    def reweigh(
        self, u: cython.int, v: cython.int, weight: cython.double, lazily: cython.bint
    ) -> cython.int:
        """The edge has another gain. If a pair gains more, ends that are in no blossom take it."""
        blossoms = self.blossoms
        outdate(blossoms, u)
        absorbing: cython.int = (top_of(blossoms, u) == u) + (top_of(blossoms, v) == v)
        if absorbing and blossoms.vertices[u].mate == v:
            rise: Wide = gain_of(self.problem, u, v, weight)
            rise -= dual_of(blossoms, u) + dual_of(blossoms, v)
            if rise >= 0:
                share: Wide = rise >> (absorbing - 1) if top_of(blossoms, u) == u else 0
                blossoms.vertices[u].dual += share
                blossoms.vertices[v].dual += rise - share
                return touch(blossoms, u)
        if lazily:
            self.loosen(u, v)
        else:
            self.break_link(u, v)
        return self.cover(u, v, weight)

    def loosen(self, u: cython.int, v: cython.int) -> cython.int:
        """Make sure that the pairs do not rely on the edge being tight."""
        blossoms = self.blossoms
        if blossoms.vertices[u].mate == v or crosses(blossoms, u, v):
            return self.break_link(u, v)
        if (
            blossoms.vertices[u].leader != blossoms.vertices[v].leader
            or (b := cycle_of(blossoms, u, v)) == NONE
        ):
            return 0
        if (
            size_of(blossoms, top_of(blossoms, u)) < self.least_lazy_size
            or not self.can_delete_lazily()
        ):
            return self.open_up(u, b)
        self.deleted_links.push_back(Edge(u, v))
        self.lazy_deletions += 1
        return 0

    def break_link(self, u: cython.int, v: cython.int) -> cython.int:
        """Make sure that the edge is neither a pair nor a link, nor an exit."""
        blossoms = self.blossoms
        if crosses(blossoms, u, v):
            mate: cython.int = blossoms.vertices[u].mate
            is_exit: cython.bint = is_dummy(mate) and mate == blossoms.vertices[v].mate
            return give_back(blossoms, mate) if is_exit else 0
        if blossoms.vertices[u].leader != blossoms.vertices[v].leader:
            return self.free(u) if blossoms.vertices[u].mate == v else 0
        return 0 if (b := cycle_of(blossoms, u, v)) == NONE else self.open_up(u, b)

    def can_delete_lazily(self) -> cython.int:
        """If the list is full, forget its oldest entry, unless that is still a link."""
        if self.deleted_links.size() < MOST_DELETED_LINKS:
            return True
        oldest = self.deleted_links.front()
        self.deleted_links.erase(self.deleted_links.begin())
        if cycle_of(self.blossoms, oldest.u, oldest.v) == NONE:
            return True
        self.deleted_links.push_back(oldest)
        return False

    def isolate(self, v: cython.int) -> cython.int:
        """For a vertex that has lost its last edge, and may soon stand for another node."""
        for link in self.deleted_links:
            if v in (link.u, link.v):
                self.break_link(link.u, link.v)
        self.remove_dummy(v)  # the rest of its set is even
        self.blossoms.vertices[v].dual = lower_bound(self.problem, v)
        return 0

    def bound_moved(self, v: cython.int) -> cython.int:
        """The vertex has another priority."""
        blossoms = self.blossoms
        bound: Wide = lower_bound(self.problem, v)
        outdate(blossoms, v)
        if blossoms.vertices[v].dummy != NONE and not self.allow_exit(v, bound):
            self.remove_dummy(v)
        if blossoms.vertices[v].dummy == NONE and dual_of(blossoms, v) < bound:
            self.open_up(v, NONE)
            blossoms.vertices[v].dual = max(dual_of(blossoms, v), bound)
        blossoms.suspects.push_back(v)
        return 0

    def free(self, v: cython.int) -> cython.int:
        """Part the base of an outermost node from its mate, if it has one."""
        mate = self.blossoms.vertices[v].mate
        if is_taken(self.blossoms, v):
            give_back(self.blossoms, mate)
        elif mate != NONE:
            fetch_records(self.problem, self.blossoms.vertices, mate)
            set_mate(self.blossoms, v, NONE)
            set_mate(self.blossoms, mate, NONE)
            self.blossoms.suspects.push_back(mate)
        if self.blossoms.suspects.empty() or self.blossoms.suspects.back() != v:
            self.blossoms.suspects.push_back(v)
        return 0

    def open_up(self, v: cython.int, innermost: cython.int) -> cython.int:
        """Free v, and dissolve the blossoms around it down to `innermost`, or all of them.

        v is made their base first. So however many they are, only one pair is lost.
        """
        blossoms = self.blossoms
        b = top_of(blossoms, v)
        self.free(base_of(blossoms, b))
        if not is_blossom(b):
            return 0
        rebase(blossoms, b, v)
        set_mate(blossoms, v, NONE)
        self.blossoms.suspects.push_back(v)
        while is_blossom(b):
            dissolve(blossoms, b)
            for child in blossoms.children:
                if is_blossom(child) and child != top_of(blossoms, v):
                    self.uncovered.push_back(child)
            b = NONE if b == innermost else top_of(blossoms, v)
        self.uncovered.push_back(top_of(blossoms, v))
        for child in self.uncovered:
            drop_if_spent(blossoms, child)
        self.uncovered.clear()
        return 0

    def remove_dummy(self, v: cython.int) -> cython.int:
        """Remove the dummy of v's odd set, if it has one."""
        dummy: cython.int = self.blossoms.vertices[v].dummy
        return 0 if dummy == NONE else self.open_up(dummy, NONE)

    def break_matched_deleted_link(self) -> cython.int:
        """True if there was one."""
        for i in range(self.deleted_links.size()):
            link = self.deleted_links[i]
            if self.blossoms.vertices[link.u].mate == link.v:
                self.deleted_links.erase(self.deleted_links.begin() + i)
                self.deleted_links_matched += 1
                self.break_link(link.u, link.v)
                return True
        return False


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def is_easier_to_free(repair: Repair, v: cython.int, u: cython.int) -> cython.bint:
    """What counts is the blossoms to dissolve, then a pair to part, then the edges to scan."""
    blossoms = repair.blossoms
    nodes = Edge(top_of(blossoms, u), top_of(blossoms, v))
    if nodes.u == nodes.v:
        nodes = siblings(blossoms, u, v)
    at_u: cython.int = size_of(blossoms, nodes.u) + (blossoms.vertices[u].mate != NONE)
    at_v: cython.int = size_of(blossoms, nodes.v) + (blossoms.vertices[v].mate != NONE)
    if at_v != at_u:
        return at_v < at_u
    return degree(repair.problem, v) < degree(repair.problem, u)


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def is_loose(blossoms: Blossoms, v: cython.int) -> cython.bint:
    """Whether the vertex is free and in no blossom."""
    return blossoms.vertices[v].mate == NONE and top_of(blossoms, v) == v
