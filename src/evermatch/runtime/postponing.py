"""Stretches of updates during which the engine may put off its repair."""

import cython
from cython.cimports.evermatch.runtime.session import IDLE, Session, enter, leave

from evermatch.errors import StateError


@cython.final
@cython.cclass
class Postponing:
    """A with block. They nest, and the repair is due when the outermost one ends.

    It is compiled so that Ctrl-C cannot come between the count of open batches and the repair.
    """

    session: Session
    depth: cython.int

    def __cinit__(self, session: Session) -> None:
        enter(session)
        leave(session)
        self.session = session

    def __enter__(self) -> None:
        enter(self.session)
        self.depth += 1
        self.session.open_batches += 1
        self.session.engine.may_postpone = True
        leave(self.session)

    def __exit__(self, *exception: object) -> None:
        if not self.depth:
            raise StateError("this batch is already over")
        session = self.session
        self.depth -= 1
        session.open_batches -= 1
        # If another thread is in the middle of a call, the repair is left to the next query.
        if not session.open_batches and session.status == IDLE:
            enter(session)
            session.catch_up()
            session.engine.may_postpone = False
            leave(session)
