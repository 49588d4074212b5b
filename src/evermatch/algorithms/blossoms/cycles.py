"""Decide whether an edge lies on an alternating cycle, in a graph with odd cycles."""

import cython
from cython.cimports.evermatch.algorithms.blossoms.forest import ODD, UNREACHED
from cython.cimports.evermatch.algorithms.blossoms.search import TreeSearch
from cython.cimports.evermatch.graph.vertex import NONE, Edge
from cython.cimports.evermatch.runtime.session import BROKEN, IDLE, Session, enter_repaired, leave
from cython.cimports.libc.limits import INT_MAX


@cython.final
@cython.cclass
class CycleFinder:
    """Keeps the arrays of its search, so that a query costs only what it touches."""

    search: TreeSearch

    def passes_through(self, session: Session, u: cython.int, v: cython.int) -> bool:
        """For an edge between two nodes that every maximum matching pairs within the core.

        The rest of such a cycle is an augmenting path: between the two ends if the edge is
        matched, and else between their mates, once those are free and the ends are out of reach.
        """
        enter_repaired(session)
        try:
            count = session.mates.of.size()
            mate = session.mates.of.data()
            if not (0 <= u < count and 0 <= v < count and mate[u] != NONE and mate[v] != NONE):
                raise IndexError("both ends must be matched vertices")
            if self.search is None or self.search.mates is not session.mates:
                self.search = TreeSearch(session.graph, session.mates)
            self.search.grow(count)
            state = self.search.forest.state.data()
            first, second = mate[u], mate[v]
            session.status = BROKEN
            # Written behind the back of Mates: this is no change that anybody should hear of.
            mate[u] = mate[v] = mate[first] = mate[second] = NONE
            self.search.hidden = Edge(u, v)
            if first != v:
                state[u] = state[v] = ODD
            found = self.search.find_free(first, INT_MAX)
            self.search.clear()
            state[u] = state[v] = UNREACHED
            mate[u], mate[v], mate[first], mate[second] = first, second, u, v
            session.status = IDLE
            return found
        finally:
            leave(session)
