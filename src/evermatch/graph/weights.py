"""The weights of a graph's edges and the priorities of its vertices.

Each vertex has a row of weights that runs parallel to its neighbours, so a search reads both
in order and an unweighted graph holds none of this. A weight is a double, which represents every
integer in the accepted range exactly; `scale` turns it into the integer that engines compute with.
"""

import cython
from cython.cimports.evermatch.graph.adjacency import Graph, degree, neighbours
from cython.cimports.evermatch.graph.intrinsics import prefetch
from cython.cimports.evermatch.graph.probing import fetch_member, fetch_slot
from cython.cimports.evermatch.graph.twins import Change, change, repeats
from cython.cimports.evermatch.graph.vertex import NONE
from cython.cimports.evermatch.graph.vertex_set import (
    INLINE_CAPACITY,
    VertexSet,
    add_member,
    add_members,
    clear_members,
    pop_member,
    position_of,
)
from cython.cimports.libc.stdlib import free, malloc
from cython.cimports.libc.string import memcpy
from cython.cimports.libcpp.vector import vector

FIRST_CAPACITY = cython.declare(cython.int, 15)
LEAST_GROWTH = cython.declare(cython.int, 8)  # rows grow by an eighth, to save memory
# Of a star, at each step of prefetching. Later, memory has not arrived; earlier, it may be evicted.
ENDS_AHEAD = cython.declare(cython.int, 8)


class Weights:
    """Edges of `graph` must come and go through this class, which keeps the rows in step."""

    def __cinit__(self, graph: Graph) -> None:
        self.graph = graph

    def __dealloc__(self) -> None:
        for v in range(self.rows.size()):
            if self.rows[v].capacity:
                free(self.rows[v].storage.block)

    def grow(self, count: cython.int) -> cython.void:
        self.rows.resize(count)
        self.priority.resize(count)

    def find(self, u: cython.int, v: cython.int) -> cython.p_double:
        """The edge's weight, or NULL if there is no such edge. Valid until the graph changes."""
        adjacent = self.graph.adjacent.data()
        if adjacent[u].size > INLINE_WEIGHTS and adjacent[u].size > adjacent[v].size:
            u, v = v, u
        position = locate(adjacent + u, v)
        if position == NONE:
            return cython.NULL
        return weights_at(self, u) + position

    def insert(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        """Join two different vertices that are not joined yet."""
        prefetch(weights_at(self, v) + degree(self.graph, v))
        append(self, u, v, weight)
        append(self, v, u, weight)
        self.graph.edge_count += 1
        return 0

    def replace(self, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
        """Give a present edge another weight."""
        weights_at(self, u)[locate(cython.address(self.graph.adjacent[u]), v)] = weight
        weights_at(self, v)[locate(cython.address(self.graph.adjacent[v]), u)] = weight
        return 0

    def remove(self, u: cython.int, v: cython.int, weight: cython.p_double) -> cython.int:
        """Remove the edge and store what it weighed. True unless it was absent."""
        fetch_blocks(self, u)
        fetch_blocks(self, v)
        if not discard(self, u, v, weight):
            return False
        discard(self, v, u, weight)
        self.graph.edge_count -= 1
        return True

    def insert_star(
        self,
        u: cython.int,
        ends: cython.p_const_int,
        given: cython.p_const_double,
        count: cython.int,
    ) -> cython.int:
        """Join `u` to others, up to the first that it is joined to. Returns how many that was."""
        length, row = degree(self.graph, u), cython.address(self.rows[u])
        count = add_members(cython.address(self.graph.adjacent[u]), ends, count)
        if length + count > (row.capacity or INLINE_WEIGHTS):
            reallocate(row, length, max(longer(length), length + count + count // SPARE_DIVISOR))
        memcpy(weights_at(self, u) + length, given, count * cython.sizeof(cython.double))
        adjacent = self.graph.adjacent.data()
        latest = Change(cython.NULL, cython.NULL, NONE, cython.NULL)
        for i in range(-2 * ENDS_AHEAD, count):
            if i + 2 * ENDS_AHEAD < count:
                fetch_records(self, ends[i + 2 * ENDS_AHEAD])
            if 0 <= i + ENDS_AHEAD < count:
                v = ends[i + ENDS_AHEAD]
                if repeats(adjacent + v, cython.address(latest)):
                    prefetch(weights_at(self, v) + adjacent[v].size)
                else:
                    fetch_slot(self, v, u)
            if i >= 0:
                append_weight(self, ends[i], given[i])
                change(adjacent + ends[i], u, True, cython.address(latest))
        self.graph.edge_count += count
        return count

    def remove_star(self, u: cython.int) -> cython.int:
        """Remove all edges at `u`."""
        ends, count = neighbours(self.graph, u), degree(self.graph, u)
        adjacent = self.graph.adjacent.data()
        latest = Change(cython.NULL, cython.NULL, NONE, cython.NULL)
        for i in range(-3 * ENDS_AHEAD, count):
            if i + 3 * ENDS_AHEAD < count:
                fetch_records(self, ends[i + 3 * ENDS_AHEAD])
            if 0 <= i + 2 * ENDS_AHEAD < count:
                v = ends[i + 2 * ENDS_AHEAD]
                if repeats(adjacent + v, cython.address(latest)):
                    prefetch(weights_at(self, v) + latest.position)
                    prefetch(weights_at(self, v) + adjacent[v].size - 1)
                else:
                    fetch_slot(self, v, u)
            if 0 <= i + ENDS_AHEAD < count:
                v = ends[i + ENDS_AHEAD]
                if not repeats(adjacent + v, cython.address(latest)):
                    fetch_member(self, v, u)
            if i >= 0:
                position = change(adjacent + ends[i], u, False, cython.address(latest))
                discard_weight(self, ends[i], position)
        clear_members(adjacent + u)
        if self.rows[u].capacity:
            reallocate(cython.address(self.rows[u]), 0, 0)
        self.graph.edge_count -= count
        return 0

    def list_weights(self, listed: cython.pointer[vector[cython.double]]) -> cython.void:
        """Replace `listed` by the weight of every edge, in the order of `Graph.list_edges`."""
        listed.clear()
        listed.reserve(self.graph.edge_count)
        u: cython.int
        for u in range(self.rows.size()):
            for position in range(degree(self.graph, u)):
                if u < neighbours(self.graph, u)[position]:
                    listed.push_back(weights_at(self, u)[position])


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def locate(adjacent: cython.pointer[VertexSet], v: cython.int) -> cython.int:
    """`position_of`, without a call or a branch for the small sets that most vertices have."""
    if adjacent.capacity:
        return position_of(adjacent, v)
    found: cython.int = INLINE_CAPACITY
    for i in range(INLINE_CAPACITY - 1, -1, -1):
        found = i if adjacent.storage.inside[i] == v else found
    return found if found < adjacent.size else NONE


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def longer(length: cython.int) -> cython.int:
    """The capacity to which a full row grows."""
    return max(FIRST_CAPACITY, length + max(LEAST_GROWTH, length // 8))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def fetch_records(weights: Weights, v: cython.int) -> cython.void:
    prefetch(cython.address(weights.graph.adjacent[v]))
    prefetch(cython.address(weights.rows[v]))


@cython.cfunc
@cython.inline
@cython.exceptval(check=False)
def fetch_blocks(weights: Weights, v: cython.int) -> cython.void:
    prefetch(neighbours(weights.graph, v))
    prefetch(weights_at(weights, v))
    prefetch(weights_at(weights, v) + degree(weights.graph, v))


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def append(weights: Weights, u: cython.int, v: cython.int, weight: cython.double) -> cython.int:
    append_weight(weights, u, weight)
    return add_member(cython.address(weights.graph.adjacent[u]), v)


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def append_weight(weights: Weights, u: cython.int, weight: cython.double) -> cython.int:
    """For a neighbour that is about to be added."""
    length = degree(weights.graph, u)
    row = cython.address(weights.rows[u])
    if length == (row.capacity or INLINE_WEIGHTS):
        reallocate(row, length, longer(length))
    weights_at(weights, u)[length] = weight
    return 0


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def discard(weights: Weights, u: cython.int, v: cython.int, weight: cython.p_double) -> cython.int:
    position = pop_member(cython.address(weights.graph.adjacent[u]), v)
    if position == NONE:
        return False
    weight[0] = weights_at(weights, u)[position]
    discard_weight(weights, u, position)
    return True


@cython.cfunc
@cython.inline
@cython.exceptval(-1)
def discard_weight(weights: Weights, u: cython.int, position: cython.int) -> cython.int:
    """Move the last weight into the gap, as the neighbour set has done with its last member."""
    listed, length = weights_at(weights, u), degree(weights.graph, u)
    listed[position] = listed[length]
    row = cython.address(weights.rows[u])
    if 3 * cython.cast(cython.longlong, length) < row.capacity:
        reallocate(row, length, row.capacity // 2 if length > INLINE_WEIGHTS else 0)
    return 0


@cython.cfunc
def reallocate(row: cython.pointer[Row], length: cython.int, capacity: cython.int) -> cython.int:
    word: cython.size_t = cython.sizeof(cython.double)
    old_block: cython.p_double = row.storage.block if row.capacity else cython.NULL
    if capacity == 0:
        memcpy(row.storage.inside, old_block, word * length)
    else:
        block = cython.cast(cython.p_double, malloc(word * capacity))
        if block == cython.NULL:
            raise MemoryError
        memcpy(block, old_block or cython.address(row.storage.inside[0]), word * length)
        row.storage.block = block
    free(old_block)
    row.capacity = capacity
    return 0
