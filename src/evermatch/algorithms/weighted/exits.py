# cython: nonecheck=False
"""What joins an odd set with a dummy (`dummies`) to the rest of the graph.

The matching leaves such a set exactly once, by its *exit*: a member is free, or is paired with a
vertex outside. The inside and the outside are searched apart, and agree through prices. The edge
from a member u to the dummy has the exit gain

    g(u) >= the lower bound of u,  and  g(u) >= gain(u, a) - y(a) for each neighbour a outside.

So whatever covers that edge covers those that leave the set, too. g(u) rises as soon as it must,
but may stay too high. That matters only at the dummy's mate: if its g is attained, by its bound or
by a vertex a that the outside has left to it, then every pair is tight and the whole is optimal.

Gains must be even (`search`), so g is rounded up. No exit is lost by that: a vertex that has been
left to the set has had a tight path to a lower bound, and so its y is even.
"""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    dual_of,
    give_back,
    outdate,
    set_mate,
    set_of,
)
from cython.cimports.evermatch.algorithms.weighted.problem import (
    edges_at,
    gain_of,
    lower_bound,
    next_even,
)
from cython.cimports.evermatch.algorithms.weighted.repair import Repair
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.wide import Wide
from cython.cimports.libcpp.algorithm import sort, unique
from cython.cimports.libcpp.vector import vector

# `raise_prices` gives up at about the cost of the giant tree that it is to spare.
RAISING_SCANS_PER_EDGE = cython.declare(cython.int, 4)


def cover_cut(repair: Repair, t: cython.int, released: cython.longlong) -> cython.int:
    """After tree t has lowered duals outside the odd sets, cover its edges into them.

    `released` is that count before the search: any edge may lead into a set that has gone since.
    """
    blossoms = repair.blossoms
    for a in repair.search.trees[t].even:
        edges = edges_at(repair.problem, a)
        repair.search.edges_scanned += edges.count
        for i in range(edges.count):
            if blossoms.vertices[edges.ends[i]].dummy != NONE or blossoms.released != released:
                repair.cover(a, edges.ends[i], edges.weights[i])
    repair.search.raised.root = NONE
    return 0


def realise_exit(repair: Repair, dummy: cython.int) -> cython.int:
    """With no root left, take one step towards an exit that attains g. False if there is one."""
    blossoms, odd_set = repair.blossoms, set_of(repair.blossoms, dummy)
    u: cython.int = blossoms.vertices[dummy].mate
    best: Wide = lower_bound(repair.problem, u)
    outside: cython.int = NONE
    edges = edges_at(repair.problem, u)
    repair.search.edges_scanned += edges.count
    for i in range(edges.count):
        a: cython.int = edges.ends[i]
        if blossoms.vertices[a].dummy == NONE:
            gain: Wide = gain_of(repair.problem, u, a, edges.weights[i]) - dual_of(blossoms, a)
            if gain > best or (gain == best and a == odd_set.taken):
                best, outside = gain, a

    if odd_set.taken not in (NONE, outside):
        give_back(blossoms, dummy)
    elif next_even(best) < blossoms.exit_gains[u]:
        repair.break_link(u, dummy)
        blossoms.exit_gains[u] = next_even(best)
        outdate(blossoms, u)
    elif outside != odd_set.taken:
        released = blossoms.released
        repair.search.vacate(outside, True)
        set_mate(blossoms, outside, dummy)
        odd_set.taken = outside
        cover_cut(repair, 0, released)
    else:
        return False
    return True


def raise_prices(repair: Repair, dummy: cython.int) -> cython.int:
    """Raise the y of all neighbours of the set to what they are worth outside. Remove the dummy.

    A giant tree leaves all of them as low as they can be, so that every exit looks like the best.
    """
    blossoms = repair.blossoms
    neighbours = cython.declare(vector[cython.int])
    for u in set_of(blossoms, dummy).members:
        edges = edges_at(repair.problem, u)
        repair.search.edges_scanned += edges.count
        for a in edges.ends[: edges.count]:
            if blossoms.vertices[a].dummy == NONE:
                neighbours.push_back(a)
    sort(neighbours.begin(), neighbours.end())
    neighbours.erase(unique(neighbours.begin(), neighbours.end()), neighbours.end())
    released = blossoms.released
    limit = repair.search.edges_scanned + RAISING_SCANS_PER_EDGE * repair.problem.edge_count[0]
    for a in neighbours:
        if blossoms.released == released and repair.search.edges_scanned < limit:
            repair.search.vacate(a, False)
            cover_cut(repair, 0, released)
    blossoms.history.clear()
    return repair.remove_dummy(dummy) if set_of(blossoms, dummy).blossom != NONE else 0
