# Twins are vertices with the same neighbours in the same order, as all rows of a matrix are. Large
# sets of twins share one block, which a set copies before it changes. A node that joins or leaves
# all twins at once then changes one set, and they stay twins.

from libc.stdlib cimport free, malloc
from libc.string cimport memcmp, memcpy

from evermatch.graph.vertex_set cimport (
    LARGEST_UNINDEXED, VertexSet, add_member, clear_members, pop_member,
)

cdef enum:  # the lowest bits of an indexed set's `capacity`
    SALTED = 1
    SHARED = 2  # `sharers` is valid

cdef struct Change:  # one vertex is added to many sets, or removed from them
    int* former_block  # of the latest set that had a twin, or NULL
    VertexSet* result
    int position
    VertexSet* grown  # the latest set to have become large enough to share, or NULL

cdef inline int room_of(VertexSet* vertices) noexcept:
    return vertices.capacity & ~(SALTED | SHARED)

cdef inline size_t block_bytes(int room) noexcept:
    """The members; and if they are many, an index of twice as many slots, and `sharers`."""
    return sizeof(int) * (3 * <size_t>room + 1 if room > LARGEST_UNINDEXED else room)

cdef inline int* sharers(VertexSet* vertices) noexcept:
    """How many sets have this block."""
    return vertices.storage.block + 3 * <size_t>room_of(vertices)

cdef inline bint can_share(VertexSet* vertices) noexcept:
    return vertices.capacity > LARGEST_UNINDEXED

cdef inline void share(VertexSet* source, VertexSet* twin) noexcept:
    """Make a set without a block the twin of one that `can_share`."""
    sharers(source)[0] = sharers(source)[0] + 1 if source.capacity & SHARED else 2
    source.capacity |= SHARED
    twin.size, twin.capacity = source.size, source.capacity
    twin.storage.block = source.storage.block

cdef inline void share_if_equal(VertexSet* source, VertexSet* other) noexcept:
    """For two that `can_share`, but `source` may be NULL."""
    if not source or source.size != other.size:
        return
    if not memcmp(source.storage.block, other.storage.block, sizeof(int) * source.size):
        clear_members(other)
        share(source, other)

cdef inline bint leave_block(VertexSet* vertices) noexcept:
    """The set is about to drop its block. True if other sets still have it."""
    if not vertices.capacity & SHARED:
        return False
    vertices.capacity &= ~SHARED
    sharers(vertices)[0] -= 1
    return sharers(vertices)[0] > 0

cdef inline bint unshare(VertexSet* vertices) noexcept:
    """Give a SHARED set a block of its own. False, and nothing changes, for lack of memory."""
    cdef int* block = vertices.storage.block
    if sharers(vertices)[0] > 1:
        block = <int*>malloc(block_bytes(room_of(vertices)))
        if not block:
            return False
        memcpy(block, vertices.storage.block, block_bytes(room_of(vertices)))
    leave_block(vertices)
    vertices.storage.block = block
    return True

cdef inline bint repeats(VertexSet* vertices, Change* latest) noexcept:
    return vertices.capacity & SHARED and vertices.storage.block == latest.former_block

cdef inline int change(VertexSet* vertices, int v, bint adding, Change* latest) except -1:
    """Add `v`, or remove it and return its position. A twin of the latest set takes its result."""
    cdef int* former_block = vertices.storage.block if vertices.capacity & SHARED else NULL
    if repeats(vertices, latest):
        if not leave_block(vertices):
            free(former_block)
        share(latest.result, vertices)
        return latest.position
    cdef int position = add_member(vertices, v) if adding else pop_member(vertices, v)
    if former_block and can_share(vertices):
        latest.former_block, latest.result, latest.position = former_block, vertices, position
    elif adding and vertices.size == LARGEST_UNINDEXED + 1:  # twins that grow node by node
        share_if_equal(latest.grown, vertices)
        latest.grown = vertices
    return position
