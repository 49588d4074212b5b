"""From an update to at most two roots, and from roots back to an optimum.

The first half makes the duals feasible again after a change, at the price of freeing vertices.
The second half searches from those until none is left.

A lone root is the expensive case. In a graph that is matched almost perfectly, the few vertices at
which its search could end are far away, and its tree shrinks into one giant blossom that the next
update has to dissolve. That blossom only records that the matched part is odd, and the same cut
can be described from its other, small side. So a lone search that drags on is given a partner: the
ground and all free nodes become one even blossom, the floor blossom, and a second tree grows from
it. The two meet halfway. What remains is a few small blossoms around the ground, where there would
have been a giant one around the root, and later updates seldom touch them.

While the floor blossom exists, the ground is a vertex like any other and every outermost node must
be matched, so roots come in pairs. It goes when its z is spent or an update opens it.
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    GROUND,
    Blossoms,
    base_of,
    dual_of,
    is_blossom,
    join,
    record,
    set_mate,
    size_of,
    top_of,
)
from cython.cimports.evermatch.algorithms.weighted.events import Event
from cython.cimports.evermatch.algorithms.weighted.search import (
    Search,
    fetch_records,
    floor_of,
    gain_of,
)
from cython.cimports.evermatch.graph.adjacency import degree
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.wide import Wide
from cython.cimports.libc.limits import LLONG_MAX

FLOOR_SHARE = cython.declare(cython.int, 16)  # a floor is worth having if it is this much smaller


class Repair:
    def __cinit__(self, search: Search) -> None:
        self.search = search
        self.nest = search.nest

    def cover(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        """Make the duals cover an unmatched edge, by freeing one end and raising its y."""
        nest = self.nest
        gain: Wide = gain_of(self.search, weight)
        if max(u, v) >= nest.floor_count:
            self.lower_floor()  # it was made before this vertex, and does not allow for it
        if dual_of(nest, u) + dual_of(nest, v) + nest.shared_dual(u, v) >= gain:
            return 0
        if is_loose(nest, u) and is_loose(nest, v):  # nothing to search for, so they share it
            half: Wide = (gain - dual_of(nest, u) - dual_of(nest, v)) >> 1
            nest.vertices[u].dual += half
            nest.vertices[v].dual = gain - nest.vertices[u].dual
            set_mate(nest, u, v)
            return set_mate(nest, v, u)
        if disturbance(self, v) < disturbance(self, u):
            u, v = v, u
        self.open_up(u, NONE)
        lack: Wide = gain - dual_of(nest, u) - dual_of(nest, v)
        if lack > 0:
            nest.vertices[u].dual += lack
            self.search.raised = Event(time=lack, weight=weight, u=u, v=v)
        return 0

    def loosen(self, u: cython.int, v: cython.int) -> cython.int:
        """Make sure that nothing relies on the edge being tight."""
        nest = self.nest
        if nest.vertices[u].leader == nest.vertices[v].leader:
            on_ring: cython.bint = False
            b = nest.common_blossom(u, v, cython.address(on_ring))
            if on_ring:
                self.open_up(u, b)
        elif nest.vertices[u].mate == v:
            self.free(u)
        return 0

    def floor_moved(self, v: cython.int) -> cython.int:
        """Treat a new priority as a new weight of the edge from v to the ground."""
        nest = self.nest
        floor: Wide = floor_of(self.search, v)
        if (
            v >= nest.floor_count
            or nest.vertices[v].mate == GROUND
            or nest.vertices[v].leader == nest.vertices[GROUND].leader
            or dual_of(nest, v) + dual_of(nest, GROUND) < floor
        ):
            self.lower_floor()
        if dual_of(nest, v) < floor:
            self.open_up(v, NONE)
            nest.vertices[v].dual = max(dual_of(nest, v), floor)
        self.suspects.push_back(v)
        return 0

    def free(self, v: cython.int) -> cython.int:
        """Part the base of an outermost node from its mate, if it has one."""
        mate = self.nest.vertices[v].mate
        if mate != NONE:
            fetch_records(self.search, mate)
            set_mate(self.nest, v, NONE)
            set_mate(self.nest, mate, NONE)
            self.suspects.push_back(mate)
        self.suspects.push_back(v)
        return 0

    def open_up(self, v: cython.int, innermost: cython.int) -> cython.int:
        """Free v, and dissolve the blossoms around it down to `innermost`, or all of them.

        v is made their base first. So however many they are, only one pair is lost.
        """
        nest = self.nest
        b = top_of(nest, v)
        self.free(base_of(nest, b))
        if not is_blossom(b):
            return 0
        nest.rebase(b, v)
        set_mate(nest, v, NONE)
        self.suspects.push_back(v)
        while is_blossom(b):
            nest.dissolve(b)
            for child in nest.children:
                if is_blossom(child) and child != top_of(nest, v):
                    self.uncovered.push_back(child)
            b = NONE if b == innermost else top_of(nest, v)
        self.uncovered.push_back(top_of(nest, v))
        for child in self.uncovered:
            nest.drop_if_spent(child)
        self.uncovered.clear()
        return 0

    def lower_floor(self) -> cython.int:
        if self.nest.floor_blossom != NONE:
            self.open_up(GROUND, NONE)
        return 0

    def settle(self, patience: cython.longlong) -> cython.int:
        """Search until no root is left. A lone search gets help after `patience` edges."""
        while (root := self.next_root(NONE)) != NONE:
            self.searches += 1
            other = self.next_root(root)
            if not self.search.run(root, other, patience if other == NONE else LLONG_MAX):
                other = self.raise_floor(root, patience // FLOOR_SHARE)
                self.search.run(root, other, LLONG_MAX)
            if other != NONE:
                self.suspects.push_back(other)
            self.suspects.push_back(root)
        return self.trim_floor()

    def next_root(self, other: cython.int) -> cython.int:
        """Take suspects until one is a root, and not `other`. NONE if they run out."""
        nest = self.nest
        while not self.suspects.empty():
            v: cython.int = self.suspects.back()
            self.suspects.pop_back()
            if v == other or nest.vertices[v].mate != NONE:
                continue
            if nest.floor_blossom != NONE:
                if base_of(nest, top_of(nest, v)) == v:
                    return v
            elif v != GROUND and dual_of(nest, v) > floor_of(self.search, v):
                return v
        return NONE

    def raise_floor(self, root: cython.int, affordable: cython.longlong) -> cython.int:
        """Make the floor blossom of all free nodes but the root's, and return its base.

        NONE if they hold more than `affordable` vertices in blossoms: it would not last.
        """
        nest = self.nest
        last: cython.int = GROUND
        v: cython.int
        for v in range(nest.count):
            if nest.vertices[v].mate == NONE and v != root:
                affordable -= size_of(nest, top_of(nest, v)) - 1
        self.search.edges_scanned += nest.count
        if affordable < 0:
            return NONE
        anchor: cython.int = GROUND
        for v in range(nest.count):
            if nest.vertices[v].mate == NONE and v != root:
                join(nest, last, top_of(nest, v), anchor, GROUND)
                last, anchor = top_of(nest, v), v
        join(nest, last, GROUND, anchor, GROUND)
        nest.floor_blossom = nest.shrink(GROUND)
        nest.floor_count = nest.count
        self.floors_raised += 1
        return GROUND

    def trim_floor(self) -> cython.int:
        """Undo blossoms that hold all vertices but one. They prove nothing, and z has no bound."""
        nest = self.nest
        while (
            nest.floor_blossom != NONE and size_of(nest, top_of(nest, GROUND)) == nest.floor_count
        ):
            blossom = record(nest, top_of(nest, GROUND))
            nest.vertices[nest.vertices[blossom.base].mate].dual -= blossom.dual
            nest.dissolve(top_of(nest, GROUND))
        return 0


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def disturbance(repair: Repair, v: cython.int) -> cython.longlong:
    """Orders vertices by the cost of freeing them: blossoms, then a pair, then edges to scan."""
    nodes: cython.longlong = size_of(repair.nest, top_of(repair.nest, v))
    nodes += repair.nest.vertices[v].mate != NONE
    return (nodes << 31) + degree(repair.search.graph, v)


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def is_loose(nest: Blossoms, v: cython.int) -> cython.bint:
    """Whether the vertex is free and in no blossom."""
    return nest.vertices[v].mate == NONE and top_of(nest, v) == v
