"""What `DynamicMatching` and `BipartiteMatching` have in common."""

import os
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager
from numbers import Integral
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

import numpy as np
from numpy.typing import NDArray

from evermatch.algorithms import registry
from evermatch.algorithms.blossoms.cycles import CycleFinder
from evermatch.algorithms.description import Algorithm
from evermatch.algorithms.static.solvers import solve
from evermatch.api.graph_input import GraphInput, read_graph, read_pairs
from evermatch.api.trials import Trial
from evermatch.checks import matching as checks
from evermatch.errors import (
    InputError,
    MissingEdgeError,
    MissingNodeError,
    OptionError,
    UnsupportedError,
    VerificationError,
)
from evermatch.runtime import engine_view, feeding, graph_view, pair_view
from evermatch.runtime.calls import SharedCalls
from evermatch.runtime.postponing import Postponing
from evermatch.runtime.results import (
    Changes,
    Decomposition,
    EdgeStatus,
    Guarantee,
    Label,
    Pair,
    Report,
)
from evermatch.runtime.updates import Update, UpdateSource

if TYPE_CHECKING:
    from evermatch.api.snapshots import State

CORE, OPTIONAL, BARRIER = range(3)
"""The values of `engine_view.gallai_edmonds`."""

OWN_ATTRIBUTES = frozenset(
    ("_algorithm", "_settings", "_seed", "_open_trials", "_answers", "_answers_version", "_cycles")
)
"""What `_configure` sets. Any other attribute is a caller's, and is pickled as it is."""

Answer = TypeVar("Answer")


class Matching(SharedCalls):
    """The interface apart from how nodes are named, which each subclass settles."""

    _BIPARTITE: ClassVar[bool]
    _node_set: ClassVar[type[set[Any]]] = set
    _frozen_node_set: ClassVar[type[frozenset[Any]]] = frozenset

    def __init__(
        self,
        graph: Any = None,
        *,
        algorithm: str = "exact",
        seed: int = 0,
        pairs: Iterable[Pair] | None = None,
        **options: Any,
    ) -> None:
        self._configure(algorithm, seed, options)
        if graph is not None:
            self._load(read_graph(graph, self._BIPARTITE))
        self._start_engine(None if pairs is None else self._mates_from(pairs), restoring=False)

    def __repr__(self) -> str:
        return (
            f"<{type(self).__name__} {self._algorithm.name}: {self.size} pairs, "
            f"{self.number_of_nodes()} nodes, {self.number_of_edges()} edges>"
        )

    @property
    def algorithm(self) -> str:
        """The algorithm's name, a key of `ALGORITHMS`."""
        return self._algorithm.name

    @property
    def options(self) -> Mapping[str, Any]:
        """The value of each of the algorithm's options, defaults included."""
        return MappingProxyType(self._settings)

    @property
    def guarantee(self) -> Guarantee:
        """What this configuration proves after every update."""
        return engine_view.guarantee(self)

    @property
    def counters(self) -> dict[str, int]:
        """Work so far: `edges_scanned`, `pairs_changed` (made or broken), and the engine's own."""
        return engine_view.counters(self)

    def apply(self, updates: Any, *, trace: bool = False) -> Report:
        """Apply updates one by one in compiled code; redundant ones are skipped and counted.

        `updates` is a (k, 3) integer array, an iterable of (op, u, v), or the result of
        `read_updates`. A malformed array or list is refused before anything changes. If a lazy
        iterable fails, or Ctrl-C arrives, the updates before that point stay applied.
        """
        return feeding.apply(self, self._fitting(updates), trace)

    def replay(self, updates: Any) -> Iterator[Update]:
        """Like `apply`, but yield each update once it is applied, so that you can query between."""
        return feeding.replay(self, self._fitting(updates))

    def batch(self) -> AbstractContextManager[None]:
        """A with block in which `exact` may put off its repair until a query, or the end."""
        return Postponing(self)

    def pairs(self) -> list[Pair]:
        """The matched pairs. O(n)."""
        return graph_view.label_pairs(self, checks.pair_array(pair_view.mate_array(self)))

    def edges(self) -> list[Pair]:
        """Every edge once, in an order that depends only on the order of `nodes()`. O(m log m)."""
        return graph_view.label_pairs(self, self._sorted_edges())

    def nodes(self) -> list[Any]:
        """In order of arrival, except that a new node takes the place of a removed one. O(n)."""
        return self._nodes_where(graph_view.sides(self) >= 0)

    def free_nodes(self) -> list[Any]:
        """The nodes without a mate. O(n)."""
        return self._nodes_where(pair_view.mate_array(self) < 0)

    def changes(self) -> Changes:
        """The net difference in pairs since the previous call, in O(nodes touched since).

        The first call reports every pair as matched, in O(n).
        """
        return pair_view.take_changes(self)

    def vertex_cover(self) -> set[Any]:
        """Nodes that touch every edge, at most twice as many as the fewest that do. O(n)."""
        return self._node_set(self._nodes_where(pair_view.mate_array(self) >= 0))

    def verify(self) -> None:
        """Check the matching and its guarantee from the edges alone; raise VerificationError.

        For `exact` this checks its certificate, in near-linear time. For another algorithm it
        also solves the graph from scratch, unless being maximal already proves the ratio.
        """
        edges, mates, promised = (
            graph_view.edge_array(self),
            pair_view.mate_array(self),
            self.guarantee,
        )
        checks.check_matching(edges, mates, self._node)
        if (size := int((mates >= 0).sum()) // 2) != self.size:
            raise VerificationError(f"size is {self.size}, but there are {size} pairs")
        if promised.maximal:
            checks.check_maximal(edges, mates, self._node)
        if self.algorithm == "exact":
            checks.check_maximum(edges, mates, engine_view.gallai_edmonds(self) == BARRIER)
        elif promised.ratio < 2 or not promised.maximal:
            maximum = int((solve(len(mates), edges)[0] >= 0).sum()) // 2
            if maximum > size * promised.ratio + 1e-6:  # the slack only absorbs rounding
                raise VerificationError(
                    f"{size} pairs are not within {promised.ratio:g} of the maximum, {maximum}"
                )

    def certificate(self) -> set[Any]:
        """Nodes that prove the matching maximum to `check_certificate`. O(n + m)."""
        return self._node_set(self._nodes_where(self._classes("certificate") == BARRIER))

    def decomposition(self) -> Decomposition:
        """The Gallai-Edmonds sets. O(n + m) at most, and O(1) again until the next update."""

        def decompose() -> Decomposition:
            classes = self._classes("decomposition")
            sets = (self._nodes_where(classes == which) for which in (OPTIONAL, BARRIER, CORE))
            return Decomposition(*map(self._frozen_node_set, sets))

        return self._cached("decomposition", decompose)

    def trial(self) -> Trial:
        """A with block whose updates are undone at its end, unless it calls `commit()`.

        Graph and pairs return to what they were, also after an exception. Trials nest, and the
        cost follows the updates made inside.
        """
        self._require_exact("trial")
        return Trial(self, self._open_trials)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write a snapshot for `load`, atomically. O(n + m log m)."""
        from evermatch.api import snapshots

        snapshots.write(path, self._state())

    def __reduce__(self) -> tuple[Any, ...]:
        added = {name: value for name, value in vars(self).items() if name not in OWN_ATTRIBUTES}
        return _blank, (type(self),), (vars(self._state()), added)

    def __setstate__(self, pickled: tuple[dict[str, Any], dict[str, Any]]) -> None:
        from evermatch.api.snapshots import State

        self._restore(State(**pickled[0]))
        vars(self).update(pickled[1])

    # Starting.

    def _configure(self, algorithm: str, seed: int, options: Mapping[str, Any]) -> None:
        entry = registry.look_up(algorithm)
        settings = entry._settings(options)
        if not isinstance(seed, Integral):
            raise OptionError(f"seed must be an integer, not {seed!r}")
        self._open(self._BIPARTITE)
        self._algorithm: Algorithm = entry
        self._settings: dict[str, Any] = settings
        self._seed: int = int(seed) % 2**64
        self._open_trials: list[Trial] = []
        self._answers: dict[object, Any] = {}
        self._answers_version: int = -1
        self._cycles: CycleFinder = CycleFinder()

    def _load(self, graph: GraphInput) -> None:
        self._add_nodes(graph.nodes, 0)
        self._add_nodes(graph.right_nodes, 1)
        feeding.apply(self, graph, False)

    def _mates_from(self, pairs: Iterable[Pair]) -> NDArray[np.int32]:
        mates = pair_view.mate_array(self)
        for pair in read_pairs(pairs, "pair"):
            u, v = graph_view.vertex_of(self, pair[0], 0), graph_view.vertex_of(self, pair[1], 1)
            if not graph_view.has_edge(self, u, v):
                raise InputError(f"the pair {pair!r} is not an edge of the graph")
            if mates[u] != v and max(mates[u], mates[v]) >= 0:
                raise InputError(f"the pair {pair!r} shares a node with an earlier pair")
            mates[u], mates[v] = v, u
        return mates

    def _start_engine(self, mates: NDArray[np.int32] | None, restoring: bool) -> None:
        self._start(self._algorithm._create(self._settings), self._seed, mates, restoring)

    def _fitting(self, updates: Any) -> Any:
        if isinstance(updates, UpdateSource) and updates.bipartite and not self._BIPARTITE:
            raise InputError(
                "these updates have separate labels for the two sides: use BipartiteMatching"
            )
        return updates

    # Saving.

    def _state(self) -> "State":
        from evermatch.api.snapshots import State

        sides = graph_view.sides(self)
        live = np.flatnonzero(sides >= 0)
        renumbered = (np.cumsum(sides >= 0) - 1).astype(np.int32)
        return State(
            algorithm=self.algorithm,
            options=dict(self._settings),
            seed=self._seed,
            bipartite=self._BIPARTITE,
            labels=graph_view.labels_of(self, live),
            sides=sides[live],
            edges=renumbered[self._sorted_edges()],
            pairs=renumbered[checks.pair_array(pair_view.mate_array(self))],
        )

    def _restore(self, state: "State") -> None:
        self._configure(state.algorithm, state.seed, state.options)
        self._load_numbered(tuple(state.labels), state.sides.tobytes(), state.edges)
        mates = pair_view.mate_array(self)
        mates[state.pairs] = state.pairs[:, ::-1]
        checks.check_matching(state.edges, mates, self._node)
        self._start_engine(mates, restoring=True)

    # Reading.

    def _nodes(self, vertices: NDArray[np.intp]) -> list[Any]:
        """How vertices are named in a collection of nodes."""
        return graph_view.labels_of(self, vertices)

    def _node(self, v: int) -> object:
        return self._nodes(np.array([v]))[0]

    def _nodes_where(self, wanted: NDArray[np.bool_]) -> list[Any]:
        return self._nodes(np.flatnonzero(wanted & (graph_view.sides(self) >= 0)))

    def _sorted_edges(self) -> NDArray[np.int32]:
        edges = graph_view.edge_array(self)
        keys = np.sort(edges[:, 0].astype(np.int64) << 32 | edges[:, 1])
        edges[:, 0], edges[:, 1] = keys >> 32, keys & 0xFFFFFFFF
        return edges

    def _require_exact(self, method: str) -> None:
        if self._algorithm.name != "exact":
            raise UnsupportedError(f'{method}() needs algorithm="exact", not "{self.algorithm}"')

    def _classes(self, method: str) -> NDArray[np.uint8]:
        self._require_exact(method)
        return engine_view.gallai_edmonds(self)

    def _cached(self, key: object, compute: Callable[[], Answer]) -> Answer:
        """The answer to a query, computed once between two updates."""
        if self._answers_version != (version := graph_view.version(self)):
            self._answers, self._answers_version = {}, version
        if key not in self._answers:
            self._answers[key] = compute()
        answer: Answer = self._answers[key]
        return answer

    def _is_essential(self, label: Label, side: int) -> bool:
        self._require_exact("is_essential")
        if (v := graph_view.vertex_of(self, label, side)) < 0:
            raise MissingNodeError(f"node {label!r} is not in the graph")
        return engine_view.gallai_edmonds_of(self, v) != OPTIONAL

    def _edge_status(self, first: Label, second: Label) -> EdgeStatus:
        self._require_exact("edge_status")
        u, v = graph_view.vertex_of(self, first, 0), graph_view.vertex_of(self, second, 1)
        if not graph_view.has_edge(self, u, v):
            raise MissingEdgeError(f"edge ({first!r}, {second!r}) is not in the graph")
        classes = {engine_view.gallai_edmonds_of(self, u), engine_view.gallai_edmonds_of(self, v)}
        if OPTIONAL in classes:
            return "sometimes"
        if BARRIER in classes:
            return "never"
        if self._on_alternating_cycle(u, v):
            return "sometimes"
        return "always" if pair_view.mate_of(self, u) == v else "never"

    def _on_alternating_cycle(self, u: int, v: int) -> bool:
        """For an edge of the core."""
        return self._cached(frozenset((u, v)), lambda: self._cycles.passes_through(self, u, v))


def _blank(cls: type[Matching]) -> Matching:
    """An object for `__setstate__` to fill. Pickles refer to this function by name."""
    return cls.__new__(cls)
