cimport cython
from libcpp.vector cimport vector

from evermatch.graph.mates cimport Mates
from evermatch.graph.vertex cimport Edge

# One byte per vertex: a label, and flags that are cleared with it.
cdef enum:
    UNREACHED = 0
    EVEN = 1
    ODD = 2
    LABEL = 3  # mask
    IN_BLOSSOM = 4  # of more than one vertex; only then is its Member valid
    WAS_ODD = 8  # turned even by a blossom
    # The four high bits belong to the algorithm that drives the forest.

# What every search touches is kept apart from what only blossoms need, to save cache.
cdef struct Node:
    int parent  # odd now or before: the even vertex from which it was reached
    int mark  # equals a value of new_mark() while a walk has it marked

cdef struct Member:
    int blossom  # union-find pointer; the base points to itself
    int next_member  # a cycle through the blossom
    int bridge_near  # WAS_ODD: the edge that closed its blossom, near end on its own side
    int bridge_far

@cython.final
cdef class Forest:
    cdef Mates mates
    cdef vector[unsigned char] state
    cdef vector[Node] nodes
    cdef vector[Member] members
    cdef int last_mark
    cdef long long steps  # taken along tree paths
    cdef vector[Edge] new_pairs
    cdef vector[Edge] segments

    cdef void grow(self, int count)
    cdef int new_mark(self) noexcept nogil
    cdef int base_above(self, int base) noexcept nogil
    cdef int common_base(self, int x, int y) noexcept nogil
    cdef int shrink(self, int x, int y, int base, vector[int]* turned_even) except -1 nogil
    cdef int trace_to_root(self, int v) except -1 nogil
    cdef int flip_traced(self) except -1 nogil
    cdef int augment(self, int x, int y) except -1 nogil

    cdef void open_blossom(self, int v) noexcept nogil
    cdef void absorb(self, int member_base, int base) noexcept nogil

cdef inline int base_of(Forest forest, int v) noexcept nogil:
    """The base of the outermost blossom around the even vertex v. Halves the path as it goes."""
    if not forest.state[v] & IN_BLOSSOM:
        return v
    cdef Member* members = forest.members.data()
    cdef int above = members[v].blossom
    while members[above].blossom != above:
        members[v].blossom = members[above].blossom
        v = members[v].blossom
        above = members[v].blossom
    return above

cdef inline int extend(Forest forest, int x, int y) noexcept nogil:
    """Hang the unreached, matched y below the even x. Returns y's mate, now even."""
    cdef int mate = forest.mates.of[y]
    forest.state[y] = ODD
    forest.nodes[y].parent = x
    forest.state[mate] = EVEN
    return mate
