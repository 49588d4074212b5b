"""Open a snapshot as the class that saved it."""

import os
from typing import cast

from evermatch.api.bipartite import BipartiteMatching
from evermatch.api.matching import DynamicMatching
from evermatch.errors import EvermatchError, SnapshotError


def load(path: str | os.PathLike[str]) -> DynamicMatching | BipartiteMatching:
    """The matching that `save` wrote, with the same nodes, edges, options and pairs. O(n + m).

    Raises SnapshotError for a file that is truncated, altered or of a newer format.
    """
    from evermatch.api import snapshots

    state = snapshots.read(path)
    cls = BipartiteMatching if state.bipartite else DynamicMatching
    matching = cast(DynamicMatching | BipartiteMatching, cls.__new__(cls))
    try:
        matching._restore(state)
    except EvermatchError as error:
        raise SnapshotError(f"{path} cannot be restored: {error}") from error
    return matching
