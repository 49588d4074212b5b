"""Cut the damaged part out of the forest, and keep as much of what hung below it as possible.

An odd vertex that loses its parent is an *orphan*. Any even neighbour that still leads to a
root adopts it, with its whole subtree, unscanned. Only if there is none are the orphan and its
mate's blossom erased, which orphans their children in turn. Boykov and Kolmogorov's maximum
flow algorithm (IEEE TPAMI 26(9), 2004) keeps its search trees in the same way.
"""

import cython
from cython.cimports.evermatch.algorithms.blossoms.forest import (
    EVEN,
    IN_BLOSSOM,
    LABEL,
    ODD,
    UNREACHED,
    base_of,
)
from cython.cimports.evermatch.algorithms.exact.flags import HAS_CHILDREN, ORPHAN, PENDING, SHARED
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE

ROOT_WINDOW = cython.declare(cython.int, 32)


class Repair:
    def __cinit__(self, graph: Graph, forest: Forest) -> None:
        self.graph = graph
        self.forest = forest

    def orphan(self, odd: cython.int) -> cython.int:
        if not self.forest.state[odd] & ORPHAN:
            self.forest.state[odd] |= ORPHAN
            self.orphans.push_back(odd)
        return 0

    def erase(self, v: cython.int) -> cython.int:
        """Make `v` unreached, and orphan its children."""
        state = self.forest.state.data()
        if state[v] & SHARED:
            self.loose.push_back(v)
        if state[v] & PENDING:
            self.unqueued.push_back(v)
        if state[v] & HAS_CHILDREN:
            self.edges_scanned += degree(self.graph, v)
            for w in neighbours(self.graph, v)[: degree(self.graph, v)]:
                if state[w] & ODD and self.forest.nodes[w].parent == v:
                    self.orphan(w)
        state[v] = UNREACHED
        return 0

    def erase_blossom(self, base: cython.int) -> cython.int:
        if self.forest.state[base] & IN_BLOSSOM:
            member: cython.int = self.forest.members[base].next_member
            while member != base:
                self.erase(member)
                member = self.forest.members[member].next_member
        return self.erase(base)

    def place_orphans(self) -> cython.int:
        """Adopt or erase every orphan, oldest first. Afterwards every label leads to a root."""
        self.mark = self.forest.new_mark()
        i: cython.size_t = 0
        while i < self.orphans.size():
            odd: cython.int = self.orphans[i]
            i += 1
            if self.forest.state[odd] & ORPHAN and not self.adopt(odd):
                self.erase(odd)
                self.erase_blossom(self.forest.mates.of[odd])
        self.orphans.clear()
        return 0

    def adopt(self, odd: cython.int) -> cython.int:
        """Find the orphan a parent. If that fails, SHARED says whether one may yet turn up."""
        state = self.forest.state.data()
        if not state[odd] & SHARED:
            return False
        mate: cython.int = self.forest.mates.of[odd]
        adjacent = neighbours(self.graph, odd)
        shared: cython.bint = False
        for position in range(degree(self.graph, odd)):
            self.edges_scanned += 1
            x: cython.int = adjacent[position]
            if state[x] & (LABEL | PENDING) == EVEN and x != mate:
                if not shared:
                    x = self.nearby_root(odd, position, x)
                if self.is_rooted(x):
                    self.hang(odd, x)
                    self.adoptions += 1
                    return True
                shared = True
        if not shared:
            state[odd] &= ~SHARED
        return False

    def hang(self, odd: cython.int, parent: cython.int) -> cython.void:
        self.forest.nodes[odd].parent = parent
        self.forest.state[odd] &= ~ORPHAN
        self.forest.state[parent] |= HAS_CHILDREN

    def nearby_root(self, v: cython.int, position: cython.int, otherwise: cython.int) -> cython.int:
        """A root among the next few neighbours of `v`. Hanging there keeps paths short."""
        end = min(degree(self.graph, v), position + ROOT_WINDOW)
        for x in neighbours(self.graph, v)[position:end]:
            self.edges_scanned += 1
            if self.forest.state[x] & (LABEL | PENDING) == EVEN and self.forest.mates.of[x] == NONE:
                return x
        return otherwise

    def is_rooted(self, x: cython.int) -> cython.int:
        """Whether the path up from the even `x` meets no orphan.

        The answer is marked along the path, so a repair climbs each vertex once. A "no" goes
        stale when the orphan is adopted, which at worst erases a subtree that then regrows.
        """
        nodes = self.forest.nodes.data()
        base = base_of(self.forest, x)
        while nodes[base].mark != self.mark and nodes[base].mark != -self.mark:
            odd: cython.int = self.forest.mates.of[base]
            if odd == NONE:
                nodes[base].mark = self.mark
            elif self.forest.state[odd] & ORPHAN:
                nodes[base].mark = -self.mark
            else:
                self.climbed.push_back(base)
                base = base_of(self.forest, nodes[odd].parent)
        for below in self.climbed:
            nodes[below].mark = nodes[base].mark
        self.forest.steps += self.climbed.size()
        self.climbed.clear()
        return nodes[base].mark == self.mark

    def even_neighbour(self, v: cython.int) -> cython.int:
        """The first scanned even neighbour of `v`, or NONE."""
        for x in neighbours(self.graph, v)[: degree(self.graph, v)]:
            self.edges_scanned += 1
            if self.forest.state[x] & (LABEL | PENDING) == EVEN:
                return x
        return NONE
