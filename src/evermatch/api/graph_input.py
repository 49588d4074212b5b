"""Turn whatever a caller holds into nodes and edges. No optional library is imported here."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.errors import InputError
from evermatch.runtime.batch import checked_labels
from evermatch.runtime.results import Label, Pair
from evermatch.runtime.session import Session
from evermatch.runtime.updates import ADD, MAX_NODES, Chunk, UpdateSource

EDGES_PER_CHUNK = 1 << 16


@dataclass
class GraphInput(UpdateSource):
    """A static graph. As updates, it is the insertion of each edge."""

    edges: NDArray[np.integer[Any]] | list[Pair]
    nodes: Sequence[Label] = ()
    """Nodes known apart from the edges: all of them, or the left ones if bipartite."""
    right_nodes: Sequence[Label] = ()

    def chunks(self) -> Iterator[Chunk]:
        for start in range(0, len(self.edges), EDGES_PER_CHUNK):
            part = self.edges[start : start + EDGES_PER_CHUNK]
            if isinstance(part, list):
                yield [(ADD, u, v) for u, v in part]
            else:
                yield np.column_stack([np.full(len(part), ADD), part.astype(np.int64)])


def read_graph(graph: Any, bipartite: bool) -> GraphInput:
    if _is_instance(graph, "networkx", "Graph"):
        return _from_networkx(graph, bipartite)
    if is_sparse(graph):
        return _from_sparse(graph, bipartite)
    if _is_instance(graph, "pandas", "DataFrame") or _is_instance(graph, "polars", "DataFrame"):
        return _from_frame(graph)
    if isinstance(graph, np.ndarray):
        return _from_array(np.asarray(graph))
    if isinstance(graph, Session):
        raise InputError("this is a matching, not a graph: pass its edges(), or call its copy()")
    if isinstance(graph, UpdateSource):
        raise InputError("these are updates, not a graph: pass them to apply()")
    if isinstance(graph, str | bytes) or not isinstance(graph, Iterable):
        raise InputError(
            "a graph must be an iterable of edges, an (m, 2) array, a two-column frame, a NetworkX "
            f"graph or a SciPy sparse array, not a {type(graph).__name__}"
        )
    return GraphInput(read_pairs(graph, "edge"))


def read_pairs(pairs: Iterable[Any], noun: str) -> list[Pair]:
    if not isinstance(pairs, Iterable):
        raise InputError(f"the {noun}s must be an iterable of (u, v), not {pairs!r:.80}")
    return checked_labels(pairs.tolist() if isinstance(pairs, np.ndarray) else pairs, noun)


def is_sparse(graph: object) -> bool:
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(graph))


def _is_instance(value: object, module: str, name: str) -> bool:
    """Nobody holds an instance of a class whose module was never imported."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def _from_networkx(graph: Any, bipartite: bool) -> GraphInput:
    if not bipartite:
        return GraphInput(list(graph.edges()), list(graph))
    side = dict(graph.nodes(data="bipartite"))
    for node, value in side.items():
        if value not in (0, 1):
            raise InputError(f"node {node!r} needs the attribute bipartite=0 (left) or 1 (right)")
    for u, v in graph.edges():
        if side[u] == side[v]:
            raise InputError(f"the edge ({u!r}, {v!r}) joins two nodes of the same side")
    return GraphInput(
        [(v, u) if side[u] else (u, v) for u, v in graph.edges()],
        [node for node in side if not side[node]],
        [node for node in side if side[node]],
    )


def _from_sparse(matrix: Any, bipartite: bool) -> GraphInput:
    if matrix.ndim != 2 or not (bipartite or matrix.shape[0] == matrix.shape[1]):
        raise InputError(
            f"an adjacency matrix must be square, not of shape {matrix.shape}; "
            "BipartiteMatching pairs rows with columns"
        )
    rows, columns = matrix.shape
    if rows + columns * bipartite > MAX_NODES:
        raise InputError(f"a graph can have at most {MAX_NODES:,} nodes")
    entries = matrix.tocoo(copy=False)
    edges = np.array([entries.row, entries.col]).T
    return GraphInput(edges, range(rows), range(columns if bipartite else 0))


def _from_frame(frame: Any) -> GraphInput:
    if frame.shape[1] != 2:
        raise InputError(f"a frame of edges needs two columns, not {frame.shape[1]}: select them")
    if hasattr(frame, "iloc"):
        columns = [frame.iloc[:, 0], frame.iloc[:, 1]]
        missing = frame.isna().to_numpy().any()
    else:
        columns = frame.get_columns()
        missing = any(c.null_count() or (c.dtype.is_float() and c.is_nan().any()) for c in columns)
    if missing:
        raise InputError("the frame of edges has missing values: drop or fill them")
    arrays = [column.to_numpy() for column in columns]
    if np.result_type(*(a.dtype if a.dtype.kind in "iu" else object for a in arrays)).kind in "iu":
        return _from_array(np.column_stack(arrays))
    return GraphInput(read_pairs(zip(*(c.to_list() for c in columns), strict=True), "edge"))


def _from_array(array: NDArray[Any]) -> GraphInput:
    if array.shape in {(0,), (0, 2)}:
        return GraphInput([])
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(
            f"an array of edges must have the shape (m, 2), not {array.shape}; "
            "an adjacency matrix must be a SciPy sparse array"
        )
    if array.dtype.kind == "i" or (array.dtype.kind == "u" and array.max() < 2**63):
        return GraphInput(array)
    if array.dtype.kind == "f" and np.isnan(array).any():
        raise InputError("the array of edges has missing values (NaN)")
    return GraphInput(read_pairs(array, "edge"))
