"""The Gallai-Edmonds decomposition of a graph whose maximum matching is known.

It is what a phase of Edmonds' algorithm leaves when it finds no path: the odd vertices are the
barrier, each outermost blossom (a single even vertex too) is an odd component of the rest, and
the unreached core is matched within itself. O(m log n).
"""

import cython
from cython.cimports.evermatch.algorithms.blossoms.forest import (
    EVEN,
    UNREACHED,
    Forest,
    base_of,
    extend,
)
from cython.cimports.evermatch.algorithms.static.packed import (
    PackedGraph,
    count_scans,
    degree,
    neighbours,
)
from cython.cimports.evermatch.graph.arrays import read_array, to_array
from cython.cimports.evermatch.graph.mates import Mates
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.libcpp.vector import vector


def decompose(edges: object, mate_array: object) -> tuple:
    """Each vertex's group and level, and the edges of the search: at most one per vertex.

    A group is BARRIER (-1), CORE (-2) or the base of a blossom. The level counts the steps of the
    search from a free vertex, and is 0 in the core. The pairs and the edges of the search alone
    have the same even vertices and the same blossoms as the whole graph.
    """
    count: cython.int = len(mate_array)
    ends = cython.declare(vector[cython.int])
    read_array(edges, cython.address(ends), 0, count)
    graph = PackedGraph()
    graph.interruptible = True
    with cython.nogil:
        graph.pack(count, cython.address(ends))
    ends.clear()
    mates = Mates()
    mates.grow(count)
    mates.read(mate_array)
    forest = Forest(mates)
    forest.grow(count)
    levels = cython.declare(vector[cython.int])
    levels.resize(count)
    with cython.nogil:
        is_maximum = search(graph, forest, levels.data(), cython.address(ends))
    if not is_maximum:
        raise ValueError("the matching is not maximum")
    state = forest.state.data()
    groups = cython.declare(vector[cython.int])
    for v in range(count):
        if state[v] & EVEN:
            groups.push_back(base_of(forest, v))
        else:
            groups.push_back(CORE if state[v] == UNREACHED else BARRIER)
    searched = to_array(cython.address(ends)).reshape(-1, 2)
    return to_array(cython.address(groups)), to_array(cython.address(levels)), searched


@cython.cfunc
@cython.nogil
@cython.exceptval(-1)
def search(
    graph: PackedGraph,
    forest: Forest,
    levels: cython.p_int,
    ends: cython.pointer[vector[cython.int]],
) -> cython.int:
    """Grow trees from all free vertices, breadth first. False as soon as two of them meet."""
    state = forest.state.data()
    queue = cython.declare(vector[cython.int])
    for v in range(graph.count):
        if forest.mates.of[v] == NONE:
            state[v] = EVEN
            queue.push_back(v)
    head: cython.size_t = 0
    while head < queue.size():
        x: cython.int = queue[head]
        head += 1
        count_scans(graph, degree(graph, x))
        queued = queue.size()
        for y in neighbours(graph, x)[: degree(graph, x)]:
            if state[y] == UNREACHED:
                queue.push_back(extend(forest, x, y))
                levels[y] = levels[x] + 1
            elif state[y] & EVEN and base_of(forest, x) != base_of(forest, y):
                base = forest.common_base(x, y)
                if base == NONE:
                    return False
                forest.shrink(x, y, base, cython.address(queue))
            else:
                continue
            ends.push_back(x)
            ends.push_back(y)
        for at in range(queued, queue.size()):
            levels[queue[at]] = levels[x] + 1
    return True
