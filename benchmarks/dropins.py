"""The drop-ins against the calls that they replace. Every time includes our conversion."""

import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import rustworkx
from scipy import sparse
from scipy.sparse import csgraph

import evermatch as em
from benchmarks import static
from benchmarks.reporting import Table, best_times, duration, ratio

Call = Callable[[], Any]
Case = tuple[str, str, Call, Call, Callable[[Any], float]]
"""The call, its input, ours, the peer's, and the value of a result, on which they must agree."""


def weighted(graph: nx.Graph) -> nx.Graph:
    weights = np.random.default_rng(0).integers(1, 1001, graph.size()).tolist()
    nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
    return graph


def weight_in(graph: nx.Graph) -> Callable[[Any], float]:
    return lambda pairs: sum(graph.edges[pair]["weight"] for pair in dict(pairs).items())


def networkx_cases() -> Iterator[Case]:
    def case(function: Any, value: Callable[[Any], float], graph: nx.Graph, *more: Any) -> Case:
        ours, theirs = (
            partial(function, graph, *more, backend=b) for b in ("evermatch", "networkx")
        )
        size = f"{len(graph):,} nodes, {graph.size():,} edges"
        return function.__name__, size, ours, theirs, value

    # NetworkX's time grows with nodes times edges. So few nodes keep this short, and favour it.
    graph = weighted(nx.gnm_random_graph(500, 50_000, seed=0))
    yield case(nx.max_weight_matching, weight_in(graph), graph)
    yield case(nx.maximal_matching, len, graph)
    graph = weighted(nx.gnm_random_graph(500, 5000, seed=0))
    yield case(nx.min_weight_matching, weight_in(graph), graph)
    yield case(nx.min_edge_cover, len, graph)
    graph = nx.bipartite.gnmk_random_graph(10_000, 10_000, 50_000, seed=0)
    yield case(nx.bipartite.hopcroft_karp_matching, len, graph, range(10_000))
    graph, top = weighted(nx.bipartite.gnmk_random_graph(2000, 2000, 50_000, seed=0)), range(2000)
    yield case(nx.bipartite.minimum_weight_full_matching, weight_in(graph), graph, top)
    graph, top = nx.bipartite.gnmk_random_graph(400, 400, 1000, seed=0), range(400)
    matching = nx.bipartite.maximum_matching(graph, top)
    yield case(nx.bipartite.to_vertex_cover, len, graph, matching, top)


def cost_matrices() -> Iterator[tuple[str, sparse.csr_array]]:
    rng = np.random.default_rng(0)
    for rows, columns in [(20_000, 20_000), (10_000, 40_000)]:
        chosen = np.c_[rng.permutation(columns)[:rows], rng.integers(0, columns, (rows, 9))]
        entries = rng.random(chosen.size), (np.repeat(np.arange(rows), 10), chosen.ravel())
        yield f"{rows:,} x {columns:,}, degree 10", sparse.csr_array(entries, (rows, columns))
    yield "1,000 x 1,000, full", sparse.csr_array(rng.random((1000, 1000)))
    first, second = rng.random((2, 500, 2))
    yield "500 x 500, distances", sparse.csr_array(np.hypot(*(first[:, None] - second).T))


def scipy_cases() -> Iterator[Case]:
    def case(name: str, value: Callable[[Any], float], title: str, matrix: Any) -> Case:
        ours, theirs = (partial(getattr(m, name), matrix) for m in (em.csgraph, csgraph))
        return name, title, ours, theirs, value

    for title, matrix in static.bipartite_graphs():
        yield case("maximum_bipartite_matching", lambda rows: (rows >= 0).sum(), title, matrix)
    for title, matrix in cost_matrices():
        name = "min_weight_full_bipartite_matching"
        yield case(name, lambda pairs, costs=matrix: costs[pairs].sum(), title, matrix)


def rustworkx_cases() -> Iterator[Case]:
    graph, size = weighted(nx.gnm_random_graph(1000, 50_000, seed=0)), "1,000 nodes, 50,000 edges"
    peer = rustworkx.PyGraph()
    peer.extend_from_weighted_edge_list(list(graph.edges(data="weight")))
    yield (
        "max_cardinality=True",
        size,
        lambda: em.maximum_matching(peer.edge_list()),
        lambda: rustworkx.max_weight_matching(peer, max_cardinality=True),
        len,
    )
    yield (
        "weight_fn=int",
        size,
        lambda: em.max_weight_matching(peer.weighted_edge_list()),
        lambda: rustworkx.max_weight_matching(peer, weight_fn=int),
        weight_in(graph),
    )


def compared(case: Case) -> list[str]:
    """The best of five runs each, but one of a peer that takes over half a second."""
    call, title, ours, theirs, value = case
    start = time.perf_counter()
    result = theirs()
    peer = time.perf_counter() - start
    assert np.isclose(value(ours()), value(result), rtol=1e-9), (call, title)
    own, peer = (*best_times(ours), peer) if peer > 0.5 else best_times(ours, theirs)
    return [f"`{call}`", title, duration(peer), duration(own), ratio(peer / own)]


PEERS = {"NetworkX": networkx_cases, "SciPy": scipy_cases, "rustworkx": rustworkx_cases}


def against_libraries() -> Table:
    rows = [[peer, *compared(case)] for peer, cases in PEERS.items() for case in cases()]
    return Table("The drop-ins", ["library", "call", "input", "its time", "ours", "gain"], rows)
