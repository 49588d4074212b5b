cimport cython
from libcpp.vector cimport vector

from evermatch.algorithms.static.packed cimport PackedGraph
from evermatch.graph.vertex cimport Edge

cdef enum:
    UNKNOWN = 0x3FFFFFFF  # a level that is not assigned; two of them add up without overflow

# From `source` to its predecessor `via`, and on through finished petals to `target`.
cdef struct Step:
    int source
    int via
    int target

cdef struct Site:
    int even_level
    int odd_level
    int predecessor_count
    int live_predecessors
    int next_predecessor  # the first that no double search has tried
    int outermost_bud  # union-find pointer
    int colour  # 2 * (number of the double search that owns it) + its side, or NONE
    bint erased
    Step entry  # how its own side reached it
    Step exit  # any step down from it

cdef struct Petal:
    int bridge[2]
    int root[2]  # where each side began
    Step last[2]  # each side's step to the bud, or to its free vertex
    int bud

cdef struct Walk:
    int start
    bint even  # whether to leave by the matched edge
    int target

@cython.final
cdef class Petals:
    cdef PackedGraph graph
    cdef vector[Site] sites
    cdef vector[int] predecessors  # those of v start at graph.first[v]
    cdef vector[Petal] petals
    cdef vector[int] support
    cdef vector[vector[int]] stacks
    cdef vector[Walk] walks
    cdef vector[Edge] new_pairs

    cdef int reset(self) except -1 nogil
    cdef int outermost_bud(self, int v) noexcept nogil
    cdef int double_search(self, int x, int y) except -2 nogil
    cdef bint descend(self, Petal* petal, int side) except -1 nogil
    cdef int claim(self, int v, int side, Step entry) except -1 nogil
    cdef int trace_augmenting_path(self, int* mates) except -1 nogil
    cdef int cross_bridge(self, Petal* petal, int* mates) except -1 nogil
    cdef int climb(self, Step step) except -1 nogil
    cdef int take(self, Step step) except -1 nogil

cdef inline int min_level(Site* site) noexcept nogil:
    return min(site.even_level, site.odd_level)
