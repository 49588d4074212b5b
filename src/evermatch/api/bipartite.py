"""A matching between two sides that each have labels of their own."""

from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.algorithms.static.strong_components import strongly_connected
from evermatch.api.base import BARRIER, CORE, OPTIONAL, Matching
from evermatch.errors import LabelError
from evermatch.runtime import engine_view, graph_view, pair_view
from evermatch.runtime.calls import BipartiteCalls
from evermatch.runtime.results import (
    SIDE_NAMES,
    DulmageMendelsohn,
    EdgeStatus,
    FrozenNodeSet,
    HallViolator,
    Label,
    NodeSet,
    Pair,
    Part,
)
from evermatch.support.extras import require

LEFT, RIGHT = 0, 1


class BipartiteMatching(BipartiteCalls, Matching):
    """`DynamicMatching` for two sides with separate labels: left 1 is not right 1.

    Edges and pairs are (left, right). Where nodes of both sides appear together, as in
    `nodes()` or `vertex_cover()`, each is ("left", label) or ("right", label). A sparse `graph`
    is a biadjacency matrix, rows on the left.

    >>> m = BipartiteMatching([("ann", "early"), ("bo", "early"), ("cy", "late")])
    >>> m.size, m.right_of("cy")
    (2, 'late')
    >>> crowd = m.hall_violator()
    >>> sorted(crowd.left), sorted(crowd.neighbours)
    (['ann', 'bo'], ['early'])
    """

    _BIPARTITE = True
    _node_set = NodeSet
    _frozen_node_set = FrozenNodeSet

    def add_left(self, left: Label) -> bool:
        """Add a left node without edges. Returns False if it is present. O(1)."""
        return bool(self._add_nodes((left,), LEFT))

    def add_right(self, right: Label) -> bool:
        """Add a right node without edges. Returns False if it is present. O(1)."""
        return bool(self._add_nodes((right,), RIGHT))

    def remove_left(self, left: Label) -> None:
        """Remove a left node and its edges; MissingNodeError if it is absent."""
        self._remove_node(left, LEFT)

    def remove_right(self, right: Label) -> None:
        """Remove a right node and its edges; MissingNodeError if it is absent."""
        self._remove_node(right, RIGHT)

    def has_left(self, left: Label) -> bool:
        """O(1)."""
        return self._has_node(left, LEFT)

    def has_right(self, right: Label) -> bool:
        """O(1)."""
        return self._has_node(right, RIGHT)

    def left_nodes(self) -> list[Any]:
        """The labels of the left side. O(n)."""
        return self._labels_on(LEFT)

    def right_nodes(self) -> list[Any]:
        """The labels of the right side. O(n)."""
        return self._labels_on(RIGHT)

    def free_left(self) -> list[Any]:
        """The left labels without a mate. O(n)."""
        return self._labels_on(LEFT, pair_view.mate_array(self) < 0)

    def free_right(self) -> list[Any]:
        """The right labels without a mate. O(n)."""
        return self._labels_on(RIGHT, pair_view.mate_array(self) < 0)

    def is_essential(self, node: tuple[str, Label]) -> bool:
        """Whether every maximum matching pairs the node ("left", label) or ("right", label)."""
        if not (isinstance(node, tuple) and len(node) == 2 and node[0] in SIDE_NAMES):
            raise LabelError(f'name the node as ("left", label) or ("right", label), not {node!r}')
        return self._is_essential(node[1], SIDE_NAMES.index(node[0]))

    def edge_status(self, left: Label, right: Label) -> EdgeStatus:
        """Whether the edge is "always", "sometimes" or "never" in a maximum matching.

        One O(n + m) pass serves every edge until the next update.
        """
        return self._edge_status(left, right)

    def edge_statuses(self) -> dict[Pair, EdgeStatus]:
        """`edge_status` of every edge. O(n + m)."""
        classes, edges = self._classes("edge_statuses"), graph_view.edge_array(self)
        u, v = edges.T
        block = self._blocks()
        in_one_block = (classes[u] == CORE) & (classes[v] == CORE) & (block[u] == block[v])
        alone = np.bincount(block)[block[u]] == 2
        optional = (classes[u] == OPTIONAL) | (classes[v] == OPTIONAL)
        names = np.array(["never", "sometimes", "always"], object)
        statuses = names[np.where(in_one_block, 1 + alone, optional)].tolist()
        return dict(zip(graph_view.label_pairs(self, edges), statuses, strict=True))

    def vertex_cover(self) -> NodeSet:
        """Nodes that touch every edge: with `exact` the fewest, one per pair (Koenig). O(n + m)."""
        if self.algorithm != "exact":
            return NodeSet(super().vertex_cover())
        classes = engine_view.gallai_edmonds(self)
        left_core = (classes == CORE) & (graph_view.sides(self) == LEFT)
        return NodeSet(self._nodes_where((classes == BARRIER) | left_core))

    def hall_violator(self) -> HallViolator | None:
        """Why some left node is free, or None if none is. O(n + m).

        The set holds every left node that some maximum matching leaves free. It exceeds its
        neighbours by exactly the number of free left nodes.
        """
        self._require_exact("hall_violator")
        crowded = self._cached("overdetermined", lambda: self._part(OPTIONAL, BARRIER))
        return HallViolator(*crowded) if crowded.left else None

    def dulmage_mendelsohn(self) -> DulmageMendelsohn:
        """The coarse and the fine decomposition. O(n log n + m), kept until the next update."""
        self._require_exact("dulmage_mendelsohn")
        return self._cached("dulmage_mendelsohn", self._decompose)

    def to_networkx(self) -> Any:
        """A `networkx.Graph` on `nodes()`, with the attributes `bipartite` and `matched`."""
        graph = require("networkx", "networkx", "to_networkx()").Graph()
        for node in self.nodes():
            graph.add_node(node, bipartite=SIDE_NAMES.index(node[0]))
        for edges, matched in ((self.edges(), False), (self.pairs(), True)):
            graph.add_edges_from(((("left", u), ("right", v)) for u, v in edges), matched=matched)
        return graph

    def _nodes(self, vertices: NDArray[np.intp]) -> list[Any]:
        sides = (SIDE_NAMES[side] for side in graph_view.sides(self)[vertices].tolist())
        return list(zip(sides, graph_view.labels_of(self, vertices), strict=True))

    def _labels_on(self, side: int, wanted: NDArray[np.bool_] | bool = True) -> list[Any]:
        return graph_view.labels_of(self, np.flatnonzero((graph_view.sides(self) == side) & wanted))

    def _part(self, left_class: int, right_class: int) -> Part:
        classes = engine_view.gallai_edmonds(self)
        return Part(
            frozenset(self._labels_on(LEFT, classes == left_class)),
            frozenset(self._labels_on(RIGHT, classes == right_class)),
        )

    def _decompose(self) -> DulmageMendelsohn:
        lefts = np.flatnonzero(
            (engine_view.gallai_edmonds(self) == CORE) & (graph_view.sides(self) == LEFT)
        )
        lefts = lefts[np.argsort(self._blocks()[lefts], kind="stable")]
        left, right = (
            graph_view.labels_of(self, v) for v in (lefts, pair_view.mate_array(self)[lefts])
        )
        cuts = np.flatnonzero(np.diff(self._blocks()[lefts], prepend=-1, append=-1)).tolist()
        return DulmageMendelsohn(
            overdetermined=self._part(OPTIONAL, BARRIER),
            square=self._part(CORE, CORE),
            underdetermined=self._part(BARRIER, OPTIONAL),
            blocks=tuple(
                Part(frozenset(left[a:b]), frozenset(right[a:b])) for a, b in pairwise(cuts)
            ),
        )

    def _blocks(self) -> NDArray[np.int32]:
        """Per vertex, its strong component when edges lead left to right, and pairs back too."""

        def find_blocks() -> NDArray[np.int32]:
            edges, mates, sides = (
                graph_view.edge_array(self),
                pair_view.mate_array(self),
                graph_view.sides(self),
            )
            forward = np.where(sides[edges[:, :1]] == LEFT, edges, edges[:, ::-1])
            back = forward[mates[forward[:, 0]] == forward[:, 1], ::-1]
            return strongly_connected(len(mates), np.concatenate([forward, back]))

        return self._cached("blocks", find_blocks)

    def _on_alternating_cycle(self, u: int, v: int) -> bool:
        block = self._blocks()
        block_sizes = self._cached("block sizes", lambda: np.bincount(block))
        return bool(block[u] == block[v] and block_sizes[block[u]] > 2)
