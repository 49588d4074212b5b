"""Take back the updates of a trial."""

import cython
from cython.cimports.evermatch.runtime.session import (
    BROKEN,
    IDLE,
    Session,
    enter,
    enter_repaired,
    leave,
)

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
        session.forget_steps()
    finally:
        leave(session)


def roll_back(session: Session, step_count: cython.size_t, log_length: cython.size_t) -> None:
    """Return to a position from `begin`.

    The updates are undone in reverse through the engine, which gives back the graph, each node
    at its old vertex, with some optimal matching. Then the mates that still differ are put back.
    """
    enter(session)
    try:
        if step_count > session.steps.size() or log_length > session.mates.log.size():
            raise StateError("this trial is already over")
        while session.steps.size() > step_count:
            session.undo(session.steps.back())
            session.steps.resize(session.steps.size() - 2)  # the step and its inverse
        session.catch_up()
        session.status = BROKEN
        session.restore_pairs(log_length)
        session.mates.log.resize(log_length)
        session.status = IDLE
    finally:
        leave(session)
