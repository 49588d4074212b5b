# Where the hash index of a large vertex set has a member, so that this can be fetched ahead.
#
# In a dense graph, each edge of a node that comes or goes lands at a random place in another large
# set. Those waits for memory are nearly all of the cost, unless they overlap.

from evermatch.graph.intrinsics cimport prefetch
from evermatch.graph.twins cimport room_of
from evermatch.graph.vertex_set cimport LARGEST_UNINDEXED, VertexSet, members
from evermatch.graph.weights cimport Weights, weights_at

cdef inline unsigned int fibonacci_hash(int v) noexcept:
    return <unsigned int>v * 2654435769U

cdef inline unsigned int slot_for(unsigned int hashed, int capacity) noexcept:
    """Among twice as many slots."""
    return (<unsigned long long>hashed * capacity) >> 31

cdef inline int* likely_slot(VertexSet* vertices, int v) noexcept:
    """NULL if the set has no index. Wrong if it is salted, which costs only the prefetch."""
    if vertices.capacity <= LARGEST_UNINDEXED:
        return NULL
    cdef int capacity = room_of(vertices)
    return vertices.storage.block + capacity + slot_for(fibonacci_hash(v), capacity)

cdef inline void fetch_slot(Weights weights, int u, int v) noexcept:
    """What adding `v` to the neighbours of `u` will write, and removing it will read first."""
    cdef VertexSet* vertices = &weights.graph.adjacent[u]
    cdef int* slot = likely_slot(vertices, v)
    prefetch(slot if slot else members(vertices))
    prefetch(members(vertices) + vertices.size)
    prefetch(weights_at(weights, u) + vertices.size)

cdef inline void fetch_member(Weights weights, int u, int v) noexcept:
    """Some time after `fetch_slot`: the rest of what removing it will touch."""
    cdef VertexSet* vertices = &weights.graph.adjacent[u]
    cdef int* slot = likely_slot(vertices, v)
    if slot and slot[0] > 0:
        prefetch(members(vertices) + slot[0] - 1)
        prefetch(weights_at(weights, u) + slot[0] - 1)
        prefetch(likely_slot(vertices, members(vertices)[vertices.size - 1]))
