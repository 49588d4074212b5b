"""Feasible duals and a large tight matching in O(n + m), from which few searches remain."""

import cython
from cython.cimports.evermatch.algorithms.weighted.blossoms import set_mate
from cython.cimports.evermatch.algorithms.weighted.repair import Repair
from cython.cimports.evermatch.algorithms.weighted.search import floor_of, gain_of
from cython.cimports.evermatch.graph.adjacency import degree, neighbours
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.weights import weights_at
from cython.cimports.evermatch.graph.wide import Wide


def jump_start(repair: Repair) -> cython.void:
    """Start afresh, and leave the vertices that are still free as suspects.

    Half of each vertex's best edge covers everything. Then each free vertex in turn gives up as
    much of its y as it can, and takes a free neighbour if one has become tight.
    """
    nest, search = repair.nest, repair.search
    nest.clear()
    repair.suspects.clear()
    v: cython.int
    y: Wide
    for v in range(nest.count):
        y = floor_of(search, v)
        for weight in weights_at(search.weights, v)[: degree(search.graph, v)]:
            y = max(y, gain_of(search, weight) >> 1)
        nest.vertices[v].dual = y
    for v in range(nest.count):
        if nest.vertices[v].mate != NONE:
            continue
        y = floor_of(search, v)
        mate: cython.int = NONE
        adjacent, listed = neighbours(search.graph, v), weights_at(search.weights, v)
        for i in range(degree(search.graph, v)):
            neighbour = cython.address(nest.vertices[adjacent[i]])
            needed: Wide = gain_of(search, listed[i]) - neighbour.dual
            if needed > y or (needed == y and mate == NONE):
                y = needed
                mate = adjacent[i] if neighbour.mate == NONE else NONE
        nest.vertices[v].dual = y
        if mate != NONE:
            set_mate(nest, v, mate)
            set_mate(nest, mate, v)
    for v in range(nest.count):
        if nest.vertices[v].mate == NONE and nest.vertices[v].dual > floor_of(search, v):
            repair.suspects.push_back(v)
    search.edges_scanned += nest.count + 4 * search.graph.edge_count
