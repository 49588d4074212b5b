"""Read the engine's state: as a dual solution in textbook form, and to check its invariants."""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    CURRENT,
    FIRST_BLOSSOM,
    FIRST_DUMMY,
    UNLABELLED,
    WAS_MEMBER,
    Blossoms,
    base_of,
    crosses,
    dual_of,
    is_blossom,
    is_dummy,
    is_taken,
    leader_of,
    place,
    record,
    set_of,
    shared_dual,
    size_of,
    top_of,
)
from cython.cimports.evermatch.algorithms.weighted.problem import edges_at, gain_of, lower_bound
from cython.cimports.evermatch.algorithms.weighted.repair import Repair
from cython.cimports.evermatch.algorithms.weighted.search import Search
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.weights import Weights
from cython.cimports.evermatch.graph.wide import Wide
from cython.cimports.libcpp.vector import vector

from evermatch.errors import require

# A node that has yet to be read, the smallest set around it, and what its vertices' y lack.
Unread = cython.struct(node=cython.int, around=cython.int, lift=Wide)


def read_duals(blossoms: Blossoms, duals: cython.pointer[Solution]) -> cython.void:
    """The sets are the blossoms with z > 0, parents first, and NONE stands for no set.

    Of a blossom that holds a dummy, the set is the rest of its odd set, which has the same cut.
    So those nest the other way round, and a member's y exceeds its exit gain by the slack of its
    edge to the dummy.
    """
    duals.y.resize(blossoms.count)
    duals.innermost.assign(blossoms.count, NONE)
    duals.z.clear()
    duals.parents.clear()
    unread = cython.declare(vector[Unread])
    v: cython.int
    for v in range(blossoms.count):
        vertex = blossoms.vertices + v
        if vertex.leader != v or vertex.dummy != NONE:
            continue
        if vertex.top == v:
            duals.y[0][v] = vertex.dual
        else:
            unread.push_back(Unread(vertex.top, NONE, 0))
    for v in range(blossoms.lowest, FIRST_DUMMY + 1):
        if set_of(blossoms, v).blossom != NONE:
            read_odd_set(blossoms, v, duals, cython.address(unread))

    while not unread.empty():
        node, around = unread.back().node, unread.back().around
        lift: Wide = unread.back().lift
        unread.pop_back()
        if not is_blossom(node):
            duals.y[0][node] = dual_of(blossoms, node) + lift
            duals.innermost[0][node] = around
            continue
        around = add_set(blossoms, node, around, duals)
        child = first = record(blossoms, node).base_child
        while True:
            unread.push_back(Unread(child, around, lift))
            if (child := place(blossoms, child).following) == first:
                break


@cython.cfunc
def read_odd_set(
    blossoms: Blossoms,
    dummy: cython.int,
    duals: cython.pointer[Solution],
    unread: cython.pointer[vector[Unread]],
) -> cython.void:
    """Read the blossoms around a dummy, from the inside out, and list the nodes beside them."""
    around: cython.int = NONE
    lift: Wide = -dual_of(blossoms, dummy)
    inner, b = dummy, set_of(blossoms, dummy).blossom
    while b != NONE:
        child = place(blossoms, inner).following
        while child != inner:
            unread.push_back(Unread(child, around, lift))
            child = place(blossoms, child).following
        around = add_set(blossoms, b, around, duals)
        lift -= 2 * record(blossoms, b).dual
        inner, b = b, place(blossoms, b).parent
    for v in set_of(blossoms, dummy).members:
        if blossoms.vertices[v].leader == v and top_of(blossoms, v) != inner:
            unread.push_back(Unread(top_of(blossoms, v), around, lift))


@cython.cfunc
def add_set(
    blossoms: Blossoms, b: cython.int, around: cython.int, duals: cython.pointer[Solution]
) -> cython.int:
    """List the blossom within the set `around`, unless z = 0. Returns the smallest set so far."""
    if record(blossoms, b).dual == 0:
        return around
    duals.z.push_back(2 * record(blossoms, b).dual)
    duals.parents.push_back(around)
    return duals.z.size() - 1


def check_structure(repair: Repair, weights: Weights) -> cython.void:
    """Raise VerificationError unless the invariants of `engine` and `blossoms` hold."""
    blossoms, search = repair.blossoms, repair.search
    u: cython.int
    for u in range(blossoms.lowest, FIRST_DUMMY + 1):
        require(dual_of(blossoms, u) <= 0, "a dummy is above 0")
        if set_of(blossoms, u).blossom != NONE:
            check_exits(search, u)
    for u in range(blossoms.count):
        require(leader_of(blossoms, u).label == UNLABELLED, "a label was left behind")
        mate, dummy = blossoms.vertices[u].mate, blossoms.vertices[u].dummy
        above: Wide = (
            dual_of(blossoms, u) - lower_bound(search.problem, u)
            if dummy == NONE
            else slack(search, weights, u, dummy)
        )
        require(above >= 0, "a vertex is below its lower bound")
        if mate == NONE:
            require(above == 0, "a free vertex is above its lower bound")
            require(dummy == NONE, "a root is left")
        elif is_taken(blossoms, u):
            require(set_of(blossoms, mate).taken == u, "a vertex is taken by no set")
        else:
            require(blossoms.vertices[mate].mate == u, "a vertex is not its mate's mate")
            require(slack(search, weights, u, mate) == 0, "a matched edge is not tight")
        edges = edges_at(search.problem, u)
        for i in range(edges.count):
            v, weight = edges.ends[i], edges.weights[i]
            require(weights.find(v, u)[0] == weight, "an edge has two weights")
            if not crosses(blossoms, u, v):
                require(slack(search, weights, u, v) >= 0, "an edge is not covered")
    check_history(search)
    deleted_links = {frozenset((link.u, link.v)) for link in repair.deleted_links}
    for b in range(FIRST_BLOSSOM, FIRST_BLOSSOM + blossoms.records.size()):
        if record(blossoms, b).size:
            check_cycle(search, weights, b, deleted_links)


@cython.cfunc
def check_exits(search: Search, dummy: cython.int) -> cython.void:
    blossoms: Blossoms = search.blossoms
    taken: cython.int = set_of(blossoms, dummy).taken
    is_attained: cython.bint = False
    for u in set_of(blossoms, dummy).members:
        gain: Wide = lower_bound(search.problem, u)
        is_exit: cython.bint = blossoms.vertices[dummy].mate == u
        require(gain <= blossoms.exit_gains[u], "an exit gain is below its lower bound")
        is_attained |= is_exit and taken == NONE and gain == blossoms.exit_gains[u]
        edges = edges_at(search.problem, u)
        for i in range(edges.count):
            if crosses(blossoms, u, a := edges.ends[i]):
                require(blossoms.vertices[a].dummy == NONE, "two odd sets are adjacent")
                gain = gain_of(search.problem, u, a, edges.weights[i]) - dual_of(blossoms, a)
                require(gain <= blossoms.exit_gains[u], "an edge that leaves a set is not covered")
                is_attained |= is_exit and taken == a and gain == blossoms.exit_gains[u]
    require(is_attained, "an exit is not tight")
    require(taken == NONE or blossoms.vertices[taken].mate == dummy, "an exit has lost its end")


@cython.cfunc
def check_history(search: Search) -> cython.void:
    history, gains = cython.address(search.blossoms.history), search.blossoms.exit_gains.data()
    u: cython.int
    for u in range(history.size()):
        if history[0][u] == WAS_MEMBER | CURRENT:
            edges = edges_at(search.problem, u)
            for i in range(edges.count):
                if (a := edges.ends[i]) < history.size() and history[0][a] == CURRENT:
                    gain: Wide = gain_of(search.problem, u, a, edges.weights[i])
                    require(gains[u] >= gain - gains[a], "a remembered exit gain is too low")


@cython.cfunc
def check_cycle(search: Search, weights: Weights, b: cython.int, deleted_links: set) -> cython.void:
    blossoms: Blossoms = search.blossoms
    blossom = record(blossoms, b)
    require(blossom.dual >= 0, "z is negative")
    require(
        blossom.base == base_of(blossoms, blossom.base_child), "a base is not in the base child"
    )
    child = blossom.base_child
    size = count = 0
    while not count or child != blossom.base_child:
        here = place(blossoms, child)
        require(here.parent == b, "a cycle leaves its blossom")
        if child != blossom.dummy and frozenset((here.link.u, here.link.v)) not in deleted_links:
            require(slack(search, weights, here.link.u, here.link.v) == 0, "a link is not tight")
        matched: cython.bint = blossoms.vertices[here.link.u].mate == here.link.v
        require(matched == count % 2, "a cycle does not alternate")
        require(not count or here.matched_forward == matched, "a child faces the wrong way")
        size += size_of(blossoms, child)
        count += 1
        child = here.following
    require(count % 2, "a cycle is even")
    require(size == blossom.size, "a blossom's size is wrong")


@cython.cfunc
@cython.exceptval(check=True)
def slack(search: Search, weights: Weights, u: cython.int, v: cython.int) -> Wide:
    gain: Wide
    if is_dummy(min(u, v)):
        gain = search.blossoms.exit_gains[max(u, v)]
    else:
        require(weights.find(u, v) != cython.NULL, "a pair or a link is not an edge")
        gain = gain_of(search.problem, u, v, weights.find(u, v)[0])
    blossoms = search.blossoms
    return dual_of(blossoms, u) + dual_of(blossoms, v) + shared_dual(blossoms, u, v) - gain
