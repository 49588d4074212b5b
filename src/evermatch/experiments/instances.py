"""A file's updates as one array over the vertices 0..n-1, which is what gets measured."""

import numpy as np
from numpy.typing import NDArray

from evermatch.api.graph_input import GraphInput
from evermatch.api.numbering import number_nodes
from evermatch.runtime.updates import UpdateSource, rows


def as_array(source: UpdateSource) -> NDArray[np.int64]:
    """Small integer labels stay as they are. The sides of a bipartite graph get separate ranges."""
    chunks = list(source.chunks())
    arrays = [chunk for chunk in chunks if isinstance(chunk, np.ndarray)]
    if len(arrays) == len(chunks):
        updates = np.concatenate([np.empty((0, 3), np.int64), *arrays])
        ops, graph = updates[:, 0], GraphInput(updates[:, 1:])
    else:
        ops = np.fromiter((update[0] for update in rows(chunks)), np.int64)
        graph = GraphInput([(update[1], update[2]) for update in rows(chunks)])
    return np.column_stack([ops, number_nodes(graph, source.bipartite).edges])
