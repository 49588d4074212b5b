"""Read a session's graph and labels. Nothing here looks at the matching or waits for a repair."""

import cython
import numpy as np
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.arrays import read_array, to_array
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.runtime.session import Session, enter, leave, vertex_slots
from cython.cimports.libcpp.vector import vector

from evermatch.errors import MissingNodeError


def version(session: Session) -> int:
    """A number that changes whenever the graph does."""
    enter(session)
    leave(session)
    return session.version


def vertex_of(session: Session, label: object, side: cython.bint) -> int:
    """The label's vertex, or -1."""
    enter(session)
    try:
        return session.labels.find(label, side & session.second_side)
    finally:
        leave(session)


def has_edge(session: Session, u: cython.int, v: cython.int) -> bool:
    enter(session)
    leave(session)
    slots = vertex_slots(session)
    return 0 <= u < slots and 0 <= v < slots and session.graph.has_edge(u, v)


def degree_of(session: Session, label: object, side: cython.bint) -> int:
    enter(session)
    try:
        return degree(session.graph, known_vertex(session, label, side))
    finally:
        leave(session)


def neighbours_of(session: Session, label: object, side: cython.bint) -> list:
    """Their labels, in no particular order."""
    enter(session)
    try:
        v = known_vertex(session, label, side)
        labels = []
        for w in neighbours(session.graph, v)[: degree(session.graph, v)]:
            labels.append(session.labels.label_of(w))
        return labels
    finally:
        leave(session)


def sides(session: Session) -> object:
    """Per vertex: 0 or 1 for its side, or -1 if it is vacant."""
    enter(session)
    try:
        start = cython.cast(cython.p_char, session.labels.side.data())
        return np.frombuffer(start[: vertex_slots(session)], np.int8)
    finally:
        leave(session)


def edge_array(session: Session) -> object:
    """Every edge once, lower vertex first, in no particular order."""
    enter(session)
    try:
        ends = cython.declare(vector[cython.int])
        session.graph.list_edges(cython.address(ends))
        return to_array(cython.address(ends)).reshape(-1, 2)
    finally:
        leave(session)


def labels_of(session: Session, vertices: object) -> list:
    enter(session)
    try:
        listed = cython.declare(vector[cython.int])
        read_array(np.asarray(vertices, np.int32), cython.address(listed), 0, vertex_slots(session))
        return [session.labels.label_of(v) for v in listed]
    finally:
        leave(session)


def label_pairs(session: Session, edges: object) -> list:
    """The rows of a (k, 2) array of vertices as pairs of labels."""
    enter(session)
    try:
        ends = cython.declare(vector[cython.int])
        read_array(np.asarray(edges, np.int32), cython.address(ends), 0, vertex_slots(session))
        return [session.label_pair(ends[2 * i], ends[2 * i + 1]) for i in range(ends.size() // 2)]
    finally:
        leave(session)


@cython.cfunc
def known_vertex(session: Session, label: object, side: cython.bint) -> cython.int:
    v = session.labels.find(label, side & session.second_side)
    if v == NONE:
        raise MissingNodeError(f"node {label!r} is not in the graph")
    return v
