cdef enum:
    INLINE_CAPACITY = 6
    LARGEST_UNINDEXED = 128

cdef union Storage:
    int inside[6]
    int* block

# All zeros is the empty set, so a resized vector of them is ready for use.
cdef struct VertexSet:
    int size
    int capacity  # of storage.block, a power of two, plus one once salted; 0 while it is inside
    Storage storage

cdef inline int* members(VertexSet* vertices) noexcept:
    """The `size` members; valid until the set changes or moves."""
    return vertices.storage.block if vertices.capacity else &vertices.storage.inside[0]

cdef int position_of(VertexSet* vertices, int v) noexcept
cdef int add_member(VertexSet* vertices, int v) except -1
cdef int add_members(VertexSet* vertices, const int* given, int count) except -1
cdef int pop_member(VertexSet* vertices, int v) except -2
cdef void clear_members(VertexSet* vertices) noexcept

cdef inline int discard_member(VertexSet* vertices, int v) except -1:
    """True if it was a member."""
    return pop_member(vertices, v) >= 0
