cimport cython
from libc.stdint cimport uint32_t, uint64_t
from libc.string cimport memcpy
from libcpp.vector cimport vector

from evermatch.graph.intrinsics cimport prefetch

cdef enum:
    OFFERS_AT_ONCE = 32  # so that their cache misses overlap
    PRICE_BITS = 10  # a price of 1 << PRICE_BITS halves an edge's chance

cdef struct Entry:
    uint64_t rank
    int neighbour  # ~neighbour if that is the edge's first end
    int call  # the last one that was given this edge

cdef struct Offer:
    uint64_t rank
    int vertex
    int neighbour

@cython.final
cdef class Shortlists:
    cdef int length
    cdef int call
    cdef vector[Entry] entries  # `length` per vertex, by rising rank
    cdef vector[uint32_t] bar  # the upper half of the last entry's rank; all that most edges touch
    cdef vector[Offer] offers
    cdef vector[int] touched
    cdef vector[char] is_touched

    cdef int prepare(self, const int[::1] us, const int[::1] vs, int count) except -1
    cdef int grow(self, size_t count) except -1
    cdef int admit(self) except -1 nogil

cdef inline int offer(Shortlists lists, int v, int neighbour, uint64_t rank) except -1 nogil:
    cdef Offer made
    if rank >> 32 > lists.bar[v]:
        return 0
    prefetch(lists.entries.data() + <size_t>v * lists.length)
    made.rank, made.vertex, made.neighbour = rank, v, neighbour
    lists.offers.push_back(made)
    return lists.admit() if lists.offers.size() == OFFERS_AT_ONCE else 0

cdef inline uint64_t scattered(uint64_t number) noexcept nogil:
    return (number + 1) * 0x9E3779B97F4A7C15ULL

cdef inline uint64_t blurred(int price, uint64_t noise) noexcept nogil:
    """The price plus the logarithm of a uniform number, which a float's bits approximate.

    Taking the lowest of these draws neighbours with chances in proportion to 2 ** -price.
    """
    cdef float uniform = <int>(noise >> 33)
    cdef uint32_t bits
    memcpy(&bits, &uniform, sizeof(bits))
    return <uint32_t>price + (bits >> (23 - PRICE_BITS))
