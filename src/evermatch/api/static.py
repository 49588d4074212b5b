"""Matchings of a graph that does not change."""

from typing import Any

from evermatch.algorithms.description import epsilon_or_none
from evermatch.algorithms.static.solvers import OddCycleError, solve
from evermatch.api.graph_input import is_sparse, read_graph
from evermatch.api.numbering import number_nodes
from evermatch.checks.matching import pair_array
from evermatch.errors import InputError, OptionError
from evermatch.runtime.results import Pair

SOLVERS = {
    "auto": "maximum, by the fastest of the others; with eps, 1+eps",
    "greedy": "maximal, O(m)",
    "edmonds": "maximum, Karp-Sipser and then blossom phases",
    "hopcroft-karp": "maximum, bipartite graphs, O(m sqrt n); with eps, 1+eps",
    "micali-vazirani": "maximum, O(m sqrt n); with eps, 1+eps",
}
LONGEST_CYCLE_SHOWN = 25


def maximum_matching(
    graph: Any, *, algorithm: str = "auto", eps: float | None = None, bipartite: bool = False
) -> set[Pair]:
    """A maximum matching as a set of pairs; with `eps`, one within 1 + eps of it in O(m / eps).

    `graph` is anything that `DynamicMatching` accepts. With `bipartite`, or for a rectangular
    sparse array, the two ends of an edge are separate label spaces and a pair is (left, right).

    >>> sorted(maximum_matching([(1, 2), (2, 3), (3, 4)]))
    [(1, 2), (3, 4)]
    """
    if not isinstance(algorithm, str) or algorithm not in SOLVERS:
        raise OptionError(f"unknown algorithm {algorithm!r}; choose from {', '.join(SOLVERS)}")
    eps = epsilon_or_none("eps", eps)
    if eps is not None and algorithm in {"greedy", "edmonds"}:
        raise OptionError(f"{algorithm} takes no eps; use auto, hopcroft-karp or micali-vazirani")
    bipartite = bipartite or (is_sparse(graph) and len(set(graph.shape)) > 1)
    numbered = number_nodes(read_graph(graph, bipartite), bipartite)
    try:
        mates, _ = solve(len(numbered.labels), numbered.edges, algorithm, eps)
    except OddCycleError as error:
        cycle = numbered.labels[error.args[0]].tolist()
        shown = ", ".join(map(repr, cycle[:LONGEST_CYCLE_SHOWN]))
        more = f", ... ({len(cycle)} nodes)" if len(cycle) > LONGEST_CYCLE_SHOWN else ""
        raise InputError(
            f"hopcroft-karp needs a bipartite graph, but this one has the odd cycle {shown}{more}"
        ) from None
    first, second = numbered.labels[pair_array(mates).T].tolist()
    return set(zip(first, second, strict=True))


def maximal_matching(graph: Any, *, bipartite: bool = False) -> set[Pair]:
    """A matching to which no edge can be added, at least half the maximum. O(m).

    >>> len(maximal_matching([("a", "b"), ("b", "c")]))
    1
    """
    return maximum_matching(graph, algorithm="greedy", bipartite=bipartite)
