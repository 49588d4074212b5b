"""The public methods that run once per update, compiled so that a call costs next to nothing."""

import cython
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.runtime.session import APPLIED, Session, enter, leave

from evermatch.errors import LabelError, MissingEdgeError


@cython.cclass
class SharedCalls(Session):
    @property
    def size(self) -> int:
        """The number of pairs. O(1)."""
        enter(self)
        leave(self)
        return self.mates.size

    def number_of_nodes(self) -> int:
        """O(1)."""
        enter(self)
        leave(self)
        return self.graph.vertex_count

    def number_of_edges(self) -> int:
        """O(1)."""
        enter(self)
        leave(self)
        return self.graph.edge_count


@cython.cclass
class GraphCalls(SharedCalls):
    def add_edge(self, u: object, v: object) -> bool:
        """Add an edge, creating unknown nodes, and bring the matching up to date.

        Returns False, and stores no edge, if the edge is present or `u` equals `v`.
        """
        return add_edge(self, u, v)

    def remove_edge(self, u: object, v: object) -> None:
        """Remove an edge and bring the matching up to date; MissingEdgeError if it is absent."""
        remove_edge(self, u, v)

    def has_edge(self, u: object, v: object) -> bool:
        """Expected O(1)."""
        return has_edge(self, u, v)

    def mate(self, v: object) -> object:
        """The node paired with `v`; None if `v` is free or unknown. O(1)."""
        return self.mate_label(v, 0)


@cython.cclass
class BipartiteCalls(SharedCalls):
    def add_edge(self, left: object, right: object) -> bool:
        """Add an edge, creating unknown nodes. Returns False if the edge is present."""
        return add_edge(self, left, right)

    def remove_edge(self, left: object, right: object) -> None:
        """Remove an edge and bring the matching up to date; MissingEdgeError if it is absent."""
        remove_edge(self, left, right)

    def has_edge(self, left: object, right: object) -> bool:
        """Expected O(1)."""
        return has_edge(self, left, right)

    def right_of(self, left: object) -> object:
        """The right node paired with `left`; None if `left` is free or unknown. O(1)."""
        return self.mate_label(left, 0)

    def left_of(self, right: object) -> object:
        """The left node paired with `right`; None if `right` is free or unknown. O(1)."""
        return self.mate_label(right, self.second_side)


@cython.cfunc
@cython.inline
def add_edge(session: Session, u: object, v: object) -> cython.bint:
    enter(session)
    try:
        return session.connect_labels(u, v) == APPLIED
    finally:
        leave(session)


@cython.cfunc
@cython.inline
def remove_edge(session: Session, u: object, v: object) -> cython.int:
    enter(session)
    try:
        outcome = session.disconnect_labels(u, v)
    finally:
        leave(session)
    if outcome != APPLIED:
        raise MissingEdgeError(f"edge ({u!r}, {v!r}) is not in the graph")
    return 0


@cython.cfunc
def has_edge(session: Session, u: object, v: object) -> cython.bint:
    enter(session)
    try:
        first = session.labels.find(u, 0)
        second = session.labels.find(v, session.second_side)
        return first != NONE and second != NONE and session.graph.has_edge(first, second)
    except LabelError:
        return False
    finally:
        leave(session)
