"""Guess which edges the next certificates will need. No answer depends on the guess.

Edges that violate the certificate mend only the first bottleneck of the kept graph, and a
triangular matrix has thousands in a row. So the vertices are put in the order in which a search
from the free ones would reach them if every bottleneck gave way. A vertex is cheap if that search
would make it even early, and dear if it would make it odd early. An edge between two cheap
vertices jumps many bottlenecks at once, and every node asks for its cheapest neighbours.
"""

import numpy as np

from evermatch.algorithms.static.strong_components import strongly_connected
from evermatch.checks.matching import Vertices
from evermatch.partitioned.bounds import BARRIER, CORE

STEP = 8 << 10
"""A step in the order makes a neighbour 2**8 times less likely; see shortlists.pxd."""
HIGHEST = 1 << 30


def prices(
    edges: Vertices, mates: Vertices, groups: Vertices, levels: Vertices, whole: bool
) -> Vertices:
    """Per vertex, from 0 to HIGHEST. Unless `whole`, all in the core cost the same.

    The other arguments are the kept edges, their matching and its decomposition.
    """
    places = _places_in_core(edges, mates, groups == CORE) if whole else np.zeros(1)
    beyond = np.abs(places).max() + levels.max() + 1
    places = np.where(groups == BARRIER, beyond - levels, places)
    places = np.where(groups >= 0, levels - beyond, places)
    scaled: Vertices = ((places + beyond) * min(STEP, HIGHEST / (2 * beyond))).astype(np.int32)
    return scaled


def _places_in_core(edges: Vertices, mates: Vertices, in_core: np.ndarray) -> np.ndarray:
    """If u is even, so is the mate of its neighbour: sort these implications topologically.

    On a bipartite graph this orders the blocks of the Dulmage-Mendelsohn decomposition. Mates get
    opposite places, and no kept edge has a negative sum.
    """
    inner = edges[in_core[edges[:, 0]] & in_core[edges[:, 1]]]
    arcs = np.concatenate([inner, inner[:, ::-1]])
    del inner
    keys = arcs[:, 0].astype(np.int64) << 32 | mates[arcs[:, 1]]
    keys.sort()  # the search is faster if the arcs out of a vertex lie together
    arcs[:, 0], arcs[:, 1] = keys >> 32, keys
    del keys
    blocks = strongly_connected(len(mates), arcs)
    is_used = np.zeros(len(mates), bool)
    is_used[blocks[in_core]] = True
    order = np.cumsum(is_used)[blocks]
    return np.where(in_core, (order - order[mates]) / 2, 0)
