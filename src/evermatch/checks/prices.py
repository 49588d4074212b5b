"""Check that an assignment with capacities is optimal, by the duality of linear programs.

Give each vertex a price >= 0, and call what an edge gains beyond the prices of its ends its profit,
if anything. A pair gains at most its two prices and its profit. A vertex is in at most `capacity`
pairs and an edge in at most one, so no assignment gains more than the sum of all capacity * price
and of all profits. An assignment that gains that much is optimal.

The arithmetic is exact, in Python's integers. Nothing here knows how the prices were found.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from evermatch.checks.duals import TOLERANCE, as_integers
from evermatch.checks.matching import Namer, Vertices
from evermatch.errors import VerificationError


@dataclass
class Problem:
    edges: Vertices
    """Each joins the two sides, and is listed once."""
    gains: NDArray[Any]
    """By edge: the weight, minus the cost, or 0 where only the size counts."""
    priorities: NDArray[Any]
    capacities: NDArray[np.int64]
    size_first: bool


@dataclass
class VertexPrices:
    """All numbers are multiples of 1 / `denominator`."""

    denominator: int
    bonus: int
    """What every pair gains for being one. 0 unless the size comes first."""
    prices: list[int]


def check_feasible(problem: Problem, pairs: Vertices, name: Namer) -> NDArray[np.bool_]:
    """The pairs are different edges, and within the capacities. Returns which edges they are."""
    edge_keys, pair_keys = _keys(problem.edges), _keys(pairs)
    if len(strangers := pairs[~np.isin(pair_keys, edge_keys)]):
        u, v = strangers[0]
        raise VerificationError(f"the pair ({name(u)!r}, {name(v)!r}) is not an edge")
    paired = np.isin(edge_keys, pair_keys)
    if paired.sum() != len(pairs):
        raise VerificationError("a pair is listed twice")
    loads = np.bincount(pairs.reshape(-1), minlength=len(problem.capacities))
    if len(overfull := np.flatnonzero(loads > problem.capacities)):
        v = overfull[0]
        raise VerificationError(
            f"node {name(v)!r} has {loads[v]} mates, but the capacity {problem.capacities[v]}"
        )
    return paired


def check_priced(problem: Problem, paired: NDArray[np.bool_], proof: VertexPrices) -> None:
    """The edges that `check_feasible` returned gain as much as the prices allow."""
    if min(proof.prices, default=0) < 0:
        raise VerificationError("a price is negative")
    numbers, denominator = as_integers(np.concatenate([problem.gains, problem.priorities]))
    gain, priority = np.split(numbers * proof.denominator, [len(problem.edges)])
    usable = (problem.capacities[problem.edges] > 0).all(axis=1)
    edges, gain, paired = problem.edges[usable], gain[usable], paired[usable]
    price = np.array(proof.prices, object) * denominator
    bonus, one = proof.bonus * denominator, proof.denominator * denominator
    u, v = edges.T
    allowed = 0
    if denominator > 1:
        allowed = (abs(gain) + abs(priority[u]) + abs(priority[v]))[paired].sum() * TOLERANCE
    # One pair more can change the weights all along a path, and the priorities at its two ends.
    swing = len(np.unique(edges)) * max(abs(gain), default=0) + 2 * max(abs(priority), default=0)
    if (len(edges) and bonus <= swing + allowed) if problem.size_first else bonus != 0:
        raise VerificationError("the bonus of the prices does not express their objective")

    gain = gain + priority[u] + priority[v] + bonus
    profits = np.maximum(gain - price[u] - price[v], 0)
    bound = (problem.capacities.astype(object) * price).sum() + profits.sum()
    if (gap := bound - gain[paired].sum()) > allowed:
        excess = "more pairs" if problem.size_first and 2 * gap >= bonus else f"{gap / one:g} more"
        raise VerificationError(f"the prices allow {excess}, so they prove no optimum")


def _keys(edges: Vertices) -> NDArray[np.int64]:
    ends = np.sort(edges, axis=1).astype(np.int64)
    return ends[:, 0] << 32 | ends[:, 1]
