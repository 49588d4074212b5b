"""Read the engine's state: as a dual solution in textbook form, and to check its invariants."""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import (
    FIRST_BLOSSOM,
    GROUND,
    UNLABELLED,
    Blossoms,
    base_of,
    dual_of,
    is_blossom,
    leader_of,
    place,
    record,
    size_of,
    top_of,
)
from cython.cimports.evermatch.algorithms.weighted.search import Search, floor_of, gain_of
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.weights import weights_at
from cython.cimports.evermatch.graph.wide import Wide, to_int
from cython.cimports.libcpp.vector import vector

from evermatch.errors import require


def read_duals(search: Search) -> tuple:
    """Lists of y >= 0 and of the smallest set by vertex, and of z and of the parent by set.

    The sets are the blossoms with z > 0, parents first, and -1 stands for none. Of a blossom that
    holds the ground, the set is the complement, which has the same cut. So those nest the other
    way round, and a vertex's y is the slack of its edge to the ground.
    """
    nest = search.nest
    y, innermost, z, parents = [0] * nest.count, [NONE] * nest.count, [], []
    nodes, sets = cython.declare(vector[cython.int]), cython.declare(vector[cython.int])
    lifts = cython.declare(vector[Wide])  # what the node's vertices lack of that slack

    around: cython.int = NONE  # the complement of the blossom that was read last
    lift: Wide = 0
    inner: cython.int = GROUND
    b: cython.int = nest.floor_blossom
    while b != NONE:
        child = place(nest, inner).following
        while child != inner:
            nodes.push_back(child)
            sets.push_back(around)
            lifts.push_back(lift)
            child = place(nest, child).following
        if record(nest, b).dual > 0:
            z.append(to_int(2 * record(nest, b).dual))
            parents.append(around)
            around = len(z) - 1
        lift -= 2 * record(nest, b).dual
        inner, b = b, place(nest, b).parent
    v: cython.int
    for v in range(nest.count):
        if nest.vertices[v].leader == v and top_of(nest, v) != inner:
            outside: cython.bint = v < nest.floor_count
            nodes.push_back(top_of(nest, v))
            sets.push_back(around if outside else NONE)
            lifts.push_back(lift if outside else lift >> 1)

    shift: Wide = -(lift >> 1)
    while not nodes.empty():
        node, around, lift = nodes.back(), sets.back(), lifts.back()
        nodes.pop_back()
        sets.pop_back()
        lifts.pop_back()
        if not is_blossom(node):
            y[node] = to_int(dual_of(nest, node) + shift + lift - floor_of(search, node))
            innermost[node] = around
            continue
        if record(nest, node).dual > 0:
            z.append(to_int(2 * record(nest, node).dual))
            parents.append(around)
            around = len(z) - 1
        child = record(nest, node).base_child
        while True:
            nodes.push_back(child)
            sets.push_back(around)
            lifts.push_back(lift)
            if (child := place(nest, child).following) == record(nest, node).base_child:
                break
    return y, innermost, z, parents


def check_structure(search: Search) -> cython.void:
    """Raise VerificationError unless the invariants of `engine` and `blossoms` hold."""
    nest = search.nest
    grounded: cython.bint = nest.floor_blossom != NONE
    require(dual_of(nest, GROUND) <= 0, "the ground is above 0")
    u: cython.int
    for u in range(nest.count):
        require(leader_of(nest, u).label == UNLABELLED, "a label was left behind")
        mate = nest.vertices[u].mate
        if grounded and u >= nest.floor_count:
            require(not degree(search.graph, u), "a vertex is newer than the floor, but has edges")
            continue
        require(slack(search, u, GROUND) >= 0, "a vertex is below its floor")
        if mate == NONE:
            require(slack(search, u, GROUND) == 0, "a free vertex is above its floor")
            require(not grounded or base_of(nest, top_of(nest, u)) != u, "a root is left")
        else:
            require(nest.vertices[mate].mate == u, "a vertex is not its mate's mate")
            require(slack(search, u, mate) == 0, "a matched edge is not tight")
        for i in range(degree(search.graph, u)):
            v = neighbours(search.graph, u)[i]
            weight = weights_at(search.weights, u)[i]
            require(search.weights.find(v, u)[0] == weight, "an edge has two weights")
            require(slack(search, u, v) >= 0, "an edge is not covered")
    for b in range(FIRST_BLOSSOM, FIRST_BLOSSOM + nest.records.size()):
        if record(nest, b).size:
            check_ring(search, b)


@cython.cfunc
def check_ring(search: Search, b: cython.int) -> cython.void:
    nest: Blossoms = search.nest
    blossom = record(nest, b)
    require(blossom.dual >= 0, "z is negative")
    require(blossom.base == base_of(nest, blossom.base_child), "a base is not in the base child")
    child = blossom.base_child
    size = count = 0
    while not count or child != blossom.base_child:
        here = place(nest, child)
        require(here.parent == b, "a ring leaves its blossom")
        if child != GROUND or b != nest.floor_blossom:
            require(slack(search, here.link.u, here.link.v) == 0, "a link is not tight")
        if b != nest.floor_blossom:
            matched: cython.bint = nest.vertices[here.link.u].mate == here.link.v
            require(matched == count % 2, "a ring does not alternate")
            require(not count or here.matched_forward == matched, "a child faces the wrong way")
        size += size_of(nest, child)
        count += 1
        child = here.following
    require(count % 2 or b == nest.floor_blossom, "a ring is even")
    require(size == blossom.size, "a blossom's size is wrong")


@cython.cfunc
@cython.exceptval(check=True)
def slack(search: Search, u: cython.int, v: cython.int) -> Wide:
    gain: Wide
    if min(u, v) == GROUND:
        gain = floor_of(search, max(u, v))
    else:
        require(search.weights.find(u, v) != cython.NULL, "a pair or a link is not an edge")
        gain = gain_of(search, search.weights.find(u, v)[0])
    nest = search.nest
    return dual_of(nest, u) + dual_of(nest, v) + nest.shared_dual(u, v) - gain
