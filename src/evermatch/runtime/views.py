"""Read a session: its vertices as arrays, and vertices back as labels."""

import cython
import numpy as np
from cython.cimports.evermatch.graph.arrays import read_array, to_array
from cython.cimports.evermatch.graph.mates import UNTOUCHED
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.runtime.engine import CLASS_BITS
from cython.cimports.evermatch.runtime.session import Session, enter, leave
from cython.cimports.libcpp.vector import vector

from evermatch.runtime.results import Changes

new_tuple = cython.declare(object, tuple.__new__)  # a named tuple's own __new__ is Python code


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
    return 0 <= u < slots(session) and 0 <= v < slots(session) and session.graph.has_edge(u, v)


def mate_of(session: Session, v: cython.int) -> int:
    enter(session)
    leave(session)
    return session.mates.of[v] if 0 <= v < slots(session) else NONE


def sides(session: Session) -> object:
    """Per vertex: 0 or 1 for its side, or -1 if it is vacant."""
    enter(session)
    try:
        start = cython.cast(cython.p_char, session.labels.side.data())
        return np.frombuffer(start[: slots(session)], np.int8)
    finally:
        leave(session)


def mate_array(session: Session) -> object:
    """Per vertex: its mate, or -1."""
    enter(session)
    try:
        return to_array(cython.address(session.mates.of))[: slots(session)]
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


def gallai_edmonds(session: Session) -> object:
    """Per vertex: 1 if some maximum matching misses it, 2 if it is next to one such, else 0."""
    enter(session)
    try:
        start = cython.cast(cython.p_char, session.engine.gallai_edmonds())
        return np.frombuffer(start[: slots(session)], np.uint8) & np.uint8(CLASS_BITS)
    finally:
        leave(session)


def gallai_edmonds_of(session: Session, v: cython.int) -> int:
    """One entry of `gallai_edmonds`, in O(1) once the forest is complete."""
    enter(session)
    try:
        if not 0 <= v < slots(session):
            raise IndexError(f"vertex {v} is out of range")
        return session.engine.gallai_edmonds()[v] & CLASS_BITS
    finally:
        leave(session)


def labels_of(session: Session, vertices: object) -> list:
    enter(session)
    try:
        listed = cython.declare(vector[cython.int])
        read_array(np.asarray(vertices, np.int32), cython.address(listed), 0, slots(session))
        return [session.labels.label_of(v) for v in listed]
    finally:
        leave(session)


def label_pairs(session: Session, edges: object) -> list:
    """The rows of a (k, 2) array of vertices as pairs of labels."""
    enter(session)
    try:
        ends = cython.declare(vector[cython.int])
        read_array(np.asarray(edges, np.int32), cython.address(ends), 0, slots(session))
        return [session.label_pair(ends[2 * i], ends[2 * i + 1]) for i in range(ends.size() // 2)]
    finally:
        leave(session)


def guarantee(session: Session) -> object:
    enter(session)
    try:
        return session.engine.guarantee()
    finally:
        leave(session)


def counters(session: Session) -> dict:
    enter(session)
    try:
        return {
            "edges_scanned": session.engine.edges_scanned,
            "pairs_changed": session.mates.pairs_changed,
            **session.engine.counters(),
        }
    finally:
        leave(session)


def check_invariants(session: Session) -> None:
    """Raise VerificationError unless the engine's own invariants hold."""
    enter(session)
    try:
        session.engine.check_invariants()
    finally:
        leave(session)


def take_changes(session: Session) -> object:
    """The net change of the pairs since the last call; every pair, the first time."""
    enter(session)
    try:
        mates = session.mates
        v: cython.int
        if not mates.tracking:  # tracking starts here, so that nobody else pays for it
            mates.before.assign(mates.of.size(), UNTOUCHED)
            mates.tracking = True
            for v in range(mates.of.size()):
                if mates.of[v] != NONE:
                    mates.before[v] = NONE
                    mates.touched.push_back(v)
        unmatched = []
        for pair in session.departed_pairs:
            first = session.labels.find(pair[0], 0)
            second = session.labels.find(pair[1], session.second_side)
            if first != NONE and second != NONE and mates.of[first] == second:
                mates.before[first] = second  # the nodes came back and met again: no change
                mates.before[second] = first
            else:
                unmatched.append(pair)
        matched = []
        for v in mates.touched:
            if mates.before[v] != mates.of[v]:
                if mates.before[v] > v:
                    unmatched.append(session.label_pair(v, mates.before[v]))
                if mates.of[v] > v:
                    matched.append(session.label_pair(v, mates.of[v]))
        for v in mates.touched:
            mates.before[v] = UNTOUCHED
        mates.touched.clear()
        session.departed_pairs.clear()
        return new_tuple(Changes, (matched, unmatched))
    finally:
        leave(session)


@cython.cfunc
def slots(session: Session) -> cython.int:
    return session.labels.side.size()
