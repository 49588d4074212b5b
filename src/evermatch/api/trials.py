"""What-if blocks."""

from typing import Self

from evermatch.errors import StateError
from evermatch.runtime import undo
from evermatch.runtime.session import Session


class Trial:
    """The with block that `trial()` returns: its updates are undone, unless it commits."""

    def __init__(self, session: Session, open_trials: list["Trial"]) -> None:
        self._session = session
        self._open_trials = open_trials
        self._position = (0, 0)
        self._committed = False

    def commit(self) -> None:
        """Keep the updates when the block ends. An enclosing trial can still undo them. O(1).

        >>> m = DynamicMatching()
        >>> with m.trial() as trial:
        ...     if m.add_edge("ann", "bo"):
        ...         trial.commit()
        >>> m.size
        1
        """
        if self not in self._open_trials:
            raise StateError("commit() must be called inside the trial's with block")
        self._committed = True

    def __enter__(self) -> Self:
        if self in self._open_trials:
            raise StateError("this trial is already open; call trial() again to nest")
        self._position = undo.begin(self._session)
        self._committed = False
        self._open_trials.append(self)
        return self

    def __exit__(self, *exception: object) -> None:
        if self not in self._open_trials:
            raise StateError("this trial is already over")
        while self._open_trials.pop() is not self:
            pass  # trials left open inside this one end with it
        if not self._committed:
            undo.roll_back(self._session, *self._position)
        if not self._open_trials:
            undo.forget(self._session)
