# cython: nonecheck=False
"""A jump start: greedy duals and a large tight matching, from which few, short searches remain.

Half of each vertex's best edge covers everything. But where size matters most, that is far from
the optimal duals, whose outline is the Gallai-Edmonds decomposition: vertices that a maximum
matching can spare are near their lower bound, and the barrier pays for their edges. Searches would
move all of them there, again and again. So a solve takes the outline from the unweighted solver.
"""

import cython
from cython.cimports.evermatch.algorithms.blossoms.forest import EVEN, ODD, UNREACHED
from cython.cimports.evermatch.algorithms.static.edmonds import edmonds, new_forest
from cython.cimports.evermatch.algorithms.static.greedy import karp_sipser
from cython.cimports.evermatch.algorithms.static.packed import PackedGraph
from cython.cimports.evermatch.algorithms.static.solvers import maximise
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    Blossoms,
    dual_of,
    forget_all,
    set_mate,
)
from cython.cimports.evermatch.algorithms.weighted.problem import (
    Problem,
    edges_at,
    gain_of,
    lower_bound,
)
from cython.cimports.evermatch.algorithms.weighted.rounds import Rounds
from cython.cimports.evermatch.graph.mates import Mates
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.wide import Wide
from cython.cimports.libcpp.vector import vector

# A few phases nearly always suffice. After these, a slower method with a better bound takes over.
EDMONDS_PHASES = cython.declare(cython.int, 48)


def jump_start(rounds: Rounds, by_size: cython.bint) -> cython.void:
    """Start afresh, and leave the vertices that are still free as suspects.

    Without `by_size` there is no barrier, and it takes O(n + m). Other threads run meanwhile.
    """
    blossoms, problem = rounds.blossoms, rounds.problem
    classes = cython.declare(vector[cython.uchar])
    classes.resize(blossoms.count, UNREACHED)
    if by_size:
        rounds.search.edges_scanned += decompose(problem, blossoms.count, classes.data())
    order = cython.declare(vector[cython.int])
    v: cython.int
    with cython.nogil:
        rounds.forget_roots()
        forget_all(blossoms)
        for v in range(blossoms.count):
            if classes[v] != ODD:
                cover_half(problem, blossoms, v, classes.data())
        for v in range(blossoms.count):
            if classes[v] == ODD:
                cover_barrier(problem, blossoms, v, classes.data())
        for v in range(blossoms.count):
            if classes[v] != ODD and blossoms.vertices[v].mate == NONE:
                give_up_slack(problem, blossoms, v)
        list_by_component(problem, blossoms.count, cython.address(order))
        # The barrier searches last, when the odd components have come down to meet it.
        for in_barrier in range(1, -1, -1):
            for v in order:
                if (classes[v] == ODD) == in_barrier and blossoms.vertices[v].mate == NONE:
                    rounds.blossoms.suspects.push_back(v)
    rounds.search.edges_scanned += blossoms.count + 4 * problem.edge_count[0]


def count_roots(rounds: Rounds) -> cython.longlong:
    """About how many vertices are still free and above their lower bound."""
    count: cython.longlong = rounds.waiting.size()
    for v in rounds.blossoms.suspects:
        if rounds.blossoms.vertices[v].mate == NONE:
            count += dual_of(rounds.blossoms, v) > lower_bound(rounds.problem, v)
    return count


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def list_by_component(
    problem: cython.pointer[Problem], count: cython.int, order: cython.pointer[vector[cython.int]]
) -> cython.int:
    """Roots search two at a time, and can meet halfway only if they share a component.

    The components come from a union-find structure, whose representatives are their least vertices.
    """
    above = cython.declare(vector[cython.int])
    start = cython.declare(vector[cython.int])
    above.resize(count)
    start.resize(count + 1)
    u: cython.int
    for u in range(count):
        above[u] = own = u
        edges = edges_at(problem, u)
        for v in edges.ends[: edges.count]:
            if v < u:
                other = find(above.data(), v)
                above[max(own, other)] = min(own, other)
                own = min(own, other)
    for u in range(count):
        above[u] = above[above[u]]
        start[above[u] + 1] += 1
    for u in range(count):
        start[u + 1] += start[u]
    order.resize(count)
    for u in range(count):
        order[0][start[above[u]]] = u
        start[above[u]] += 1
    return 0


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(check=False)
def find(above: cython.p_int, v: cython.int) -> cython.int:
    while above[v] != v:
        above[v] = above[above[v]]
        v = above[v]
    return v


@cython.cfunc
def decompose(
    problem: cython.pointer[Problem], count: cython.int, classes: cython.p_uchar
) -> cython.longlong:
    """ODD for the barrier, and EVEN for the odd components. Returns the scans that it took.

    They are the labels of a phase of Edmonds' algorithm that finds no path. The duals are feasible
    whatever they are.
    """
    graph, mates = PackedGraph(), Mates()
    graph.count = count
    mates.grow(count)
    forest = new_forest(graph, mates)
    with cython.nogil:
        graph.targets.reserve(2 * problem.edge_count[0])
        graph.first.push_back(0)
        for v in range(count):
            edges = edges_at(problem, v)
            for w in edges.ends[: edges.count]:
                graph.targets.push_back(w)
            graph.first.push_back(graph.targets.size())
        karp_sipser(graph, mates)
        is_maximum: cython.bint = edmonds(graph, forest, EDMONDS_PHASES)
    if not is_maximum:
        maximise(graph, mates)
        edmonds(graph, forest, 1)
    for v in range(count):
        classes[v] = EVEN if forest.state[v] & EVEN else forest.state[v] & ODD
    return graph.targets.size() + graph.edges_scanned


@cython.cfunc
@cython.nogil
@cython.exceptval(check=False)
def cover_half(
    problem: cython.pointer[Problem], blossoms: Blossoms, v: cython.int, classes: cython.p_uchar
) -> cython.void:
    """Take half of the best edge that does not lead into the barrier."""
    y: Wide = lower_bound(problem, v)
    edges = edges_at(problem, v)
    for i in range(edges.count):
        if classes[edges.ends[i]] != ODD:
            y = max(y, gain_of(problem, v, edges.ends[i], edges.weights[i]) >> 1)
    blossoms.vertices[v].dual = y


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def cover_barrier(
    problem: cython.pointer[Problem], blossoms: Blossoms, v: cython.int, classes: cython.p_uchar
) -> cython.int:
    """Cover every edge as if the odd components were at their lower bound, and take one that is."""
    vertices = blossoms.vertices
    y: Wide = lower_bound(problem, v)
    needed: Wide
    mate: cython.int = NONE
    edges = edges_at(problem, v)
    for i in range(edges.count):
        w = edges.ends[i]
        needed = gain_of(problem, v, edges.ends[i], edges.weights[i])
        if classes[w] == ODD:
            needed >>= 1
        else:
            needed -= lower_bound(problem, w) if classes[w] == EVEN else vertices[w].dual
        if needed > y or (needed == y and mate == NONE):
            y = needed
            is_spare: cython.bint = classes[w] == EVEN and vertices[w].dual == lower_bound(
                problem, w
            )
            mate = w if is_spare and vertices[w].mate == NONE else NONE
    return settle_at(blossoms, v, y, mate)


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def give_up_slack(
    problem: cython.pointer[Problem], blossoms: Blossoms, v: cython.int
) -> cython.int:
    """Lower a free vertex's y as far as it goes, and take a free neighbour that is then tight."""
    y: Wide = lower_bound(problem, v)
    mate: cython.int = NONE
    edges = edges_at(problem, v)
    for i in range(edges.count):
        neighbour = blossoms.vertices + edges.ends[i]
        needed: Wide = gain_of(problem, v, edges.ends[i], edges.weights[i]) - neighbour.dual
        if needed > y or (needed == y and mate == NONE):
            y = needed
            mate = edges.ends[i] if neighbour.mate == NONE else NONE
    return settle_at(blossoms, v, y, mate)


@cython.cfunc
@cython.nogil
@cython.inline
@cython.exceptval(-1)
def settle_at(blossoms: Blossoms, v: cython.int, y: Wide, mate: cython.int) -> cython.int:
    blossoms.vertices[v].dual = y
    if mate != NONE:
        set_mate(blossoms, v, mate)
        set_mate(blossoms, mate, v)
    return 0
