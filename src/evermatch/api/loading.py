"""Open a snapshot as the class that saved it."""

import os
from typing import Any

from evermatch.api.bipartite import BipartiteMatching
from evermatch.api.matching import DynamicMatching
from evermatch.api.weighted import WeightedMatching
from evermatch.errors import EvermatchError, SnapshotError


def load(path: str | os.PathLike[str]) -> DynamicMatching | BipartiteMatching | WeightedMatching:
    """The matching that `save` wrote, with the same nodes, edges, options and pairs. O(n + m).

    It is of the class that was saved. Raises SnapshotError for a file that is truncated, altered
    or of a newer format.
    """
    from evermatch.api import snapshots

    state = snapshots.read(path)
    cls: Any = BipartiteMatching if state.bipartite else DynamicMatching
    if isinstance(state, snapshots.WeightedState):
        if state.bipartite:
            raise SnapshotError(f"{path} is damaged: it has both weights and sides")
        cls = WeightedMatching
    matching: DynamicMatching | BipartiteMatching | WeightedMatching = cls.__new__(cls)
    try:
        matching._restore(state)
    except EvermatchError as error:
        raise SnapshotError(f"{path} cannot be restored: {error}") from error
    return matching
