from libcpp.vector cimport vector

from evermatch.algorithms.assignment.book cimport Book, Ranked, floor_of
from evermatch.graph.wide cimport Wide

cdef class Market(Book):
    cdef vector[int] hungry  # every hungry vertex; others too, and some twice
    cdef int freed[2]  # by side: the latest vertex to be left with room, as a hint
    cdef vector[Ranked] ranking  # scratch

    cdef int cover(self, int u, int v, double weight) except -1
    cdef int weakest_mate(self, int v, Wide* surplus) except -2
    cdef int part(self, int u, int v) except -1
    cdef int shed(self, int v) except -1
    cdef int lift(self, int v, Wide price) except -1
    cdef int centre(self, int v) except -1
    cdef Wide least_price(self, int v) noexcept

cdef inline bint is_hungry(Market market, int v) noexcept:
    return market.pairs.room[v] > 0 and market.price[v] > floor_of(market, v)

cdef inline int note_if_hungry(Market market, int v) except -1:
    if is_hungry(market, v):
        market.hungry.push_back(v)
    return 0
