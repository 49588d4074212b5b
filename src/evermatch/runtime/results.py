"""The small values that a matching hands back."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Label: TypeAlias = Hashable
Pair: TypeAlias = tuple[Any, Any]
EdgeStatus: TypeAlias = Literal["always", "sometimes", "never"]
SIDE_NAMES = ("left", "right")


class Guarantee(NamedTuple):
    """What a configuration proves after every update."""

    maximal: bool
    """No edge joins two free nodes."""
    ratio: float
    """The worst value of (maximum size / size): 1 is a maximum matching."""


@dataclass(frozen=True)
class Report:
    """What became of the updates of one `apply`."""

    applied: int
    """Updates that changed the edges."""
    loops: int
    """Skipped: both ends were the same node."""
    duplicates: int
    """Skipped: the edge was already there."""
    absent: int
    """Skipped: the edge to remove was not there."""
    sizes: NDArray[np.int32] | None = None
    """With `trace=True`, the size after each update, skipped ones included."""


class Changes(NamedTuple):
    """The net difference between two matchings. False when there is none."""

    matched: list[Pair]
    unmatched: list[Pair]

    def __bool__(self) -> bool:
        return bool(self.matched or self.unmatched)


class Decomposition(NamedTuple):
    """The Gallai-Edmonds sets, which are the same for every maximum matching."""

    optional: frozenset[Any]
    """D: some maximum matching leaves the node free."""
    barrier: frozenset[Any]
    """A: the other neighbours of D. Always paired with a node of D."""
    core: frozenset[Any]
    """C: the rest. Always paired among themselves."""


class _Sided(Iterable[tuple[str, Any]]):
    @property
    def left(self) -> set[Any]:
        """The labels of the left nodes."""
        return {label for side, label in self if side == "left"}

    @property
    def right(self) -> set[Any]:
        """The labels of the right nodes."""
        return {label for side, label in self if side == "right"}


class NodeSet(set[Any], _Sided):
    """Nodes of a bipartite graph, each as ("left", label) or ("right", label)."""


class FrozenNodeSet(frozenset[Any], _Sided):
    """A NodeSet that cannot change, so that it can be cached."""


class Part(NamedTuple):
    """Some left nodes and some right nodes."""

    left: frozenset[Any]
    right: frozenset[Any]


class HallViolator(NamedTuple):
    """Left nodes that cannot all be paired, because they have fewer neighbours than members."""

    left: frozenset[Any]
    neighbours: frozenset[Any]


class DulmageMendelsohn(NamedTuple):
    """The parts of a bipartite graph, named as for equations (left) in unknowns (right)."""

    overdetermined: Part
    """More left nodes than right ones, unless empty."""
    square: Part
    """Perfectly matched by every maximum matching."""
    underdetermined: Part
    """More right nodes than left ones, unless empty."""
    blocks: tuple[Part, ...]
    """The square part in irreducible blocks; no left node is adjacent to a later block."""
