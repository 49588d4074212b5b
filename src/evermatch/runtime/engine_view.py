"""Ask a session's engine what it proves, what it has found out, and what that has cost."""

import cython
import numpy as np
from cython.cimports.evermatch.runtime.engine import CLASS_BITS
from cython.cimports.evermatch.runtime.session import (
    Session,
    enter,
    enter_repaired,
    leave,
    vertex_slots,
)


def guarantee(session: Session) -> object:
    enter(session)
    try:
        return session.engine.guarantee()
    finally:
        leave(session)


def gallai_edmonds(session: Session) -> object:
    """Per vertex: 1 if some maximum matching misses it, 2 if it is next to one such, else 0."""
    enter_repaired(session)
    try:
        start = cython.cast(cython.p_char, session.engine.gallai_edmonds())
        return np.frombuffer(start[: vertex_slots(session)], np.uint8) & np.uint8(CLASS_BITS)
    finally:
        leave(session)


def gallai_edmonds_of(session: Session, v: cython.int) -> int:
    """One entry of `gallai_edmonds`, for which the engine may need less work."""
    enter_repaired(session)
    try:
        if not 0 <= v < vertex_slots(session):
            raise IndexError(f"vertex {v} is out of range")
        return session.engine.class_of(v)
    finally:
        leave(session)


def counters(session: Session) -> dict:
    enter_repaired(session)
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
    enter_repaired(session)
    try:
        session.engine.check_invariants()
    finally:
        leave(session)
