"""Take back the updates of a trial."""

import cython
from cython.cimports.evermatch.graph.mates import FormerMate
from cython.cimports.evermatch.runtime.session import (
    BROKEN,
    EDGE_ADDED,
    EDGE_REMOVED,
    IDLE,
    NODE_ADDED,
    Session,
    enter,
    enter_repaired,
    leave,
)
from cython.cimports.libcpp.unordered_set import unordered_set
from cython.cimports.libcpp.vector import vector

from evermatch.errors import StateError


def begin(session: Session) -> tuple:
    """Start logging, and return the present position of the logs."""
    enter_repaired(session)
    session.mates.logging = True
    leave(session)
    return session.steps.size(), session.mates.log.size()


def forget(session: Session) -> None:
    """Stop logging: the outermost trial is over."""
    enter(session)
    try:
        session.mates.logging = False
        session.mates.log.clear()
        session.steps.clear()
        session.removed_labels.clear()
    finally:
        leave(session)


def roll_back(session: Session, step_count: cython.size_t, log_length: cython.size_t) -> None:
    """Return to a position from `begin`.

    The updates are undone in reverse through the engine, which gives back the graph, each node
    at its old vertex, with some maximum matching. Then the mates that still differ are put back.
    """
    enter(session)
    try:
        if step_count > session.steps.size() or log_length > session.mates.log.size():
            raise StateError("this trial is already over")
        while session.steps.size() > step_count:
            undo_last_step(session)
        session.catch_up()
        session.status = BROKEN
        former = cython.declare(vector[FormerMate])
        seen = cython.declare(unordered_set[cython.int])
        for i in range(log_length, session.mates.log.size()):
            entry = session.mates.log[i]
            if seen.insert(entry.vertex).second and session.mates.of[entry.vertex] != entry.mate:
                former.push_back(entry)
        if not former.empty():
            session.engine.restore_mates(cython.address(former))
        session.mates.log.resize(log_length)
        session.status = IDLE
    finally:
        leave(session)


@cython.cfunc
def undo_last_step(session: Session) -> cython.void:
    step = session.steps.back()
    if step.kind == EDGE_ADDED:
        session.disconnect(step.u, step.v)
    elif step.kind == EDGE_REMOVED:
        session.connect(step.u, step.v)
    elif step.kind == NODE_ADDED:
        session.dismiss(step.u)
        session.removed_labels.pop()
    else:
        label = session.removed_labels[len(session.removed_labels) - 1]
        session.admit(session.labels.add(label, step.v))
        session.removed_labels.pop()
    session.steps.resize(session.steps.size() - 2)  # the step and its inverse
