"""The public methods that run once per update, compiled so that a call costs next to nothing."""

import cython
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.runtime.session import APPLIED, Session, enter, enter_repaired, leave

from evermatch.errors import LabelError, MissingEdgeError


@cython.cclass
class SharedCalls(Session):
    @property
    def size(self) -> int:
        """The number of pairs. O(1).

        >>> DynamicMatching([(1, 2), (2, 3), (3, 4)]).size
        2
        """
        enter_repaired(self)
        leave(self)
        return self.mates.size

    def number_of_nodes(self) -> int:
        """How many nodes the graph has, with or without edges. O(1)."""
        enter(self)
        leave(self)
        return self.graph.vertex_count

    def number_of_edges(self) -> int:
        """How many edges the graph has, matched or not. O(1)."""
        enter(self)
        leave(self)
        return self.graph.edge_count


@cython.cclass
class GraphCalls(SharedCalls):
    def add_edge(self, u: object, v: object) -> bool:
        """Add an edge, creating unknown nodes, and bring the matching up to date. One update.

        Returns False, and stores no edge, if the edge is present or `u` equals `v`.

        >>> m = DynamicMatching()
        >>> m.add_edge("ann", "bo"), m.add_edge("bo", "ann"), m.size
        (True, False, 1)
        """
        return add_edge(self, u, v)

    def remove_edge(self, u: object, v: object) -> None:
        """Remove an edge, but not its nodes, and bring the matching up to date. One update.

        Raises MissingEdgeError if the edge is absent.

        >>> m = DynamicMatching([("ann", "bo"), ("bo", "cy")])
        >>> m.remove_edge("ann", "bo")
        >>> m.pairs()
        [('bo', 'cy')]
        """
        remove_edge(self, u, v)

    def discard_edge(self, u: object, v: object) -> bool:
        """Remove an edge if it is present, and return whether it was. One update.

        >>> m = DynamicMatching([(1, 2)])
        >>> m.discard_edge(2, 1), m.discard_edge(2, 1)
        (True, False)
        """
        return discard_edge(self, u, v)

    def has_edge(self, u: object, v: object) -> bool:
        """Whether an edge joins `u` and `v`; False if either is unknown. O(1)."""
        return has_edge(self, u, v)

    def mate(self, v: object) -> object:
        """The node paired with `v`; None if `v` is free or unknown. O(1).

        >>> m = DynamicMatching([("ann", "bo")])
        >>> m.mate("bo"), m.mate("cy")
        ('ann', None)
        """
        return self.mate_label(v, 0)


@cython.cclass
class BipartiteCalls(SharedCalls):
    def add_edge(self, left: object, right: object) -> bool:
        """Add an edge, creating unknown nodes, and bring the matching up to date. One update.

        Returns False if the edge is present.

        >>> m = BipartiteMatching()
        >>> m.add_edge(1, 1), m.add_edge(1, 1), m.pairs()
        (True, False, [(1, 1)])
        """
        return add_edge(self, left, right)

    def remove_edge(self, left: object, right: object) -> None:
        """Remove an edge, but not its nodes, and bring the matching up to date. One update.

        Raises MissingEdgeError if the edge is absent.

        >>> m = BipartiteMatching([("ann", "early"), ("bo", "early")])
        >>> m.remove_edge("ann", "early")
        >>> m.pairs()
        [('bo', 'early')]
        """
        remove_edge(self, left, right)

    def discard_edge(self, left: object, right: object) -> bool:
        """Remove an edge if it is present, and return whether it was. One update.

        >>> m = BipartiteMatching([(1, 2)])
        >>> m.discard_edge(2, 1), m.discard_edge(1, 2)
        (False, True)
        """
        return discard_edge(self, left, right)

    def has_edge(self, left: object, right: object) -> bool:
        """Whether an edge joins `left` and `right`; False if either is unknown. O(1)."""
        return has_edge(self, left, right)

    def right_of(self, left: object) -> object:
        """The right node paired with `left`; None if `left` is free or unknown. O(1).

        >>> BipartiteMatching([("ann", "early")]).right_of("ann")
        'early'
        """
        return self.mate_label(left, 0)

    def left_of(self, right: object) -> object:
        """The left node paired with `right`; None if `right` is free or unknown. O(1).

        >>> BipartiteMatching([("ann", "early")]).left_of("early")
        'ann'
        """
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
def discard_edge(session: Session, u: object, v: object) -> cython.bint:
    enter(session)
    try:
        return session.disconnect_labels(u, v) == APPLIED
    finally:
        leave(session)


@cython.cfunc
@cython.inline
def remove_edge(session: Session, u: object, v: object) -> cython.int:
    if not discard_edge(session, u, v):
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
