"""Turn whatever a caller holds into nodes, edges and weights."""

import warnings
from collections.abc import Hashable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.converters import frames
from evermatch.converters.graphs import GraphInput, _is_frame, _is_instance, is_sparse, read_graph
from evermatch.converters.sparse import check_indices
from evermatch.errors import InputError
from evermatch.layout.choosing import named_ends
from evermatch.runtime.checking import checked_weights
from evermatch.runtime.chunking import are_whole, with_weights
from evermatch.runtime.session import Session
from evermatch.runtime.updates import Chunk, UpdateSource

ABSENT = object()
FRACTIONS = (
    "the first two columns hold fractions, which are no nodes; "
    "for a matrix of scores, use Assignment.from_matrix"
)


@dataclass
class WeightedInput(GraphInput):
    """A static graph with a checked weight for each of its edges."""

    weights: NDArray[np.float64] = field(kw_only=True)
    weighted = True

    def chunks(self) -> Iterator[Chunk]:
        start = 0
        for chunk in super().chunks():
            yield with_weights(chunk, self.weights[start : start + len(chunk)])
            start += len(chunk)


def read_weighted_graph(graph: Any, bipartite: bool, weight: Hashable) -> WeightedInput:
    """`weight` names the attribute of a NetworkX graph, or the column of a frame."""
    ends, weights = _split(graph, weight, bipartite)
    if is_sparse(graph) and not bipartite and _has_two_weights(ends):
        cause = "the matrix is not symmetric: of (i, j) and (j, i), the one in the later row counts"
        warnings.warn(f"{cause}; for their sum, pass A + A.T", stacklevel=2)
    plain = read_graph(ends, bipartite)
    checked = checked_weights(weights, "edge")
    return WeightedInput(plain.edges, plain.nodes, plain.right_nodes, weights=checked)


def _has_two_weights(entries: Any) -> bool:
    """Whether some pair is stored on both sides of the diagonal, with different values."""
    if entries.ndim != 2 or entries.shape[0] != entries.shape[1]:
        return False
    above, below = entries.row < entries.col, entries.row > entries.col
    low, high = np.minimum(entries.row, entries.col), np.maximum(entries.row, entries.col)
    keys = low.astype(np.int64) * entries.shape[0] + high
    _, upper, lower = np.intersect1d(keys[above], keys[below], True, return_indices=True)
    return bool((entries.data[above][upper] != entries.data[below][lower]).any())


def without_weights(graph: Any, weight: Hashable) -> Any:
    """What `read_graph` takes, from a graph that may or may not have weights."""
    if _is_frame(graph) or isinstance(graph, np.ndarray):
        return _split(graph, weight)[0] if graph.shape[1:] == (3,) else graph
    if _is_instance(graph, "networkx", "Graph") or is_sparse(graph) or not _is_listing(graph):
        return graph
    return [
        edge[:2] if isinstance(edge, tuple | list) and len(edge) == 3 else edge for edge in graph
    ]


def _split(graph: Any, weight: Hashable, bipartite: bool = True) -> tuple[Any, Any]:
    """A graph for `read_graph`, and the weights in the order in which that will list the edges."""
    if _is_instance(graph, "networkx", "Graph"):
        return graph, _with_ones([w for _, _, w in graph.edges(data=weight, default=ABSENT)])
    if is_sparse(graph):
        if graph.ndim == 2:
            check_indices(graph)
        entries = graph.tocoo(copy=True)
        if not entries.has_canonical_format and entries.dtype.kind in "iu" and entries.nnz:
            entries = entries.astype(np.float64)  # a sum of duplicates must not wrap round
        entries.sum_duplicates()
        return entries, entries.data
    if _is_instance(graph, "pandas", "Series") and graph.index.nlevels == 2:
        graph, weight = graph.to_frame("weight"), "weight"
    if _is_frame(graph):
        layout, columns = frames.read(graph, bipartite, weight)
        return frames.ends(layout, columns), frames.weights(layout, columns)
    if isinstance(graph, np.ndarray):
        return _split_array(np.asarray(graph))
    if isinstance(graph, Session | UpdateSource):
        return graph, ()  # `read_graph` says what to do with these
    if not _is_listing(graph):
        raise InputError(
            "a graph must be an iterable of (u, v, weight), an (m, 3) array, a three-column frame, "
            f"a NetworkX graph or a SciPy sparse array, not a {type(graph).__name__}"
        )
    if isinstance(graph, Mapping):
        return list(graph), list(graph.values())
    first = graph[0] if isinstance(graph, list) and graph else None
    if type(first) is list and any(
        type(x) is float and x % 1 for row in graph if type(row) is list for x in row[:2]
    ):
        raise InputError(FRACTIONS)
    if len(fields := getattr(first, "_fields", ())) == 3 and (places := named_ends(fields)):
        graph = map(attrgetter(*(fields[c] for c in (*places, 3 - sum(places)))), graph)
    return _split_triples(graph, weight)


def _with_ones(weights: list[Any]) -> list[Any]:
    """As in NetworkX, an edge without the attribute weighs 1."""
    lacking = sum(weight is ABSENT for weight in weights)
    if 0 < lacking < len(weights):
        cause = f"{lacking} of {len(weights)} edges have no weight, so they weigh 1"
        warnings.warn(cause, stacklevel=2)
    return [1 if weight is ABSENT else weight for weight in weights] if lacking else weights


def _is_listing(graph: Any) -> bool:
    return isinstance(graph, Iterable) and not isinstance(
        graph, str | bytes | Session | UpdateSource
    )


def _split_triples(triples: Iterable[Any], weight: Hashable) -> tuple[Any, Any]:
    ends: list[Any] = []
    weights, has_attributes = [], False
    for triple in triples:
        try:
            u, v, w = triple
        except (TypeError, ValueError):
            raise InputError(f"edge {len(ends)} is not (u, v, weight): {triple!r:.80}") from None
        ends.append((u, v))
        if type(w) is dict:
            w, has_attributes = w.get(weight, ABSENT), True
        weights.append(w)
    return ends, _with_ones(weights) if has_attributes else weights


def _split_array(array: NDArray[Any]) -> tuple[Any, Any]:
    if array.shape == (0,):
        return [], []
    if array.ndim != 2 or array.shape[1] != 3:
        raise InputError(
            f"an array of weighted edges must have the shape (m, 3), not {array.shape}; "
            "an adjacency matrix must be a SciPy sparse array"
        )
    ends = array[:, :2]
    if ends.dtype.kind == "f" and are_whole(ends):
        ends = ends.astype(np.int64)  # they were floats only for the weights' sake
    elif ends.dtype.kind == "f" and (ends[np.isfinite(ends)] % 1).any():
        raise InputError(FRACTIONS)
    return ends, array[:, 2]
