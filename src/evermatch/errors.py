"""Every error that evermatch raises on purpose."""


class EvermatchError(Exception):
    """Base class of all evermatch errors."""


class _PlainKeyError(KeyError):
    """A KeyError whose message is printed as written, not as a quoted key."""

    __str__ = Exception.__str__


class MissingEdgeError(EvermatchError, _PlainKeyError):
    """The edge is not in the graph."""


class MissingNodeError(EvermatchError, _PlainKeyError):
    """The node is not in the graph."""


class LabelError(EvermatchError, TypeError, ValueError):
    """A label is None, unhashable, or of a type that a snapshot cannot hold."""


class OptionError(EvermatchError, ValueError):
    """An algorithm or option is unknown, or an option's value is out of range."""


class InputError(EvermatchError, ValueError):
    """A file, graph, matching or batch of updates is malformed."""


class SnapshotError(InputError):
    """A snapshot is damaged, or was written in a newer format."""


class UnsupportedError(EvermatchError, ValueError):
    """The operation needs another algorithm."""


class StateError(EvermatchError, RuntimeError):
    """The object cannot be used now: another call is under way, or one failed halfway."""


class MissingExtraError(EvermatchError, ImportError):
    """An optional dependency is not installed."""


class VerificationError(EvermatchError):
    """A matching, its guarantee or its certificate does not hold."""


def require(condition: object, violation: str) -> None:
    """For the engines' `check_invariants`. Unlike assert, it cannot be switched off."""
    if not condition:
        raise VerificationError(violation)
