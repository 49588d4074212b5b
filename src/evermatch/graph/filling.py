"""Store a whole weighted graph at once, with the same result as edge by edge.

The edges are first sorted by vertex. Then each row of weights is allocated once, each neighbour set
is built while it is in the cache, and a repeated edge is found without a search.
"""

import cython
from cython.cimports.evermatch.graph.adjacency import degree
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.twins import can_share, share, share_if_equal
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.vertex_set import (
    LARGEST_UNINDEXED,
    VertexSet,
    add_member,
    members,
)
from cython.cimports.evermatch.graph.weights import (
    INLINE_WEIGHTS,
    SPARE_DIVISOR,
    Weights,
    weights_at,
)
from cython.cimports.libc.stdlib import malloc
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.vector import vector

COLUMNS_AT_ONCE = cython.declare(cython.int, 16)

# How early an edge is prefetched: later it has not arrived, and much earlier it is evicted.
POSITIONS_AHEAD = cython.declare(cython.size_t, 24)


def fill(
    weights: Weights,
    ends: cython.pointer[vector[cython.int]],
    given: cython.pointer[cython.const[cython.double]],
) -> cython.int:
    """The graph must have no edges yet. Loops are skipped, and an edge's last weight counts."""
    graph, count = weights.graph, weights.rows.size()
    # Positions in `ends`, by vertex: those of v come before stop[v], and from stop[v - 1] on.
    stop = cython.declare(vector[cython.size_t])
    by_vertex = cython.declare(vector[cython.size_t])
    stop.resize(count + 1)
    by_vertex.resize(ends.size())
    for v in ends[0]:
        stop[v + 1] += 1
    for slot in range(count):
        stop[slot + 1] += stop[slot]
    for i in range(ends.size()):
        by_vertex[stop[ends[0][i]]] = i
        stop[ends[0][i]] += 1

    place = cython.declare(vector[cython.int])  # in the current row
    place.resize(count, NONE)
    start: cython.size_t = 0
    entries: cython.longlong = 0
    latest_large: cython.pointer[VertexSet] = cython.NULL
    u: cython.int
    for u in range(count):
        reserve(weights, u, min(stop[u] - start, count))
        adjacent, row = cython.address(graph.adjacent[u]), weights_at(weights, u)
        for i in range(start, stop[u]):
            if i + POSITIONS_AHEAD < by_vertex.size():
                prefetch(ends.data() + by_vertex[i + POSITIONS_AHEAD])
                prefetch(given + (by_vertex[i + POSITIONS_AHEAD] >> 1))
            v = ends[0][by_vertex[i] ^ 1]
            if v == u:
                continue
            if place[v] == NONE:
                place[v] = adjacent.size
                add_member(adjacent, v)
            row[place[v]] = given[by_vertex[i] >> 1]
        for v in members(adjacent)[: adjacent.size]:
            place[v] = NONE
        if can_share(adjacent):
            share_if_equal(latest_large, adjacent)
            latest_large = adjacent
        entries += degree(graph, u)
        start = stop[u]
    graph.edge_count = entries // 2
    return 0


def fill_from_matrix(
    weights: Weights,
    cells: cython.pointer[cython.const[cython.double]],
    rows: cython.int,
    columns: cython.int,
) -> cython.int:
    """The first vertices are the rows, and the next the columns. A cell that is NaN is no edge."""
    u: cython.int
    for u in range(rows):
        weights.graph.edge_count += fill_line(
            weights, u, cells + cython.cast(cython.size_t, u) * columns, columns, rows
        )
    # A few columns at a time are turned into lines, so that each cache line is fetched once.
    lines = cython.declare(vector[cython.double])
    lines.resize(COLUMNS_AT_ONCE * cython.cast(cython.size_t, rows))
    first: cython.int = 0
    row: cython.size_t
    k: cython.size_t
    while first < columns:
        count: cython.size_t = min(COLUMNS_AT_ONCE, columns - first)
        for row in range(rows):
            for k in range(count):
                lines[k * rows + row] = cells[row * columns + first + k]
        for k in range(count):
            fill_line(weights, rows + first + k, lines.data() + k * rows, rows, 0)
        first += count
    return 0


@cython.cfunc
@cython.exceptval(-1)
def fill_line(
    weights: Weights,
    u: cython.int,
    line: cython.pointer[cython.const[cython.double]],
    length: cython.int,
    first_neighbour: cython.int,
) -> cython.int:
    """Returns the degree of `u`."""
    count: cython.int = 0
    for i in range(length):
        count += line[i] == line[i]
    reserve(weights, u, count)
    adjacent, row = cython.address(weights.graph.adjacent[u]), weights_at(weights, u)
    before = adjacent - 1
    is_full: cython.bint = count == length > LARGEST_UNINDEXED
    if is_full and u and before.size == length and members(before)[0] == first_neighbour:
        memcpy(row, line, length * cython.sizeof(cython.double))
        share(before, adjacent)
        return length
    for i in range(length):
        if line[i] == line[i] and adjacent.size < count:
            row[adjacent.size] = line[i]
            add_member(adjacent, first_neighbour + i)
    return adjacent.size


@cython.cfunc
@cython.exceptval(-1)
def reserve(weights: Weights, v: cython.int, length: cython.size_t) -> cython.int:
    if length > INLINE_WEIGHTS:
        length += length // SPARE_DIVISOR
        block = cython.cast(cython.p_double, malloc(length * cython.sizeof(cython.double)))
        if block == cython.NULL:
            raise MemoryError
        weights.rows[v].storage.block, weights.rows[v].capacity = block, length
    return 0
