"""Read a session's matching: as it stands, or as it has changed since the last look."""

import cython
from cython.cimports.evermatch.graph.arrays import to_array
from cython.cimports.evermatch.graph.mates import UNTOUCHED
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.runtime.session import Session, enter_repaired, leave, vertex_slots

from evermatch.runtime.results import Changes

new_tuple = cython.declare(object, tuple.__new__)  # a named tuple's own __new__ is Python code


def mate_of(session: Session, v: cython.int) -> int:
    enter_repaired(session)
    leave(session)
    return session.mates.of[v] if 0 <= v < vertex_slots(session) else NONE


def mate_array(session: Session) -> object:
    """Per vertex: its mate, or -1."""
    enter_repaired(session)
    try:
        return to_array(cython.address(session.mates.of))[: vertex_slots(session)]
    finally:
        leave(session)


def take_changes(session: Session) -> object:
    """The net change of the pairs since the last call; every pair, the first time."""
    enter_repaired(session)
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
