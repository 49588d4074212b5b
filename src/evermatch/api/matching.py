"""A matching of a general graph."""

from typing import Any

from evermatch.api.base import Matching
from evermatch.runtime.calls import GraphCalls
from evermatch.runtime.results import EdgeStatus, Label
from evermatch.support.extras import require


class DynamicMatching(GraphCalls, Matching):
    """A matching that stays current while edges and nodes come and go.

    `graph` is loaded in bulk: an iterable of edges, an (m, 2) array, a two-column frame, a
    NetworkX graph or a SciPy sparse adjacency matrix. `pairs` is a matching to start from.
    `algorithm` is a key of `ALGORITHMS`, and `options` are that algorithm's own. A label is any
    hashable but None. The same updates and `seed` always give the same pairs.

    >>> m = DynamicMatching([("ann", "bo")])
    >>> m.add_edge("bo", "cy"), m.add_edge("ann", "di")
    (True, True)
    >>> m.size, m.mate("bo")
    (2, 'cy')
    >>> m.remove_node("cy")
    >>> m.pairs()
    [('ann', 'di')]
    """

    _BIPARTITE = False

    def __contains__(self, v: object) -> bool:
        return self.has_node(v)

    def add_node(self, v: Label) -> bool:
        """Add a node without edges. Returns False if it is present. O(1)."""
        return bool(self._add_nodes((v,), 0))

    def remove_node(self, v: Label) -> None:
        """Remove a node, at the cost of removing its edges; MissingNodeError if it is absent."""
        self._remove_node(v, 0)

    def has_node(self, v: Label) -> bool:
        """O(1)."""
        return self._has_node(v, 0)

    def is_essential(self, v: Label) -> bool:
        """Whether every maximum matching pairs `v`. O(1) after the first query since an update."""
        return self._is_essential(v, 0)

    def edge_status(self, u: Label, v: Label) -> EdgeStatus:
        """Whether the edge is "always", "sometimes" or "never" in a maximum matching.

        O(1) like `is_essential`, except that an edge within the core takes one search of at
        most O(m log n), whose answer is kept until the next update.
        """
        return self._edge_status(u, v)

    def to_networkx(self) -> Any:
        """The graph as a `networkx.Graph`, with the edge attribute `matched`. O(n + m log m)."""
        graph = require("networkx", "networkx", "to_networkx()").Graph()
        graph.add_nodes_from(self.nodes())
        graph.add_edges_from(self.edges(), matched=False)
        graph.add_edges_from(self.pairs(), matched=True)
        return graph
